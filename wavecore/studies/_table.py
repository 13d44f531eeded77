"""A study's table, read back: the settings that made it, and what its rows stand for.

`monte_carlo` returns a DataFrame with its settings in `attrs`. Only this module reads the keys of
those, and which columns and index levels have a meaning. A table that was saved to a file and read
again has lost its `attrs`, so what its columns still say is used in their place.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from wavecore._kernels.crossings import STATISTICS
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Amplitudes, Sampling, SeaOrder
from wavecore.dispersion._water import Water
from wavecore.studies._occurrence import Occurrence, is_named_as_occurrence, occurrence_in

if TYPE_CHECKING:
    import pandas as pd

INDEX_LEVELS = ("state", "realization", "channel")
_RECORD_COLUMNS = (*STATISTICS, "damage")
# With how often it occurs, these tell one sea state from another: the parameters of the models,
# and where and when it is. A column of another name may say anything, such as which run made a row.
_LABEL_COLUMNS = frozenset(
    {"hs", "tp", "te", "state_tz", "t1", "ts", "gamma", "alpha", "beta", "m"}
    | {"wind_speed", "friction_velocity", "fetch", "depth", "direction", "g", "time"}
)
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
    realizations: Sequence[int] | None
    """The numbers of those that were made of each sea state."""
    amplitudes: Amplitudes | None
    order: SeaOrder
    water: Water
    """Of the first sea state, if the states have their own."""
    sampling: Sampling
    steer: int | str | None
    """The number of the channel, or the name of the response, that tail sampling steered."""
    fatigue: float | None
    """The slope m of the S–N curve."""
    independent: bool
    """Whether each state had its own random numbers."""
    history: bool
    """Whether the states are a history in time, so that each lasts as long as any other."""
    combined: bool
    """Whether the rows describe one record that was combined from the channels."""
    channels: tuple[ChannelLabel, ...]
    long_groups: tuple[float, ...]
    """How long a resonant channel's wave groups last, in s, and 0 for any other channel."""

    @property
    def are_lost(self) -> bool:
        return self.seed is None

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
        realizations = attrs.get("realizations")
        return cls(
            duration=attrs.get("duration"),
            dt=attrs.get("dt"),
            seed=attrs.get("seed"),
            realizations=range(realizations) if isinstance(realizations, int) else realizations,
            amplitudes=attrs.get("amplitudes"),
            order=attrs.get("order", 1),
            water=water,
            sampling=attrs.get("sampling", "plain"),
            steer=attrs.get("steer"),
            fatigue=attrs.get("fatigue"),
            independent=bool(attrs.get("independent")),
            history=bool(attrs.get("history")),
            combined=bool(attrs.get("combine")),
            channels=tuple(channels),
            long_groups=tuple(attrs.get("long_groups", ())),
        )


