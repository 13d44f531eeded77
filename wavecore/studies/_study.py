"""A study's rows: which work fills each, how they are described, and the table that they make."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.responses import _response
from wavecore.studies import _fingerprint
from wavecore.studies._batches import Batch
from wavecore.studies._measure import Measure
from wavecore.synthesis._harmonic import Recipe
from wavecore.synthesis._maker import Maker

if TYPE_CHECKING:
    import pandas as pd

_SAMPLES_PER_BATCH = 2**23  # some 50 ms of work: what an interruption loses, and a task's size
_MOST_PER_BATCH = 4096  # realisations, however short the records
_BATCHES_PER_THREAD = 24  # at least, so that the threads finish together
_LEVELS = ("state", "realization", "channel")


def _setting(values: list[float]) -> object:
    """A value for each state as strict JSON, and only once if they are all the same."""
    plain = [value if value < math.inf else "inf" for value in values]
    return plain[0] if len(set(plain)) == 1 else plain


class Study:
    """Rows run over sea states, then realisations, then channels."""

    def __init__(
        self,
        recipes: list[Recipe],
        numbers: Sequence[int],
        measure: Measure,
        states: pd.DataFrame | None,
        seed: int,
        independent: bool,
        resumable: bool,
    ) -> None:
        self.seed, self.independent = seed, independent
        self.recipes, self.numbers, self.states = recipes, numbers, states
        self.rows = len(recipes) * len(numbers) * measure.rows
        first = recipes[0]
        forms = [_response.form_of(response) for response in first.channels.responses]
        if first.steer is not None and isinstance(first.steer.label, str):
            forms.append(_response.form_of(first.steer.channel.response))
        functions = measure.statistic, measure.combine, [f for f in forms if not f.built_in]
        self.has_functions = functions != (None, None, [])
        """Whether the work depends on more than the settings can say."""
        watched = self.has_functions and resumable
        before = _fingerprint.snapshot(functions) if watched else None
        if watched or measure.statistic is not None or measure.combine is not None:
            channels = checks.output(None, (len(first.channels), first.n), first.dtype)
            Maker(first).make(numbers[0], channels)
            measure = measure.named_by(channels)
        after = _fingerprint.snapshot(functions) if watched else None
        self.functions = _fingerprint.digest(before, after)
        taken = [*measure.own_columns, *["seed"] * independent, *(() if states is None else states)]
        if clash := set(measure.names) & set(taken):
            raise ValueError(f"statistic returns {sorted(clash)}, which the table already has")
        self.measure = measure

    def batches(self, wanted: Array, threads: int) -> Iterator[Batch]:
        """The batches that hold any of the `wanted` rows."""
        count, each, first = len(self.numbers), self.measure.rows, self.recipes[0]
        fewest = 1 if threads == 1 else _BATCHES_PER_THREAD * threads
        size = _SAMPLES_PER_BATCH // (first.n * len(first.channels))
        size = max(min(size, math.ceil(len(self.recipes) * count / fewest), _MOST_PER_BATCH), 1)
        for state, recipe in enumerate(self.recipes):
            for start in range(0, count, size):
                row, part = (state * count + start) * each, self.numbers[start : start + size]
                if wanted[row : row + len(part) * each].any():
                    yield Batch(row, recipe, part, self.measure)

    def batch_at(self, row: int) -> Batch:
        """The one realisation that a row belongs to."""
        place = row // self.measure.rows
        state, i = divmod(place, len(self.numbers))
        first = place * self.measure.rows
        return Batch(first, self.recipes[state], self.numbers[i : i + 1], self.measure)

    def _arguments(self) -> dict[str, Any]:
        r, numbers = self.recipes[0], self.numbers
        counted = isinstance(numbers, range) and numbers == range(len(numbers))
        names = [response.name for response in r.channels.responses]
        arguments = {
            "duration": r.n * r.dt,
            "dt": r.dt,
            "realizations": len(numbers) if counted else list(numbers),
            "seed": self.seed,
            "x": r.channels.x.reshape(r.channels.point_shape).tolist(),
            "y": r.channels.y.reshape(r.channels.point_shape).tolist(),
            "depth": _setting([each.water.depth for each in self.recipes]),
            "amplitudes": "rayleigh" if r.rayleigh else "fixed",
            "response": names if r.channels.response_shape else names[0],
            "dtype": r.dtype.name,
            "g": _setting([each.water.g for each in self.recipes]),
        }
        arguments |= r.order.keywords() | self.measure.keywords()
        if r.steer is not None:
            arguments |= {"sampling": "tail", "steer": r.steer.label}
        if self.independent:
            arguments["independent"] = True
        if r.water.flows:
            arguments["current"] = list(r.water.current)
        return arguments if self.measure.combine is None else arguments | {"combine": True}

    def settings(self) -> dict[str, Any]:
        """What a checkpoint must match."""
        seas = [recipe.sea.to_dict() for recipe in self.recipes]
        return {"seas": seas, **self._arguments(), "columns": self.measure.columns}

    def table(self, values: Array) -> pd.DataFrame:
        import pandas as pd

        levels = [pd.Index(self.numbers, name="realization")]
        if self.states is not None:
            levels.insert(0, pd.RangeIndex(len(self.states), name="state"))
        if self.measure.shape and self.measure.combine is None:
            levels.append(pd.RangeIndex(self.measure.rows, name="channel"))
        index = pd.MultiIndex.from_product(levels) if len(levels) > 1 else levels[0]
        table = pd.DataFrame(values, index=index, columns=self.measure.columns, copy=False)
        if self.independent:
            seeds = [recipe.seed for recipe in self.recipes]
            table["seed"] = np.repeat(seeds, self.rows // len(seeds))
        states = pd.DataFrame() if self.states is None else self.states
        for position, (name, column) in enumerate(states.items()):
            label = name
            while label in (*table, *_LEVELS) or (label != name and label in states):
                label = f"state_{label}"
            table.insert(position, label, np.repeat(column.to_numpy(), self.rows // len(column)))
        table.attrs = self._arguments() | states.attrs
        table.attrs["channels"] = [
            {"response": response.name, "unit": response.unit, "x": x, "y": y}
            for x, y, response in self.recipes[0].channels
        ]
        return table
