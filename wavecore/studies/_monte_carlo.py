"""Statistics of many realisations, without keeping the records."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _validity
from wavecore._channels import Channels, Responses
from wavecore._kernels.crossings import STATISTICS
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import PathLike
from wavecore.dispersion._water import Water
from wavecore.nonlinear._order import Order
from wavecore.responses import Response
from wavecore.spectra import Spectrum, jonswap
from wavecore.studies import _checkpoint, _run, _states
from wavecore.studies._batches import Pool
from wavecore.studies._cluster import ClusterLost
from wavecore.studies._measure import Combine, Measure, Statistic
from wavecore.studies._study import Study
from wavecore.synthesis import _harmonic

if TYPE_CHECKING:
    import pandas as pd

_BYTES_A_ROW = 200.0  # of the table, with its index and pandas's copies


def monte_carlo(
    sea: _states.Seas,
    *,
    duration: float,
    dt: float,
    realizations: int | ArrayLike,
    seed: int | None = None,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    order: int = 1,
    cutoff: float | None = None,
    amplitudes: str = "fixed",
    sampling: str = "plain",
    steer: int | Response | None = None,
    independent: bool = False,
    peaks: str = "sampled",
    fatigue: float | None = None,
    response: Responses = None,
    combine: Combine | None = None,
    dtype: DTypeLike | None = None,
    statistic: Statistic | None = None,
    model: Callable[..., Spectrum] = jonswap,
    workers: int = 1,
    executor: Pool | None = None,
    checkpoint: PathLike | None = None,
    progress: Callable[[int], object] | None = None,
    g: float = GRAVITY,
) -> pd.DataFrame:
    """A table of hm0, max_crest, min_trough, hmax, h13 and tz, with a row for each realisation.

    Row i describes row i of `synthesize` with the same arguments; `realizations=[i]` makes it
    again alone. `statistic(record)` may add a number, or a dict of numbers, to each row; the record
    is overwritten afterwards. The settings, with the seed, are in the table's `attrs`.

    With a list of responses or several points, each realisation has a row for each `channel`.
    They are numbered with the points varying fastest, and `attrs["channels"]` describes them.
    `combine` instead turns the channels into one record, such as a Morison load, and the rows
    describe that. It is given the array that `synthesize` would return, (responses, *points,
    samples); a function of several arguments is given one for each row of that array.

    `sea` may be a list of spectra, or a table whose columns are parameters of `model`. Columns
    `depth` (m) and `direction` (degrees) apply to their own state, and any others are copied. The
    index then starts with `state`, and every state uses the same random numbers, unless
    `independent` gives each a `seed` of its own, in a column.

    `sampling="tail"`, with Rayleigh amplitudes, steers the records towards high values and adds a
    `weight`: the chance of any event is the mean of weight × event. `steer` is the number of the
    channel to steer, by default the first, or any Response, which is taken at the first point.

    `peaks="interpolated"` finds crests, troughs and cycles between the samples. `fatigue`, the
    slope m of an S–N curve, adds `damage`: the sum of count × range^m over the `rainflow` cycles.

    Work goes to `workers` threads, or to an `executor` of concurrent.futures or a dask Client.
    With `checkpoint`, batches are saved to that file and the same call resumes. If a function or a
    response's table has changed, the saved rows are made again, and are refused if they differ.
    `progress` is called with the number of rows that each batch adds.

    Args:
        sea: A `Spectrum`, a list of them, or a table of sea states.
        duration: The length of a record, in s.
        dt: The time step, in s.
        realizations: How many records to make of each state, or the numbers of those wanted.
        seed: A whole number that fixes the random sea. Without one, each call differs.
        x: Places along x, in m.
        y: Places along y, in m. They broadcast with `x`.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        order: 1 for linear waves, or 2 to add the bound waves of second order.
        cutoff: The highest frequency that forms bound waves at order 2, in Hz.
        amplitudes: "fixed" gives each wave the spectrum's amplitude, and "rayleigh" a random one.
        sampling: "plain", or "tail" to steer the records towards high values.
        steer: The channel's number, or the response, that tail sampling steers.
        independent: Whether each state has its own random numbers.
        peaks: "sampled" or "interpolated".
        fatigue: The slope m of an S–N curve.
        response: What to give in place of elevation: one of `wavecore.responses`, or a list of
            them.
        combine: A function that makes one record of the channels.
        dtype: "float64" or "float32".
        statistic: A function of a record, whose result is added to its row.
        model: The function of `wavecore.spectra` that makes the spectra of a table.
        workers: The number of threads.
        executor: An executor or a dask Client to do the work.
        checkpoint: A file that keeps the finished batches.
        progress: A function to call with the number of rows in each finished batch.
        g: The acceleration of gravity, in m/s².

    Returns:
        A table, with heights in m or in the response's unit, and periods in s.

    Examples:
        >>> sea, study = jonswap(hs=4, tp=10), {"duration": 600, "dt": 0.25, "seed": 1}
        >>> table = monte_carlo(sea, realizations=3, **study)
        >>> list(table.columns), len(table)
        (['hm0', 'max_crest', 'min_trough', 'hmax', 'h13', 'tz'], 3)
        >>> gap = monte_carlo(sea, realizations=3, x=[0, 30], combine=lambda a, b: a - b, **study)
        >>> len(gap), len(monte_carlo(sea, realizations=3, x=[0, 30], **study))
        (3, 6)
    """
    workers = checks.integer("workers", workers, 1, 1024)
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must have a submit method, got {checks.show(executor)}")
    if executor is not None and workers > 1:
        raise ValueError(f"give workers ({workers}) or executor, not both")
    channels = Channels(response, x, y)
    channels.require_any()
    asked: dict[str, Any] = {"peaks": peaks, "fatigue": fatigue, "weighted": sampling == "tail"}
    measure = Measure.checked(channels.shape, combine, statistic, **asked)
    if seed is None and checkpoint is not None:
        seed = (_checkpoint.stored_settings(checkpoint) or {}).get("seed")
    seas, states = _states.seas_of(sea, model, Water.checked(depth, g, current))
    seed = checks.seed(seed)
    if checks.instance("independent", independent, bool) and states is None:
        raise ValueError("independent is for several sea states, but sea is one spectrum")
    seeds = [_states.own_seed(seed, i) if independent else seed for i in range(len(seas))]
    shared: dict[str, Any] = {"duration": duration, "dt": dt, "sampling": sampling, "steer": steer}
    shared |= {"channels": channels, "amplitudes": amplitudes, "dtype": dtype}
    shared["order"] = Order.checked(order, cutoff)
    recipes = [
        _harmonic.Recipe(each, water=water, seed=own, **shared)
        for (each, water), own in zip(seas, seeds, strict=True)
    ]
    _validity.warn_of_states([recipe.doubts() for recipe in recipes])
    numbers = _harmonic.indices(realizations)
    study = Study(
        recipes, numbers, measure, states, seed, independent, resumable=checkpoint is not None
    )
    checks.memory(_BYTES_A_ROW * study.rows, f"a table of {study.rows:,} rows")
    try:
        values = _run.figures(study, workers, executor, checkpoint, progress)
    except ClusterLost as error:
        advice = f"what is done is in {checkpoint}, and running the same study again resumes"
        if checkpoint is None:
            advice = "to be able to resume, run it with checkpoint="
        raise ConnectionError(f"{error}; {advice}") from None
    if waveless := int(np.isnan(values[:, STATISTICS.index("hmax")]).sum()):
        checks.warn(f"{waveless} record(s) hold no whole wave, so their hmax, h13 and tz are NaN")
    return study.table(values)