def _of_first_state(setting: float | str | list[float | str]) -> float:
    """A setting is stored once, or as a list if the states differ. Infinity is stored as "inf"."""
    return float(setting[0] if isinstance(setting, list) else setting)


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

    def flat(self) -> StudyTable:
        """With the levels of the index as columns, as in a file."""
        rows = self.rows
        levels = [name for name in rows.index.names if name is not None and name not in rows]
        if levels:
            rows = rows.reset_index(levels)
        return self.with_rows(rows.reset_index(drop=True))

    def indexed(self) -> StudyTable:
        """With the index that `monte_carlo` gave it, as far as its columns hold that."""
        rows = self.flat().rows
        levels = [name for name in INDEX_LEVELS if name in rows]
        return self.with_rows(rows.set_index(levels) if levels else rows)

    def at_channel(self, number: int, rows: pd.DataFrame) -> StudyTable:
        """The `rows` of one channel, with settings that say how long its own groups last."""
        groups = self.settings.long_groups
        if len(groups) < 2:
            return self.with_rows(rows)
        rows = rows.copy(deep=False)
        rows.attrs = rows.attrs | {"long_groups": [groups[number]]}
        return StudyTable(rows, replace(self.settings, long_groups=(groups[number],)))

    def with_rows(self, rows: pd.DataFrame) -> StudyTable:
        """Some of the rows, such as those of one state, with the same settings."""
        return replace(self, rows=rows)

    def of_channel(self, channel: int | None) -> StudyTable:
        """The rows of one channel, with the levels of the index as columns, as in a file.

        `channel` is the user's argument, which may be None if there is only one.
        """
        rows = self.flat().rows
        numbers = rows["channel"].unique().tolist() if "channel" in rows else []
        if channel is None:
            if len(numbers) > 1:
                raise ValueError(
                    f"table has the channels {checks.show(numbers)}; choose with channel="
                )
            channel = numbers[0] if numbers else 0
        allowed = numbers or [0]
        if channel not in allowed:
            raise ValueError(f"channel must be one of {allowed}, got {checks.show(channel)}")
        if not numbers:
            return self.with_rows(rows)
        return self.at_channel(channel, rows[rows["channel"] == channel])

    @property
    def has_states(self) -> bool:
        """Whether the index has a level `state`, as it has unless the study is of one Spectrum."""
        return "state" in self.rows.index.names

    @property
    def has_channels(self) -> bool:
        """Whether the index has a level `channel`."""
        return "channel" in self.rows.index.names

    @property
    def period_column(self) -> str | None:
        """The column that holds the period of each row's sea state."""
        return next((name for name in _PERIOD_COLUMNS if name in self.rows), None)

    @property
    def statistic_columns(self) -> list[str]:
        """Those that `monte_carlo` works out from each record, without the user's own."""
        columns = [name for name in STATISTICS if name in self.rows]
        return [*columns, "damage"] if self.has_damage else columns

    @property
    def label_columns(self) -> list[str]:
        """Those whose names say that they describe a row's sea state."""
        return [
            name for name in self.rows if name in _LABEL_COLUMNS or is_named_as_occurrence(name)
        ]

    def is_of_states(self, name: str) -> bool:
        """Whether a column stands where those of the sea states are put, before the statistics."""
        columns = list(self.rows)
        later = columns[columns.index(name) + 1 :]
        others = [each for each in _RECORD_COLUMNS if each in columns and each != name]
        return bool(others) and all(each in later for each in others)

    @property
    def has_damage(self) -> bool:
        """Whether there is a column `damage` that is not the sea states' own."""
        if "damage" not in self.rows:
            return False
        if not self.settings.are_lost:
            return self.settings.fatigue is not None or not self.is_of_states("damage")
        return True

    @property
    def is_history(self) -> bool:
        """Whether the states follow each other in time. A file shows it by a column `time`."""
        has_times = "time" in self.rows and self.is_of_states("time")
        return self.settings.history or has_times

    @property
    def occurrence(self) -> Occurrence | None:
        return occurrence_in(self.rows, self.is_history)

    @property
    def is_climate(self) -> bool:
        """Whether the table says what share of the time each sea state holds."""
        return self.occurrence is not None or self.is_history

    @property
    def has_own_seeds(self) -> bool:
        """Whether a column `seed` says which records have independent random numbers."""
        if "seed" not in self.rows:
            return False
        if self.settings.are_lost:
            # The keys of `pd.concat` become a level of the index, ahead of the study's own.
            columns = list(self.rows)
            is_a_key = "realization" in columns[columns.index("seed") :]
            return is_a_key or not self.is_of_states("seed")
        return self.settings.independent

    @property
    def long_group(self) -> float:
        """That of these rows' channel; the shortest, if they may be of any."""
        return min(self.settings.long_groups, default=0.0)

    def record_duration(self, given: float | None = None) -> float:
        """The length of a record in s. `given` is the user's `duration`, if any."""
        stored = self.settings.duration
        if given is None and stored is None:
            raise ValueError(
                "table has lost its attrs, as it does in a file or when it is joined to a study "
                "with other settings; if its records are all equally long, give their length "
                "with duration="
            )
        duration = checks.positive("duration", stored if given is None else given)
        if stored is not None and not np.isclose(duration, stored, rtol=_DURATION_TOLERANCE):
            raise ValueError(f"duration is {duration:g} s, but the records are {stored:g} s long")
        return duration

    def fatigue_slope(self, given: float | None = None) -> float:
        """The S–N slope of the column `damage`. `given` is the user's `fatigue`, if any."""
        stored = self.settings.fatigue
        if not self.has_damage:
            raise ValueError("table has no damage; give monte_carlo the S–N slope with fatigue=")
        if stored is None:
            if given is None:
                raise ValueError(
                    "table has lost its attrs; if all of its damage was summed with one S–N "
                    "slope, give that with fatigue="
                )
            return checks.positive("fatigue", given)
        if given is not None and given != stored:
            raise ValueError(f"fatigue is {given}, but the damage was summed with {stored:g}")
        return checks.positive("fatigue", stored)
