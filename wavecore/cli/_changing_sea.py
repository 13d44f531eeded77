"""The series of spectra that `wavecore synth` follows, from --states or from --spectrum."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import click

import wavecore as wc
from wavecore.cli import _output
from wavecore.cli._parsing import DURATION
from wavecore.cli._synth_options import SynthOptions
from wavecore.spectra import _series, _series_spans
from wavecore.spectra._state_model import StateModel

if TYPE_CHECKING:
    import pandas as pd


class ChangingSea(NamedTuple):
    series: wc.SpectrumSeries
    depth: float
    """In m. A column of depths in --states takes the place of --depth."""


def read(options: SynthOptions) -> ChangingSea | None:
    """The part of the series that the record needs; None if the options give one steady sea."""
    whole = _from_states(options.states, options) if options.states else _from_spectra(options)
    if whole is None:
        if options.start:
            raise click.UsageError("--start goes with a series of spectra, and not with --at")
        return None
    series = whole.series
    if options.start:
        dated = hasattr(series.time, "tz")
        start = options.start if dated else DURATION.convert(options.start, None, None)
        series = _series.starting(series, start)
    if options.duration is not None:
        series = _series_spans.covering(series, options.duration)
    return ChangingSea(series, whole.depth)


def _from_spectra(options: SynthOptions) -> ChangingSea | None:
    sea = options.sea
    if not sea.file or sea.at:
        return None
    series = sea.read_spectra(sea.file, options.reading)
    if len(series) <= 1:
        return None
    if sea.sets_directions() or sea.high < math.inf:
        series = wc.SpectrumSeries(series.time, [sea.shaped(spectrum) for spectrum in series])
    return ChangingSea(series, sea.depth)


def _from_states(path: str, options: SynthOptions) -> ChangingSea:
    states = options.sea.read_states(path, options.reading).rename(columns=str.lower)
    _require_times(path, states)
    depth = _one_depth(path, states["depth"]) if "depth" in states else options.sea.depth
    model = options.sea._replace(depth=depth).model_function()

    columns = [name for name in states if name != "depth"]
    used = StateModel.of(model).used_columns(columns)
    unused = [name for name in columns if name not in used]
    if unused:
        _output.hold(f"{path}: columns not used: {', '.join(unused)}")
    calm = int((states["hs"] == 0).sum())
    if calm:
        _output.hold(f"{path}: {calm} state(s) with a height of 0 are taken as missing")

    parameters = {name: states[name] for name in used}
    parameters["hs"] = states["hs"].where(states["hs"] > 0)
    return ChangingSea(wc.SpectrumSeries.from_table(states.index, model=model, **parameters), depth)


def _require_times(path: str, states: pd.DataFrame) -> None:
    if states.index.name != "time":
        # What the reader found includes why it did not take a likely column for the times.
        reasons = "".join(f" ({entry})" for entry in states.attrs["report"])
        raise ValueError(f"{path} has no time column{reasons}; name it with columns=")


def _one_depth(path: str, depths: pd.Series) -> float:
    if depths.nunique(dropna=False) > 1:
        raise ValueError(
            f"{path}: its depth runs from {depths.min():g} to {depths.max():g} m, but a record has "
            "one depth; remove the column, and give --depth"
        )
    return float(depths.iloc[0])
