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


def _count_cycles(record: Array, scratch: Array) -> Array:
    """Three rows: each cycle's range, mean and count. `scratch` is as long as the record."""
    point_count = cycles.turning_points(record, scratch)
    if not point_count:
        # The kernel finds none in a record that is not finite, and this check words the error.
        checks.array("record", record)
    table = np.empty((3, point_count))
    cycle_count = cycles.count(scratch[:point_count], table)
    return table[:, :cycle_count]


def damage(record: Array, slope: float, scratch: Array) -> float:
    """Σ count × range^slope over the record's cycles, for an S–N curve of that slope."""
    ranges, _, counts = _count_cycles(record, scratch)
    return cycles.damage(ranges, counts, slope)


@functools.cache
def _columns() -> pd.Index:
    """Made once, as pandas is slow to make an index from strings."""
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
    # The full check of a series costs a pass, so it only words an error that is already certain.
    if values.ndim != 1 or values.size < 2:
        checks.series("record", values, least=2)
    table = _count_cycles(values, np.empty(values.size))
    return pd.DataFrame(table.T, columns=_columns().view(), copy=False)
