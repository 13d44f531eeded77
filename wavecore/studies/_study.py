"""A study's rows: which work fills each, how they are described, and the table that they make."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.responses import _response, _tables
from wavecore.studies import _fingerprint, _short_records
from wavecore.studies._batches import Batch
from wavecore.studies._formulas import is_formula
from wavecore.studies._peaks import Stops
from wavecore.studies._statistics import Statistics
from wavecore.studies._table import INDEX_LEVELS
from wavecore.synthesis._record_backend import Realizations
from wavecore.synthesis._request import RecordRequest
from wavecore.synthesis._settings import RecordSettings

if TYPE_CHECKING:
    import pandas as pd

_SAMPLES_PER_BATCH = 2**23  # some 50 ms of work: what an interruption loses, and a task's size
_MOST_PER_BATCH = 4096  # realisations, however short the records
_BATCHES_PER_THREAD = 24  # at least, so that the threads finish together


def _of_each_state(values: list[float]) -> object:
    """A value for each state as strict JSON, and only once if they are all the same."""
    plain = [value if value < math.inf else "inf" for value in values]
    return plain[0] if len(set(plain)) == 1 else plain


@dataclass(frozen=True)
class Study:
    """Rows run over sea states, then realisations, then channels."""

    settings: RecordSettings
    """As they were given. A state may have its own water and seed."""
    state_settings: list[RecordSettings]
    """Those of each state."""
    requests: dict[int, RecordRequest]
    """By the number of the state. A calm one has none, as it needs no work."""
    realizations: Sequence[int]
    statistics: Statistics
    states: pd.DataFrame | None
    """The columns that label the states; None for a single sea."""
    independent: bool
    digest: str | None = None
    """Of the user's functions, if a checkpoint needs one and it can be made."""

    @property
    def rows(self) -> int:
        return len(self.state_settings) * self._rows_of_a_state

    @property
    def _rows_of_a_state(self) -> int:
        return len(self.realizations) * self.statistics.rows

    def calm_rows(self) -> Array:
        """Which rows are of calm states."""
        is_calm = [state not in self.requests for state in range(len(self.state_settings))]
        return np.repeat(is_calm, self._rows_of_a_state)

    def calm_values(self) -> Array:
        """Those rows, which describe records that are 0 throughout."""
        shape = (len(self.settings.channels), self.settings.samples)
        rows = self.statistics.of_calm(np.zeros(shape, self.settings.dtype), self.settings.dt)
        calm_count = len(self.state_settings) - len(self.requests)
        return np.tile(rows, (calm_count * len(self.realizations), 1))

    def _functions(self) -> tuple[object, object, list[object]]:
        """All that the work depends on and that the settings cannot say."""
        responses = list(self.settings.channels.responses)
        steer = self.settings.steer
        if steer is not None and isinstance(steer.label, str):
            responses.append(steer.channel.response)
        forms = [_response.form_of(response) for response in responses]
        combine = self.statistics.combine
        return (
            self.statistics.statistic,
            None if combine is None else combine.function,
            [form for form in forms if not form.built_in],
        )

    @property
    def has_functions(self) -> bool:
        return self._functions() != (None, None, [])

    def has_turning_table(self) -> bool:
        """Whether it uses a table whose phase is followed, even inside a user's function."""
        return _fingerprint.reaches(self._functions(), _tables.TURNING_TABLES)

    def tried_once(self, resumable: bool) -> Study:
        """The study that knows its columns and its digest, from trying the user's functions."""
        wants_digest = resumable and self.has_functions
        calls_functions = (
            self.statistics.statistic is not None or self.statistics.combine is not None
        )
        if not (wants_digest or calls_functions):
            return self
        functions = self._functions()
        before = _fingerprint.snapshot(functions) if wants_digest else None
        shape = (len(self.settings.channels), self.settings.samples)
        channels = checks.output(None, shape, self.settings.dtype)
        first_request = next(iter(self.requests.values()))
        Realizations(first_request).make(self.realizations[0], channels)
        statistics = self.statistics.named_by(channels)
        combine = statistics.combine
        if statistics.peaks == "interpolated" and combine and is_formula(combine.function):
            highest = max(self.requests.values(), key=lambda request: request.sea.hm0)
            # It is always realisation 0, so that the parts of a study find the same stops.
            Realizations(highest).make(0, channels)
            statistics = replace(statistics, stops=Stops.of(combine, channels))
        after = _fingerprint.snapshot(functions) if wants_digest else None
        self._refuse_taken_names(statistics.names)
        return replace(self, statistics=statistics, digest=_fingerprint.digest(before, after))

    def _refuse_taken_names(self, names: Sequence[str]) -> None:
        taken = set(self.statistics.own_columns)
        if self.independent:
            taken.add("seed")
        if self.states is not None:
            taken.update(self.states.columns)
        clashing = taken.intersection(names)
        if clashing:
            raise ValueError(f"statistic returns {sorted(clashing)}, which the table already has")

    def _batch_size(self, threads: int) -> int:
        by_work = _SAMPLES_PER_BATCH // (self.settings.samples * len(self.settings.channels))
        fewest_batches = 1 if threads == 1 else _BATCHES_PER_THREAD * threads
        by_sharing = math.ceil(len(self.requests) * len(self.realizations) / fewest_batches)
        return max(min(by_work, by_sharing, _MOST_PER_BATCH), 1)

    def _batch(self, state: int, start: int, count: int) -> Batch:
        first_row = (state * len(self.realizations) + start) * self.statistics.rows
        realizations = self.realizations[start : start + count]
        return Batch(first_row, self.requests[state], realizations, self.statistics)

    def batches(self, wanted: Array, threads: int) -> Iterator[Batch]:
        """The batches that hold any of the `wanted` rows."""
        size = self._batch_size(threads)
        for state in self.requests:
            for start in range(0, len(self.realizations), size):
                batch = self._batch(state, start, size)
                if wanted[batch.rows].any():
                    yield batch

    def batch_at(self, row: int) -> Batch:
        """The one realisation that a row belongs to."""
        state, start = divmod(row // self.statistics.rows, len(self.realizations))
        return self._batch(state, start, 1)

    def keywords(self) -> dict[str, Any]:
        """The study's arguments as JSON data, for its table's `attrs` and its checkpoint."""
        channels = self.settings.channels
        names = [response.name for response in channels.responses]
        waters = [settings.water for settings in self.state_settings]
        count = len(self.realizations)
        keywords = self.settings.keywords() | self.statistics.keywords()
        keywords |= {
            "realizations": count if self.realizations == range(count) else list(self.realizations),
            "x": channels.x.reshape(channels.point_shape).tolist(),
            "y": channels.y.reshape(channels.point_shape).tolist(),
            "response": names if channels.response_shape else names[0],
            "depth": _of_each_state([water.depth for water in waters]),
            "g": _of_each_state([water.g for water in waters]),
        }
        if self.independent:
            keywords["independent"] = True
        return keywords

    def identity(self) -> dict[str, Any]:
        """What a checkpoint must match."""
        requests = map(self.requests.get, range(len(self.state_settings)))
        seas = [None if request is None else request.sea.to_dict() for request in requests]
        return {"seas": seas, **self.keywords(), "columns": self.statistics.columns}

    def _index(self) -> pd.Index:
        import pandas as pd

        levels = [pd.Index(self.realizations, name="realization")]
        if self.states is not None:
            levels.insert(0, pd.RangeIndex(len(self.states), name="state"))
        if self.settings.channels.shape and self.statistics.combine is None:
            levels.append(pd.RangeIndex(self.statistics.rows, name="channel"))
        return pd.MultiIndex.from_product(levels) if len(levels) > 1 else levels[0]

    def table(self, values: Array) -> pd.DataFrame:
        import pandas as pd

        columns = self.statistics.columns
        table = pd.DataFrame(values, index=self._index(), columns=columns, copy=False)
        rows_of_a_state = self._rows_of_a_state
        if self.independent:
            seeds = [settings.seed for settings in self.state_settings]
            table["seed"] = np.repeat(seeds, rows_of_a_state)
        states = pd.DataFrame() if self.states is None else self.states
        for position, (name, column) in enumerate(states.items()):
            label = _free_label(name, table, states)
            table.insert(position, label, np.repeat(column.to_numpy(), rows_of_a_state))
        table.attrs = self.keywords() | states.attrs
        table.attrs["channels"] = [
            {"response": response.name, "unit": response.unit, "x": x, "y": y}
            for x, y, response in self.settings.channels
        ]
        may_resonate = any(map(_short_records.may_resonate, self.settings.channels.responses))
        if may_resonate and self.settings.amplitudes == "fixed":
            table.attrs["long_groups"] = _short_records.LongGroups(self._long_groups())
        return table

    def _long_groups(self) -> list[float]:
        """How long each channel's wave groups last in any state, in s to one digit."""
        channels = self.settings.channels
        groups = []
        for response in channels.responses:
            longest = max(
                _short_records.long_group(request, response) for request in self.requests.values()
            )
            groups += [float(f"{longest:.0e}")] * channels.x.size
        return groups if self.statistics.combine is None else [max(groups)]


def _free_label(name: object, table: pd.DataFrame, states: pd.DataFrame) -> object:
    """A state's column keeps its name unless the table has it, as it has each record's `tz`."""
    taken = {*table.columns, *INDEX_LEVELS, *(other for other in states.columns if other != name)}
    label = name
    while label in taken:
        label = f"state_{label}"
    return label
