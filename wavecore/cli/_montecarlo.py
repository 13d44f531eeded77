"""wavecore montecarlo"""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import wavecore as wc
from wavecore._support import extras
from wavecore.cli import _channel_options, _options, _output, _sea

if TYPE_CHECKING:
    import pandas as pd

_CONNECT_SECONDS = 10


def _figures(table: pd.DataFrame) -> dict[str, Any]:
    """The summary of one channel."""
    import pandas as pd

    figures = table[["hm0", "max_crest", "min_trough", "hmax", "h13", "tz"]]
    worst = table["max_crest"].idxmax()
    if "state" in table.index.names:
        by_state = table.groupby(level="state")
        states = by_state[["hs", "tp"]].first()
        for name in ("max_crest", "hmax"):
            states[f"{name}_median"] = by_state[name].median()
            states[f"{name}_max"] = by_state[name].max()
        return {"worst_state": worst[0], "worst_realization": worst[1], "states": states}
    extremes = {
        name: wc.quantiles(table[name].dropna())
        for name in ("max_crest", "hmax")
        if table[name].count()
    }
    return {
        "worst_realization": worst,
        "summary": figures.agg(["mean", "std", "min", "max"]).T.rename_axis("figure"),
        "quantiles": pd.concat(extremes, names=["figure"]),
    }


def _channel_table(table: pd.DataFrame) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(table.attrs["channels"]).rename_axis("channel")


def _summary(table: pd.DataFrame) -> dict[str, Any]:
    """With several channels, their figures are joined in tables that start with the channel."""
    import pandas as pd

    if "channel" not in table.index.names:
        return {"response": table.attrs["response"], **_figures(table)}
    channels = _channel_table(table)
    each = [_figures(table.xs(channel, level="channel")) for channel in channels.index]
    summary = {"channels": channels}
    for name, first in each[0].items():
        values = [figures[name] for figures in each]
        if isinstance(first, pd.DataFrame):
            summary[name] = pd.concat(values, keys=channels.index)
        else:
            channels[name] = values
    return summary


def _labelled(table: pd.DataFrame) -> pd.DataFrame:
    """The table with each row's response and place, which a file cannot keep in `attrs`."""
    if "channel" not in table.index.names:
        return table
    return table.join(_channel_table(table), on="channel", lsuffix="_of_state")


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


@_options.command("montecarlo")
@_sea.options
@click.option("--states", metavar="FILE", help="A table of Hs and Tp; each row is run in turn.")
@_options.station
@click.option("--duration", type=_options.DURATION, default="3h", help="Of each record [3h].")
@click.option("--dt", type=_options.DURATION, default=0.1, help="The time step [0.1 s].")
@click.option("-n", "--realizations", type=int, default=1000, help="For each sea state [1000].")
@_options.realization
@click.option("--workers", type=int, default=1, help="Threads on this machine [1].")
@click.option("--scheduler", metavar="ADDRESS", help="A dask scheduler to send the work to.")
@click.option("--checkpoint", metavar="FILE", help="Save batches here; the same command resumes.")
@_options.output("Save a row for each realisation as CSV.")
@_options.results
@_options.reading
def command(output: str | None, plot: str | None, as_json: bool, **given: Any) -> None:
    """Statistics of many realisations. Quantiles come with 95% confidence limits.

    \b
    Example:
      wavecore montecarlo --hs 4 --tp 10 -n 1000 --amplitudes rayleigh --checkpoint study.jsonl
    """
    _output.csv_only(output)
    inputs = given["spectrum"], given["states"], given["checkpoint"]
    _output.begin(inputs=inputs, output=output, plot=plot)
    names = ("duration", "dt", "realizations", "seed", "depth", "dtype", "workers", "checkpoint")
    settings = {name: given[name] for name in names}
    settings |= {"amplitudes": given["amplitudes"] or "fixed"}
    settings |= _channel_options.keywords(given) | _options.physics(given)
    if given["states"]:
        sea, settings["model"] = _sea.states(given["states"], given), _sea.model(given)
        title, total = f"{len(sea)} sea states", len(sea) * given["realizations"]
    else:
        sea = _sea.spectrum(given)
        title, total = _sea.title(sea, given), given["realizations"]
    from wavecore._channels import Channels

    total *= len(Channels(settings["response"], settings["x"], settings["y"]))
    with contextlib.ExitStack() as stack:
        if given["scheduler"]:
            settings["executor"] = stack.enter_context(_client(given["scheduler"]))
        bar = stack.enter_context(_output.progress_bar(total, " records"))
        table = wc.monte_carlo(sea, progress=bar.update, **settings)
    if output:
        _output.write_table(output, _labelled(table))
    if plot:
        caption = f"{title}; {settings['amplitudes']} amplitudes"
        caption += "; second order" * (given["order"] == 2)
        with _output.drawing():
            wc.plot.exceedance(table, None if given["states"] else sea, title=caption, path=plot)
    shown = ("realizations", "duration", "dt", "amplitudes", "order", "current", "seed")
    _output.show(
        {"sea": title, **{n: table.attrs[n] for n in shown if n in table.attrs}, **_summary(table)},
        as_json,
    )
