"""Rainflow counting."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import cycles
from wavecore._support import checks
from wavecore._support.types import Array

if TYPE_CHECKING:
    import pandas as pd


def _cycles(record: Array, scratch: Array) -> Array:
    """Rows of range, mean and count. `scratch` is as long as the record."""
    points = scratch[: cycles.turning_points(record, scratch)]
    if not points.size:
        checks.array("record", record)
    found = np.empty((3, points.size))
    return found[:, : cycles.count(points, found)]


def damage(record: Array, slope: float, scratch: Array) -> float:
    ranges, _, counts = _cycles(record, scratch)
    return cycles.damage(ranges, counts, slope)


@functools.cache
def _columns() -> pd.Index:
    import pandas as pd

    return pd.Index(["range", "mean", "count"])


def rainflow(record: ArrayLike) -> pd.DataFrame:
    """The cycles of a record by the rainflow method of ASTM E1049, in the order that they close.

    Args:
        record: One series without gaps, in any unit.

    Returns:
        A row for each cycle: its `range` and `mean` in the record's unit, and a `count` of 1, or
        of 0.5 for a range that is left open.

    Examples:
        >>> cycles = rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2])
        >>> cycles.groupby("range")["count"].sum().to_dict()
        {3.0: 0.5, 4.0: 1.5, 6.0: 0.5, 8.0: 1.0, 9.0: 0.5}
    """
    import pandas as pd

    values = checks.as_floats("record", record)
    if values.ndim != 1 or values.size < 2:
        checks.series("record", values, least=2)
    found = _cycles(values, np.empty(values.size))
    return pd.DataFrame(found.T, columns=_columns().view(), copy=False)
