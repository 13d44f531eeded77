"""The sea states of a study: one spectrum, a list of them, or a table of a model's parameters."""

from __future__ import annotations

import inspect
import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from numpy.typing import ArrayLike

from wavecore._kernels import random
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore.dispersion._water import Water
from wavecore.spectra import Spectrum, SpectrumSeries, _peaks, _queries, jonswap

if TYPE_CHECKING:
    import pandas as pd

    Seas: TypeAlias = Spectrum | Sequence[Spectrum] | pd.DataFrame | Mapping[str, ArrayLike]


# Columns that look like settings of a sea, which a user would be wrong to think are used.
_LIKE_SETTINGS = re.compile(
    r"(gamma|duration|dt|seed|x|y|s|spread|spreading|current|order|cutoff|heading|dir|dm|dpm|mdir|mwd|dep"
    r"|(mean.?|peak.?)?wave.?dir(ection)?|water.?depth|(depth|direction)[ _(\[].*)",
    re.IGNORECASE,
)
_APPLIED = ("depth", "direction", "g")


def _table_of(sea: pd.DataFrame | Mapping[str, ArrayLike], known: Collection[str]) -> pd.DataFrame:
    import pandas as pd

    table = pd.DataFrame(sea)
    dated = isinstance(table.index, pd.DatetimeIndex) or "time" in (table.index.name, *table)
    table = table.reset_index(drop=True)
    table.attrs = {"history": True} if dated else {}
    table = table.rename(columns=lambda name: name.lower() if str(name).lower() in known else name)
    if table.columns.has_duplicates:
        twice = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"the table of sea states has two columns named {twice!r}")
    for name in map(str, table):
        # A reader keeps "depth (ft)" as it is written, beside the `depth` that it makes of it.
        applied = any(each in name.lower() and each in table for each in _APPLIED[:2])
        if name not in known and not applied and _LIKE_SETTINGS.fullmatch(name):
            checks.warn(
                f"column {name!r} of the sea states is copied into the result, but not used; a "
                "state is set by the model's parameters, `depth` and `direction`"
            )
    return table


def _water_of(row: Mapping[str, float], water: Water) -> Water:
    for name, default in (("depth", math.inf), ("g", GRAVITY)):
        if name in row and getattr(water, name) not in (default, row[name]):
            raise ValueError(
                f"its {name} is {row[name]:g}, but {name} is also given as "
                f"{getattr(water, name):g}; give one or the other"
            )
    return Water.checked(row.get("depth", water.depth), row.get("g", water.g), water.current)


def seas_of(
    sea: Seas, model: Callable[..., Spectrum], water: Water
) -> tuple[list[tuple[Spectrum, Water]], pd.DataFrame | None]:
    """Each state's spectrum and water, and the table that labels them (None for a single sea)."""
    import pandas as pd

    if not isinstance(sea, pd.DataFrame | Mapping):
        if model is not jonswap:
            raise ValueError("model makes spectra from a table of sea states, but sea is no table")
        if isinstance(sea, Spectrum):
            return [(sea, water)], None
        if not isinstance(sea, Sequence) or isinstance(sea, str) or not len(sea):
            raise TypeError(
                f"sea must be a Spectrum, a list of them or a table, got {checks.show(sea)}"
            )
        labels = pd.DataFrame(index=range(len(sea)))
        labels.attrs = {"history": True} if isinstance(sea, SpectrumSeries) else {}
        return [(each, water) for each in sea], labels
    takes = inspect.signature(model).parameters
    table = _table_of(sea, {*takes, *_APPLIED})
    if table.empty or not set(table) & set(takes):
        raise ValueError(
            "a table of sea states needs rows, and columns named for the model's parameters "
            f"such as hs and tp; got {len(table)} rows of {list(table)}"
        )
    seas = []
    used = table[[name for name in table if name in takes or name in _APPLIED]]
    used = used.drop(columns=_peaks.spare_periods(model, list(used)))
    for state, row in enumerate(used.to_dict("records")):
        try:
            own = _water_of(row, water)
            parameters = {name: value for name, value in row.items() if name in takes}
            if "depth" in takes and takes["depth"].default is inspect.Parameter.empty:
                parameters["depth"] = own.depth
            spectrum = model(**parameters)
            if "direction" in row and "direction" not in takes:
                spectrum = _queries.turned(spectrum, checks.finite("direction", row["direction"]))
        except ValueError as error:
            raise ValueError(f"sea state {state}: {error}") from None
        seas.append((spectrum, own))
    return seas, table


def own_seed(seed: int, state: int) -> int:
    """A state's seed, where each has its own. It has 52 bits, so that a float holds it."""
    low, high = (int(word) % 2**32 for word in random.words(seed, random.STATE | state, 2))
    return (high << 32 | low) % 2**52
