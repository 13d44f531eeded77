"""The sea states of a study: one spectrum, a list of them, or a table of a model's parameters."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import random
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore.dispersion._water import Water
from wavecore.spectra import Spectrum, SpectrumSeries, jonswap
from wavecore.spectra._state_model import StateModel

if TYPE_CHECKING:
    import pandas as pd

    StateColumns: TypeAlias = pd.DataFrame | Mapping[str, ArrayLike]
    Seas: TypeAlias = Spectrum | Sequence[Spectrum] | StateColumns

# Columns that apply to their own state, whichever parameters the model takes.
_APPLIED_COLUMNS = ("depth", "direction", "g")

# Columns that look like settings of a sea, which a user would be wrong to think are used.
_LIKE_SETTINGS = re.compile(
    r"""
    gamma | duration | dt | seed | x | y | current | order | cutoff
    | s | spread | spreading
    | heading | dir | dm | dpm | mdir | mwd | (mean.?|peak.?)?wave.?dir(ection)?
    | dep | water.?depth
    | (depth|direction)[ _(\[].*  # with a unit, or with more words
    """,
    re.IGNORECASE | re.VERBOSE,
)

_WORD_BITS = 32
_SEED_BITS = 52  # so that a column of floats holds a seed exactly


class SeaState(NamedTuple):
    spectrum: Spectrum | None
    """None for a calm."""
    water: Water


class SeaStates(NamedTuple):
    states: list[SeaState]
    labels: pd.DataFrame | None
    """A row for each state, whose columns and `attrs` go into the result; None for one Spectrum."""


def seas_of(sea: Seas, model: Callable[..., Spectrum], water: Water) -> SeaStates:
    """The states that `sea` and `model` describe, in `water` unless they have their own."""
    import pandas as pd

    if isinstance(sea, pd.DataFrame | Mapping):
        return _from_table(sea, StateModel.of(model), water)
    if model is not jonswap:
        raise ValueError("model makes spectra from a table of sea states, but sea is no table")
    if isinstance(sea, Spectrum):
        return SeaStates([SeaState(sea, water)], labels=None)
    if not isinstance(sea, Sequence) or isinstance(sea, str) or not len(sea):
        raise TypeError(
            f"sea must be a Spectrum, a list of them or a table, got {checks.show(sea)}"
        )
    labels = pd.DataFrame(index=range(len(sea)))
    labels.attrs = _label_attrs(is_history=isinstance(sea, SpectrumSeries))
    return SeaStates([SeaState(_unless_calm(spectrum), water) for spectrum in sea], labels)


def _unless_calm(spectrum: Spectrum) -> Spectrum | None:
    return spectrum if checks.instance("sea", spectrum, Spectrum).hm0 else None


def _label_attrs(is_history: bool) -> dict[str, bool]:
    return {"history": True} if is_history else {}


def _from_table(columns: StateColumns, model: StateModel, water: Water) -> SeaStates:
    known = {*model.parameters, *_APPLIED_COLUMNS}
    table = _as_table(columns, known)
    _warn_of_unused_settings(table, known)
    if table.empty or not any(model.takes(name) for name in table):
        raise ValueError(
            "a table of sea states needs rows, and columns named for the model's parameters "
            f"such as hs and tp; got {len(table)} rows of {list(table)}"
        )

    settings = [name for name in table if name in known]
    model_columns = model.used_columns(settings)
    states = []
    for number, row in enumerate(table[settings].to_dict("records")):
        try:
            states.append(_state_of(row, model, model_columns, water))
        except ValueError as error:
            raise ValueError(f"sea state {number}: {error}") from None
    return SeaStates(states, table)


def _as_table(columns: StateColumns, known: Collection[str]) -> pd.DataFrame:
    """The user's table with its rows numbered, and with the `known` columns in lower case."""
    import pandas as pd

    def standard_name(name: object) -> object:
        lower_case = str(name).lower()
        return lower_case if lower_case in known else name

    given = pd.DataFrame(columns)
    has_times = isinstance(given.index, pd.DatetimeIndex) or "time" in (given.index.name, *given)
    table = given.reset_index(drop=True).rename(columns=standard_name)
    table.attrs = _label_attrs(is_history=has_times)
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"the table of sea states has two columns named {repeated!r}")
    return table


def _warn_of_unused_settings(table: pd.DataFrame, known: Collection[str]) -> None:
    # A reader keeps "depth (ft)" as it is written, beside the `depth` that it makes of it.
    converted = [name for name in ("depth", "direction") if name in table]
    for name in map(str, table):
        is_used = name in known or any(each in name.lower() for each in converted)
        if not is_used and _LIKE_SETTINGS.fullmatch(name):
            checks.warn(
                f"column {name!r} of the sea states is copied into the result, but not used; a "
                "state is set by the model's parameters, `depth` and `direction`"
            )


def _state_of(
    row: Mapping[str, float], model: StateModel, model_columns: Collection[str], water: Water
) -> SeaState:
    own_water = _water_of(row, water)
    if "hs" in model_columns and row["hs"] == 0:
        # A calm has no period, so the model is not asked, whatever the row gives for one.
        return SeaState(None, own_water)
    parameters = {name: row[name] for name in model_columns}
    if model.requires("depth"):
        parameters["depth"] = own_water.depth
    return SeaState(model.spectrum(parameters), own_water)


def _water_of(row: Mapping[str, float], water: Water) -> Water:
    """The study's water, with the depth and g of this state if it has its own."""
    depth = _own_setting("depth", row, water.depth, default=math.inf)
    g = _own_setting("g", row, water.g, default=GRAVITY)
    return Water.checked(depth, g, water.current)


def _own_setting(name: str, row: Mapping[str, float], given: float, default: float) -> float:
    if name not in row:
        return given
    if given not in (default, row[name]):
        raise ValueError(
            f"its {name} is {row[name]:g}, but {name} is also given as {given:g}; "
            "give one or the other"
        )
    return row[name]


def own_seed(seed: int, state: int) -> int:
    """A state's seed, where each has its own."""
    signed_words = random.words(seed, random.STATE | state, 2)
    low_word, high_word = (int(word) for word in signed_words.view(np.uint32))
    all_bits = high_word << _WORD_BITS | low_word
    return all_bits % (1 << _SEED_BITS)
