"""wavecore montecarlo"""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import wavecore as wc
from wavecore._support import extras
from wavecore.cli import _output, _parsing, _printing, _saving
from wavecore.cli._command import command, refuse
from wavecore.cli._montecarlo_options import MonteCarloOptions
from wavecore.cli._shared.synthesis import (
    ChannelRequest,
    CurrentKeywords,
    OrderKeywords,
    SamplingKeywords,
)

if TYPE_CHECKING:
    import pandas as pd

_CONNECT_SECONDS = 10  # after which a scheduler's address is taken to be wrong
_LEAST_PROBABILITY = 1e-15  # about the least that double precision can take from 1


class _Seas(NamedTuple):
    """One spectrum, or a table of sea states with the model that makes their spectra."""

    sea: wc.Spectrum | pd.DataFrame
    model: Callable[..., wc.Spectrum]
    state_count: int
    title: str


class _Settings(SamplingKeywords, OrderKeywords, CurrentKeywords):
    """The keywords of `monte_carlo` that come from the shared options."""


@command("montecarlo", MonteCarloOptions)
def montecarlo(options: MonteCarloOptions) -> None:
    """Statistics and design values from many realisations, with 95% confidence intervals.

    States with a column of hours or probability, or with times, give a return level.

    \b
    Example:
      wavecore montecarlo --hs 4 --tp 10 -n 1000 --amplitudes rayleigh --checkpoint study.jsonl
      wavecore montecarlo --states scatter.csv --sampling tail --years 100 --plot crest.png
    """
    synthesis = options.synthesis
    plot = options.results.plot
    _check(options)
    _saving.require_csv(options.output)
    inputs = [options.sea.file, options.states, options.checkpoint, *synthesis.responses.files()]
    _saving.begin(inputs=inputs, output=options.output, plot=plot)

    sampling = synthesis.sampling_keywords()
    reading = None if options.sea.file or options.states else options.reading
    channels = synthesis.channels(reading, options.sea.depth)
    settings: _Settings = {
        **sampling,
        **synthesis.physics.order_keywords(),
        **synthesis.physics.current_keywords(),
    }
    seas = _from_states(options.states, options) if options.states else _one_sea(options)
    table = _run(options, seas, channels, settings)

    from wavecore.cli import _study_report

    if options.output:
        _saving.write_table(options.output, _study_report.with_channel_labels(table))
    results = _study_report.results(table, options.design, in_full=options.results.as_json)
    if plot:
        title = f"{seas.title}; {settings['amplitudes']} amplitudes"
        if synthesis.physics.order == 2:
            title += "; second order"
        with _saving.drawing():
            wc.plot.exceedance(
                table,
                None if options.states else seas.sea,
                column=options.design.column,
                response=None if options.states else channels.response,
                years=max(options.design.return_periods, default=None),
                title=title,
                path=plot,
            )
    _printing.show({"sea": seas.title, **results}, options.results.as_json)


def _check(options: MonteCarloOptions) -> None:
    """Refuse at once what would otherwise fail only when the study is done."""
    design = options.design
    if options.states:
        refuse("is for one sea; with --states give --years", "--probability")
    else:
        refuse("goes with --states", "--independent", "--bins")
    if not options.scheduler:
        refuse("goes with --scheduler", "--patience")
    if design.fatigue is None:
        refuse("goes with --fatigue", "--life", "--cycles")
    from wavecore._support import checks
    from wavecore.studies._return_level import exceedance_probability

    checks.positive("--life", design.life)
    checks.positive("--cycles", design.cycles)
    for years in design.return_periods:
        # This refuses a return period that is no longer than a record.
        exceedance_probability(checks.positive("--years", years), options.duration)
    for probability in design.probabilities:
        checks.within("--probability", probability, _LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY)


def _one_sea(options: MonteCarloOptions) -> _Seas:
    reads_responses = bool(options.synthesis.responses.files())
    sea = options.sea.spectrum(options.reading, reads_responses=reads_responses)
    return _Seas(sea, wc.spectra.jonswap, state_count=1, title=options.sea.title(sea))


def _from_states(path: str, options: MonteCarloOptions) -> _Seas:
    from wavecore.studies._occurrence import occurrence_in

    states = options.sea.read_states(path, options.reading)
    if options.bins:
        states = wc.resource.scatter_diagram(states, _parsing.numbers("--bins", options.bins))
    is_history = "time" in (states.index.name, *states)
    is_climate = is_history or occurrence_in(states, is_history) is not None
    if options.design.return_periods and not is_climate:
        raise ValueError(
            f"--years needs times, hours or probability in {path}; name such a column "
            "as in --columns hours=NAME"
        )
    return _Seas(states, options.sea.model_function(), len(states), f"{len(states)} sea states")


def _run(
    options: MonteCarloOptions, seas: _Seas, channels: ChannelRequest, settings: _Settings
) -> pd.DataFrame:
    from wavecore._channels import Channels

    channel_count = len(Channels(channels.response, channels.x, channels.y))
    records = seas.state_count * options.realizations * channel_count
    with (
        _dask_client(options.scheduler) as executor,
        _output.progress_bar(records, " records") as bar,
    ):
        return wc.monte_carlo(
            seas.sea,
            model=seas.model,
            duration=options.duration,
            dt=options.dt,
            realizations=options.realizations,
            seed=options.synthesis.draws.seed,
            response=channels.response,
            x=channels.x,
            y=channels.y,
            depth=options.sea.depth,
            dtype=options.synthesis.dtype,
            independent=options.independent,
            peaks=options.peaks,
            fatigue=options.design.fatigue,
            workers=options.workers,
            executor=executor,
            patience=options.patience,
            checkpoint=options.checkpoint,
            progress=bar.update,
            **settings,
        )


@contextlib.contextmanager
def _dask_client(address: str | None) -> Iterator[Any]:
    """A dask Client, or None without an address.

    Its own log is silenced, as a lost cluster is reported in one line.
    """
    if not address:
        yield None
        return
    from wavecore.studies._cluster import WaitingForWorkers

    distributed = extras.load("distributed", "dask")
    logging.disable(logging.CRITICAL)
    try:
        with (
            distributed.Client(address, timeout=_CONNECT_SECONDS) as client,
            _output.showing_at_once(WaitingForWorkers),
        ):
            if not client.nthreads():
                _output.notice(f"waiting for a worker to join {address}")
            yield client
    finally:
        logging.disable(logging.NOTSET)
