"""A study's table, read back: the settings that made it, and what its rows stand for.

`monte_carlo` returns a DataFrame with its settings in `attrs`. Only this module knows the keys of
those, and which columns and index levels have a meaning. A table that was saved to a file and read
again has lost its `attrs`, so what its columns still say is used in their place.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, Sampling, SeaOrder
from wavecore.dispersion._water import Water
from wavecore.studies import _weighted

if TYPE_CHECKING:
    import pandas as pd

# Such as "hours", "hours per year" and "Hours (h)".
_HOURS = re.compile(r"hours?([\W_]*(per|a|in)?[\W_]*(year|yr|y|h))?\W*", re.IGNORECASE)
# Such as "prob", "probability (%)" and "occurrence_percent".
_PROBABILITY = re.compile(r"(prob|probability|occurrences?)(\W*|[\W_]+percent\W*)", re.IGNORECASE)

# A state's own `tz` is renamed, because each record has a `tz` too.
_PERIOD_COLUMNS = ("tp", "te", "state_tz")
# A duration that a user gives may be rounded, or differ from the records' by part of a step.
_DURATION_TOLERANCE = 1e-3


class ChannelLabel(NamedTuple):
    """What a channel of a study holds, and where."""

    response: str
    unit: str
    x: float
    y: float


@dataclass(frozen=True)
class TableSettings:
    """What a table's `attrs` say of its study. Where they are lost, these are the defaults."""

    duration: float | None
    """Of each record, in s."""
    dt: float | None
    seed: int | None
    order: SeaOrder
    water: Water
    """Of the first sea state, if the states have their own."""
    sampling: Sampling
    steer: int | str | None
    """The number of the channel, or the name of the response, that tail sampling steered."""
    fatigue: float | None
    """The slope m of the S–N curve."""
    independent: bool | None
    """Whether each state had its own random numbers; None if that is not recorded."""
    history: bool
    """Whether the states are a history in time, so that each lasts as long as any other."""
    combined: bool
    """Whether the rows describe one record that was combined from the channels."""
    channels: tuple[ChannelLabel, ...]

    @classmethod
    def read(cls, attrs: Mapping[Any, Any]) -> TableSettings:
        current_x, current_y = attrs.get("current", STILL)
        water = Water(
            depth=_of_first_state(attrs.get("depth", "inf")),
            g=_of_first_state(attrs.get("g", GRAVITY)),
            current=(current_x, current_y),
        )
        channels = [
            ChannelLabel(each["response"], each["unit"], each["x"], each["y"])
            for each in attrs.get("channels", ())
        ]
        return cls(
            duration=attrs.get("duration"),
            dt=attrs.get("dt"),
            seed=attrs.get("seed"),
            order=attrs.get("order", 1),
            water=water,
            sampling=attrs.get("sampling", "plain"),
            steer=attrs.get("steer"),
            fatigue=attrs.get("fatigue"),
            independent=attrs.get("independent"),
            history=bool(attrs.get("history")),
            combined=bool(attrs.get("combine")),
            channels=tuple(channels),
        )


def _of_first_state(setting: float | str | list[float | str]) -> float:
    """A setting is stored once, or as a list if the states differ. Infinity is stored as "inf"."""
    return float(setting[0] if isinstance(setting, list) else setting)


def is_from_tail_sampling(column: pd.Series) -> bool:
    """Whether a column was taken from a tail-sampled study. It inherits the table's `attrs`."""
    return bool(column.attrs.get("sampling") == "tail")


class Occurrence(NamedTuple):
    """The column that says how often each sea state occurs."""

    column: str
    in_hours: bool
    """Whether it holds hours a year. Otherwise it holds probabilities or counts."""

    @property
    def in_percent(self) -> bool:
        return "%" in self.column or "percent" in self.column.lower()

    @property
    def may_be_counts(self) -> bool:
        """Occurrences may sum to anything, whereas probabilities should not pass 1."""
        return "prob" not in self.column.lower()


def occurrence_in(table: pd.DataFrame) -> Occurrence | None:
    """Of a study or of a table of sea states. Hours are preferred to a probability."""
    for pattern in (_HOURS, _PROBABILITY):
        for name in table:
            if pattern.fullmatch(str(name)):
                return Occurrence(name, in_hours=pattern is _HOURS)
    return None


