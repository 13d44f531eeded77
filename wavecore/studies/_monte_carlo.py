"""Statistics of many realisations, without keeping the records."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _validity
from wavecore._channels import Responses
from wavecore._kernels.crossings import STATISTICS
from wavecore._support import checks, threads
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Amplitudes, Array, Integer, PathLike, Peaks, Sampling, SeaOrder
from wavecore.responses import Response
from wavecore.spectra import Spectrum, jonswap
from wavecore.studies import _checkpoint, _run, _states
from wavecore.studies._batches import Pool, Sharing
from wavecore.studies._cluster import ClusterLost, is_client
from wavecore.studies._combine import CombineFunction
from wavecore.studies._statistics import Statistic, Statistics
from wavecore.studies._study import Study
from wavecore.synthesis import _draws
from wavecore.synthesis._request import RecordRequest
from wavecore.synthesis._settings import RecordSettings, Settings

if TYPE_CHECKING:
    import pandas as pd

_BYTES_A_ROW = 200.0  # of the table, with its index and pandas's copies
_MOST_WORKERS = 1024


def _check_sharing(workers: int, executor: Pool | None, patience: float | None) -> Sharing:
    workers = checks.integer("workers", workers, 1, _MOST_WORKERS)
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must have a submit method, got {checks.show(executor)}")
    if executor is not None and workers > 1:
        raise ValueError(f"give workers ({workers}) or executor, not both")
    if patience is not None:
        patience = checks.positive("patience", patience, infinite=True)
        if not is_client(executor):
            raise ValueError(f"patience ({patience:g} s) is for an executor that is a dask Client")
    return Sharing(workers, executor, patience)


def _stored_seed(checkpoint: PathLike) -> int | None:
    stored = _checkpoint.stored_settings(checkpoint)
    return None if stored is None else stored.get("seed")


def _how_to_resume(checkpoint: PathLike | None) -> str:
    if checkpoint is None:
        return "to be able to resume, run it with checkpoint="
    return f"what is done is in {checkpoint}, and running the same study again resumes"


def _requests(
    seas: list[_states.SeaState], state_settings: list[RecordSettings]
) -> dict[int, RecordRequest]:
    """One for each state that is not calm, by the state's number."""
    requests = {
        state: RecordRequest(spectrum, state_settings[state])
        for state, (spectrum, _) in enumerate(seas)
        if spectrum is not None
    }
    if not requests:
        raise ValueError("every sea state is calm (Hm0 is 0), so there is nothing to study")
    return requests


def _warn_of_states(requests: dict[int, RecordRequest], state_count: int) -> None:
    doubts = {state: request.doubts() for state, request in requests.items()}
    _validity.warn_of_states([doubts.get(state, {}) for state in range(state_count)])


def _compute(
    study: Study,
    sharing: Sharing,
    checkpoint: PathLike | None,
    progress: Callable[[int], object] | None,
) -> Array:
    """Every row's statistics. Those of calm states need no work, and are in no checkpoint."""
    calm_rows = study.calm_rows()
    if not calm_rows.any():
        return _run.compute(study, sharing, checkpoint, progress)
    # These come first, so that a statistic that fails on a calm does so before the work.
    calm_values = study.calm_values()
    values = _run.compute(study, sharing, checkpoint, progress)
    values[calm_rows] = calm_values
    if progress is not None:
        progress(len(calm_values))
    return values


