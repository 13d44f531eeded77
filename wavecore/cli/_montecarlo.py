"""wavecore montecarlo"""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Iterator
from typing import Any

import click

import wavecore as wc
from wavecore._support import extras
from wavecore.cli import _channel_options, _options, _output, _sea

_CONNECT_SECONDS = 10


@contextlib.contextmanager
def _client(address: str) -> Iterator[Any]:
    """A dask Client whose own log is silent, as a lost cluster is reported in one line."""
    distributed = extras.load("distributed", "dask")
    logging.disable(logging.CRITICAL)
    try:
        with distributed.Client(address, timeout=_CONNECT_SECONDS) as client:
            if not client.nthreads():
                _output.notice(f"waiting for a worker to join {address}")
            yield client
    finally:
        logging.disable(logging.NOTSET)


def _check(given: dict[str, Any]) -> None:
    """Refuse now what would only fail once the study is done."""
    if given["states"]:
        _options.refuse("is for one sea; with --states give --years", "probability")
    else:
        _options.refuse("goes with --states", "independent", "bins")
    if given["fatigue"] is None:
        _options.refuse("goes with --fatigue", "life", "cycles")
    from wavecore._support import checks
    from wavecore.studies._return_level import chance_in

    for name in ("life", "cycles"):
        checks.positive(f"--{name}", given[name])
    for years in given["years"]:
        chance_in(checks.positive("--years", years), given["duration"])
    for chance in given["probability"]:
        checks.within("--probability", chance, 1e-15, 1 - 1e-15)


def _states(given: dict[str, Any]) -> Any:
    from wavecore.studies import _climate

    states = _sea.states(given["states"], given)
    if given["bins"]:
        states = wc.resource.scatter_diagram(states, _options.numbers("--bins", given["bins"]))
    if given["years"] and not (_climate.is_climate(states) or states.index.name == "time"):
        raise ValueError(
            f"--years needs times, hours or probability in {given['states']}; name such a column "
            "as in --columns hours=NAME"
        )
    return states


@_options.command("montecarlo")
@_sea.options
@click.option("--states", metavar="FILE", help="A table of Hs and Tp; each row is run in turn.")
@click.option("--duration", type=_options.DURATION, default="3h", help="Of each record [3h].")
@click.option("--dt", type=_options.DURATION, default=0.1, help="The time step [0.1 s].")
@click.option("-n", "--realizations", type=int, default=1000, help="For each sea state [1000].")
@_options.realization
@_options.sampling
@click.option("--independent", is_flag=True, help="Give each state its own random numbers.")
@click.option("--bins", metavar="HS,T", help="Gather a history of --states into bins, in m and s.")
@click.option(
    "--peaks",
    type=click.Choice(["sampled", "interpolated"]),
    default="sampled",
    help="Take crests at the samples, or between them [sampled].",
)
@click.option(
    "--column",
    type=click.Choice(["max_crest", "min_trough", "hmax"]),
    default="max_crest",
    help="The figure whose design value is wanted [max_crest].",
)
@click.option("--years", type=float, multiple=True, help="A return period [100, with --states].")
@click.option("--probability", type=float, multiple=True, help="A quantile to give, for one sea.")
@click.option("--fatigue", type=float, metavar="M", help="Sum rainflow damage at this S-N slope.")
@click.option("--life", type=float, default=25.0, help="The years to sum damage over [25].")
@click.option("--cycles", type=float, default=1e7, help="Of the equivalent range [1e7].")
@click.option("--workers", type=int, default=1, help="Threads on this machine [1].")
@click.option("--scheduler", metavar="ADDRESS", help="A dask scheduler to send the work to.")
@click.option("--checkpoint", metavar="FILE", help="Save batches here; the same command resumes.")
@_options.output("Save a row for each realisation as CSV.")
@_options.results
@_options.reading
def command(output: str | None, plot: str | None, as_json: bool, **given: Any) -> None:
    """Statistics and design values from many realisations, with 95% confidence limits.

    States with a column of hours or probability, or with times, give a return level.

    \b
    Example:
      wavecore montecarlo --hs 4 --tp 10 -n 1000 --amplitudes rayleigh --checkpoint study.jsonl
      wavecore montecarlo --states scatter.csv --sampling tail --years 100 --plot crest.png
    """
    _check(given)
    _output.csv_only(output)
    inputs = (
        given["spectrum"],
        given["states"],
        given["checkpoint"],
        *_options.response_files(given),
    )
    _output.begin(inputs=inputs, output=output, plot=plot)
    names = ("duration", "dt", "realizations", "seed", "depth", "dtype", "workers", "checkpoint")
    settings = {name: given[name] for name in names}
    settings |= {name: given[name] for name in ("independent", "peaks", "fatigue")}
    settings |= _options.steering(given)
    settings |= _channel_options.keywords(given) | _options.physics(given)
    if given["states"]:
        sea, settings["model"] = _states(given), _sea.model(given)
        title, total = f"{len(sea)} sea states", len(sea) * given["realizations"]
    else:
        sea = _sea.spectrum(given)
        title, total = _sea.title(sea, given), given["realizations"]
    from wavecore._channels import Channels
    from wavecore.cli import _study_report

    total *= len(Channels(settings["response"], settings["x"], settings["y"]))
    with contextlib.ExitStack() as stack:
        if given["scheduler"]:
            settings["executor"] = stack.enter_context(_client(given["scheduler"]))
        bar = stack.enter_context(_output.progress_bar(total, " records"))
        table = wc.monte_carlo(sea, progress=bar.update, **settings)
    if output:
        _output.write_table(output, _study_report.labelled(table))
    summary = _study_report.summary(table, given, whole=as_json)
    if plot:
        caption = f"{title}; {settings['amplitudes']} amplitudes"
        caption += "; second order" * (given["order"] == 2)
        with _output.drawing():
            drawn = {"column": given["column"], "years": max(given["years"], default=None)}
            if not given["states"]:
                drawn |= {"sea": sea, "response": settings["response"]}
            wc.plot.exceedance(table, title=caption, path=plot, **drawn)
    shown: tuple[str, ...] = ("realizations", "duration", "dt", "amplitudes", "order", "current")
    shown += ("sampling", "peaks", "seed")
    _output.show(
        {"sea": title, **{n: table.attrs[n] for n in shown if n in table.attrs}, **summary},
        as_json,
    )