@dataclass(frozen=True, eq=False)
class StudyTable:
    """Rows of a study, with the settings that made them."""

    rows: pd.DataFrame
    settings: TableSettings

    @classmethod
    def read(cls, table: pd.DataFrame) -> StudyTable:
        import pandas as pd

        checks.instance("table", table, pd.DataFrame)
        return cls(table, TableSettings.read(table.attrs))

    def with_rows(self, rows: pd.DataFrame) -> StudyTable:
        """Some of the rows, such as those of one state, with the same settings."""
        return replace(self, rows=rows)

    def as_history(self) -> StudyTable:
        """The study with states that count equally, unless a column says how often each occurs."""
        return replace(self, settings=replace(self.settings, history=True))

    def of_channel(self, channel: int | None) -> StudyTable:
        """The rows of one channel, with the levels of the index as columns, as in a file.

        `channel` is the user's argument, which may be None if there is only one.
        """
        rows = self.rows.reset_index()
        numbers = rows["channel"].unique().tolist() if "channel" in rows else []
        if channel is None:
            if len(numbers) > 1:
                raise ValueError(
                    f"table has the channels {checks.show(numbers)}; choose with channel="
                )
            return self.with_rows(rows)
        allowed = numbers or [0]
        if channel not in allowed:
            raise ValueError(f"channel must be one of {allowed}, got {checks.show(channel)}")
        if numbers:
            rows = rows[rows["channel"] == channel]
        return self.with_rows(rows)

    @property
    def has_states(self) -> bool:
        """Whether the index has a level `state`, as it has unless the study is of one Spectrum."""
        return "state" in self.rows.index.names

    @property
    def has_channels(self) -> bool:
        """Whether the index has a level `channel`."""
        return "channel" in self.rows.index.names

    @property
    def state_count(self) -> int:
        """How many sea states the index has."""
        if not self.has_states:
            return 1
        return int(self.rows.index.get_level_values("state").nunique())

    @property
    def period_column(self) -> str | None:
        """The column that holds the period of each row's sea state."""
        return next((name for name in _PERIOD_COLUMNS if name in self.rows), None)

    @property
    def is_climate(self) -> bool:
        """Whether the table says what share of the time each sea state holds."""
        return occurrence_in(self.rows) is not None or self.settings.history

    @property
    def is_weighted(self) -> bool:
        """Whether the column `weight` holds the weights of tail sampling."""
        settings_are_lost = self.settings.seed is None
        if settings_are_lost:
            return "weight" in self.rows
        return self.settings.sampling == "tail"

    @property
    def is_independent(self) -> bool:
        """Whether each sea state had its own random numbers."""
        if self.settings.independent is None:
            return "seed" in self.rows
        return bool(self.settings.independent)

    def weights(self) -> Array:
        """The importance-sampling weight of each row, which is 1 in a plain study."""
        if self.is_weighted:
            return _weighted.checked(self.rows["weight"], len(self.rows))
        return np.ones(len(self.rows))

    def state_labels(self) -> Array:
        """The sea state of each row of a table from `of_channel`."""
        if "state" in self.rows:
            return np.asarray(self.rows["state"])
        return np.zeros(len(self.rows), int)

    def realization_numbers(self) -> Array:
        """The realisation of each row of a table from `of_channel`, or its place in its state."""
        if "realization" in self.rows:
            return np.asarray(self.rows["realization"])
        return np.asarray(self.rows.groupby(self.state_labels()).cumcount())

    def record_duration(self, given: float | None = None) -> float:
        """The length of a record in s. `given` is the user's `duration`, if any."""
        stored = self.settings.duration
        if given is None and stored is None:
            raise ValueError("table has lost its attrs; give its records' length with duration=")
        duration = checks.positive("duration", stored if given is None else given)
        if stored is not None and not np.isclose(duration, stored, rtol=_DURATION_TOLERANCE):
            raise ValueError(f"duration is {duration:g} s, but the records are {stored:g} s long")
        return duration

    def fatigue_slope(self, given: float | None = None) -> float:
        """The S–N slope of the column `damage`. `given` is the user's `fatigue`, if any."""
        stored = self.settings.fatigue
        if "damage" not in self.rows:
            raise ValueError("table has no damage; give monte_carlo the S–N slope with fatigue=")
        if stored is None:
            if given is None:
                raise ValueError(
                    "table has lost its attrs; give the slope of its damage with fatigue="
                )
            return checks.positive("fatigue", given)
        if given is not None and given != stored:
            raise ValueError(f"fatigue is {given}, but the damage was summed with {stored:g}")
        return checks.positive("fatigue", stored)
