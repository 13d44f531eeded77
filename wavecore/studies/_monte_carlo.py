"""Statistics of many realisations, without keeping the records."""

from __future__ import annotations

import contextlib
import inspect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore._kernels.crossings import FIGURES
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array, PathLike
from wavecore.spectra import Spectrum, jonswap
from wavecore.studies import _batches, _checkpoint
from wavecore.studies._batches import Batch, Statistic
from wavecore.synthesis import _harmonic

if TYPE_CHECKING:
    import pandas as pd

_SAMPLES_PER_BATCH = 2**23


def _states(sea: Any, model: Callable[..., Spectrum]) -> tuple[list[Spectrum], Any]:
    """The spectra of a study, and the table that labels them (None for a single sea)."""
    import pandas as pd

    if isinstance(sea, Spectrum):
        return [sea], None
    if isinstance(sea, pd.DataFrame | Mapping):
        table = pd.DataFrame(sea).reset_index(drop=True)
        takes = inspect.signature(model).parameters
        table = table.rename(columns=lambda n: n.lower() if str(n).lower() in takes else n)
        names = [name for name in table if name in takes]
        if not names or table.empty:
            raise ValueError(
                "a table of sea states needs rows, and columns named for the model's parameters "
                f"such as hs and tp; got {len(table)} rows of {list(table)}"
            )
        spectra = []
        for row, parameters in enumerate(table[names].to_dict("records")):
            try:
                spectra.append(model(**parameters))
            except ValueError as error:
                raise ValueError(f"sea state {row}: {error}") from None
        return spectra, table
    if not isinstance(sea, Sequence) or isinstance(sea, str) or not len(sea):
        raise TypeError(
            f"sea must be a Spectrum, a list of them or a table, got {checks.show(sea)}"
        )
    return list(sea), pd.DataFrame(index=range(len(sea)))


def _pending(
    recipes: list[_harmonic.Recipe],
    numbers: Sequence[int],
    done: Array,
    size: int,
    statistic: Statistic | None,
    names: tuple[str, ...],
) -> Iterator[Batch]:
    for state, recipe in enumerate(recipes):
        for start in range(0, len(numbers), size):
            first, part = state * len(numbers) + start, numbers[start : start + size]
            if not done[first : first + len(part)].all():
                yield Batch(first, recipe, part, statistic, names)


def _settings(recipes: list[_harmonic.Recipe], numbers: Sequence[int]) -> dict[str, Any]:
    r = recipes[0]
    counted = isinstance(numbers, range) and numbers == range(len(numbers))
    return {
        "seas": [recipe.sea.to_dict() for recipe in recipes],
        "duration": r.n * r.dt,
        "dt": r.dt,
        "realizations": len(numbers) if counted else list(numbers),
        "seed": r.seed,
        "x": float(r.x[0]),
        "y": float(r.y[0]),
        "depth": r.depth if r.depth < math.inf else "inf",
        "amplitudes": "rayleigh" if r.rayleigh else "fixed",
        "response": r.response.name,
        "dtype": r.dtype.name,
        "g": r.g,
    }