def monte_carlo(
    sea: _states.Seas,
    *,
    duration: float,
    dt: float,
    realizations: int | ArrayLike,
    seed: Integer | None = None,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    order: SeaOrder = 1,
    cutoff: float | None = None,
    amplitudes: Amplitudes = "fixed",
    sampling: Sampling = "plain",
    steer: int | Response | None = None,
    independent: bool = False,
    peaks: Peaks = "sampled",
    fatigue: float | None = None,
    response: Responses = None,
    combine: CombineFunction | None = None,
    dtype: DTypeLike | None = None,
    statistic: Statistic | None = None,
    model: Callable[..., Spectrum] = jonswap,
    workers: int = 1,
    executor: Pool | None = None,
    patience: float | None = None,
    checkpoint: PathLike | None = None,
    progress: Callable[[int], object] | None = None,
    g: float = GRAVITY,
) -> pd.DataFrame:
    """A table of hm0, max_crest, min_trough, hmax, h13 and tz, with a row for each realisation.

    Row i describes row i of `synthesize` with the same arguments; `realizations=[i]` makes it
    again alone.

    Args:
        sea: A `Spectrum`, a list of them, or a table of sea states whose columns are parameters of
            `model`. Columns `depth` (m) and `direction` (degrees) apply to their own state, and any
            others are copied into the result. A state whose `hs` is 0 is calm.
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
        sampling: "plain", or "tail" for importance sampling, which needs Rayleigh amplitudes. It
            steers the records towards high values and adds a `weight`: the probability of any event
            is the mean of weight × event.
        steer: What tail sampling steers: the number of a channel, by default the first, or any
            response, which is taken at the first point.
        independent: Whether each state has a seed of its own, which is given in a column `seed`.
            Otherwise all the states use the same random numbers.
        peaks: "sampled", or "interpolated" to find crests, troughs and cycles between the samples.
        fatigue: The slope m of an S–N curve. It adds `damage`, the sum of count × range^m over the
            `rainflow` cycles.
        response: What to give in place of elevation: one of `wavecore.responses`, or a list of
            them.
        combine: A function that makes one record of the channels, such as a Morison load, for the
            rows to describe. It is given the array that `synthesize` would return, (responses,
            *points, samples), or one argument for each row of that if it takes several.
        dtype: "float64" or "float32".
        statistic: A function of a record, which adds a number or a dict of numbers to its row. The
            record is overwritten afterwards.
        model: The function of `wavecore.spectra` that makes the spectra of a table.
        workers: The number of threads.
        executor: An executor of concurrent.futures, or a dask Client, to do the work instead.
        patience: How long to wait while a dask cluster has no worker, as between the jobs of a
            batch queue, in s. It may be `inf`. The default is an hour, with no limit for the first
            worker or for an adaptive cluster.
        checkpoint: A file that keeps the finished batches, so that the same call resumes. If a
            function or a response's table has changed, the saved rows are made again, and are
            refused if they differ.
        progress: A function to call with the number of rows in each finished batch.
        g: The acceleration of gravity, in m/s².

    Returns:
        A table, with heights in m or in the response's unit, and periods in s. The settings, with
        the seed, are in its `attrs`. For several seas the index starts with `state`. For a list of
        responses or several points, it ends with `channel`: channels are numbered with the points
        varying fastest, and `attrs["channels"]` describes them.

    Examples:
        >>> sea, study = jonswap(hs=4, tp=10), {"duration": 600, "dt": 0.25, "seed": 1}
        >>> table = monte_carlo(sea, realizations=3, **study)
        >>> list(table.columns), len(table)
        (['hm0', 'max_crest', 'min_trough', 'hmax', 'h13', 'tz'], 3)
        >>> gap = monte_carlo(sea, realizations=3, x=[0, 30], combine=lambda a, b: a - b, **study)
        >>> len(gap), len(monte_carlo(sea, realizations=3, x=[0, 30], **study))
        (3, 6)
    """
    sharing = _check_sharing(workers, executor, patience)
    checks.callback("progress", progress)
    if seed is None and checkpoint is not None:
        seed = _stored_seed(checkpoint)
    settings = Settings.checked(
        dt=dt,
        seed=seed,
        response=response,
        x=x,
        y=y,
        depth=depth,
        current=current,
        g=g,
        order=order,
        cutoff=cutoff,
        dtype=dtype,
    ).for_records(duration=duration, amplitudes=amplitudes, sampling=sampling, steer=steer)
    settings.channels.require_any()
    statistics = Statistics.checked(
        settings, combine=combine, statistic=statistic, peaks=peaks, fatigue=fatigue
    )
    seas, states = _states.seas_of(sea, model, settings.water)
    if checks.instance("independent", independent, bool) and states is None:
        raise ValueError("independent is for several sea states, but sea is one spectrum")

    state_settings = []
    for state, (_, water) in enumerate(seas):
        own_seed = _states.own_seed(settings.seed, state) if independent else settings.seed
        state_settings.append(replace(settings, water=water, seed=own_seed))
    requests = _requests(seas, state_settings)
    numbers = _draws.checked_realizations(realizations)
    if executor is None:  # The memory of an executor's workers is not known here.
        thread_count = threads.needed(len(requests) * len(numbers), workers)
        for request in requests.values():
            request.require_memory(kept=thread_count, threads=thread_count)
    _warn_of_states(requests, len(seas))
    study = Study(settings, state_settings, requests, numbers, statistics, states, independent)
    study = study.tried_once(resumable=checkpoint is not None)
    checks.memory(_BYTES_A_ROW * study.rows, f"a table of {study.rows:,} rows")

    try:
        values = _compute(study, sharing, checkpoint, progress)
    except ClusterLost as error:
        raise ConnectionError(f"{error}; {_how_to_resume(checkpoint)}") from None
    waveless = int(np.isnan(values[:, STATISTICS.index("hmax")]).sum())
    if waveless:
        checks.warn(f"{waveless} record(s) hold no whole wave, so their hmax, h13 and tz are NaN")
    return study.table(values)