def monte_carlo(
    sea: Spectrum | Sequence[Spectrum] | pd.DataFrame | Mapping[str, ArrayLike],
    *,
    duration: float,
    dt: float,
    realizations: int | ArrayLike,
    seed: int | None = None,
    x: float = 0.0,
    y: float = 0.0,
    depth: float = math.inf,
    amplitudes: str = "fixed",
    response: Any = None,
    dtype: DTypeLike | None = None,
    statistic: Statistic | None = None,
    model: Callable[..., Spectrum] = jonswap,
    workers: int = 1,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    progress: Callable[[int], Any] | None = None,
    g: float = GRAVITY,
) -> pd.DataFrame:
    """A table of hm0, max_crest, min_trough, hmax, h13 and tz, with a row for each realisation.

    Row i describes row i of `synthesize` with the same arguments; `realizations=[i]` makes it
    again alone. `statistic(record)` may add a number, or a dict of numbers, to each row; the record
    is overwritten afterwards. The settings, with the seed, are in the table's `attrs`.

    `sea` may be a list of spectra, or a table whose columns are parameters of `model`. Rows are
    then indexed by (state, realization), and every state uses the same random numbers.

    Work goes to `workers` threads, or to an `executor` of concurrent.futures or a dask Client.
    With `checkpoint`, batches are saved to that file and the same call resumes. `progress` is
    called with the number of rows that each batch adds.

    >>> table = monte_carlo(jonswap(hs=4, tp=10), duration=600, dt=0.25, realizations=3, seed=1)
    >>> list(table.columns), len(table)
    (['hm0', 'max_crest', 'min_trough', 'hmax', 'h13', 'tz'], 3)
    """
    import pandas as pd

    workers = checks.integer("workers", workers, 1, 1024)
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must have a submit method, got {checks.show(executor)}")
    if executor is not None and workers > 1:
        raise ValueError(f"give workers ({workers}) or executor, not both")
    if statistic is not None and not callable(statistic):
        raise TypeError(f"statistic must be a function of a record, got {checks.show(statistic)}")
    if seed is None and checkpoint is not None:
        seed = (_checkpoint.stored_settings(checkpoint) or {}).get("seed")
    spectra, states = _states(sea, model)
    shared: dict[str, Any] = {"duration": duration, "dt": dt, "seed": checks.seed(seed), "g": g}
    shared |= {"x": checks.finite("x", x), "y": checks.finite("y", y), "depth": depth}
    shared |= {"amplitudes": amplitudes, "response": response, "dtype": dtype}
    recipes = [_harmonic.Recipe(each, **shared) for each in spectra]
    numbers = _harmonic.indices(realizations)
    rows = len(recipes) * len(numbers)
    checks.memory(200.0 * rows, f"a table of {rows:,} realisations")

    own: dict[str, float] = {}
    if statistic is not None:
        record = np.empty((1, recipes[0].n), recipes[0].dtype)
        _harmonic.Maker(recipes[0]).make(numbers[0], record)
        own = _batches.measure(statistic, record[0])
    columns = [*FIGURES, *own]
    if clash := set(own) & {*FIGURES, *(() if states is None else states)}:
        raise ValueError(f"statistic returns {sorted(clash)}, which the table already has")
    settings = _settings(recipes, numbers) | {"columns": columns}
    values, done = np.empty((rows, len(columns))), np.zeros(rows, bool)

    def keep(first: int, batch: Array) -> None:
        new = int(np.count_nonzero(~done[first : first + len(batch)]))
        values[first : first + len(batch)], done[first : first + len(batch)] = batch, True
        if progress is not None:
            progress(new)

    with contextlib.ExitStack() as stack:
        saved = None
        if checkpoint is not None:
            saved = _checkpoint.Checkpoint(checkpoint, settings)
            stack.callback(saved.close)
            for first, batch in saved.batches(rows, len(columns)):
                keep(first, batch)
            _check_unchanged(
                saved, Batch(0, recipes[0], numbers[:1], statistic, tuple(own)), values, done
            )
        share = 1 if workers == 1 and executor is None else 24 * max(workers, 2)
        size = max(min(_SAMPLES_PER_BATCH // recipes[0].n, -(-rows // share), 4096), 1)
        batches = _pending(recipes, numbers, done, size, statistic, tuple(own))
        finished = _batches.results(batches, workers, executor)
        stack.callback(finished.close)  # type: ignore[attr-defined]
        for first, batch in finished:
            if saved is not None:
                saved.append(first, batch)
            keep(first, batch)

    if waveless := int(np.isnan(values[:, FIGURES.index("hmax")]).sum()):
        checks.warn(f"{waveless} record(s) hold no whole wave, so their hmax, h13 and tz are NaN")
    index = pd.Index(numbers, name="realization")
    if states is not None:
        index = pd.MultiIndex.from_product([states.index, index], names=["state", "realization"])
    table = pd.DataFrame(values, index=index, columns=columns, copy=False)
    for position, name in enumerate(() if states is None else states):
        label = f"state_{name}" if name in columns else name
        table.insert(position, label, np.repeat(states[name].to_numpy(), len(numbers)))
    table.attrs = {
        name: value for name, value in settings.items() if name not in ("seas", "columns")
    }
    return table


def _check_unchanged(
    saved: _checkpoint.Checkpoint, first: Batch, values: Array, done: Array
) -> None:
    """The settings cannot describe a user's functions, so the first row is made again instead."""
    if done[0]:
        again = _batches.run(first)[0]
        if not np.allclose(again, values[0], rtol=1e-5, atol=1e-9 * again[0], equal_nan=True):
            raise ValueError(
                f"{saved.path} was made with another response or statistic: its first row is "
                "not what these give; name another file"
            )
