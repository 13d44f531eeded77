"""Make, save and describe the record that `wavecore synth` was asked for."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import wavecore as wc
from wavecore._support.types import Array
from wavecore.analysis._running import RunningOutline, RunningStatistics
from wavecore.cli import _output
from wavecore.cli._printing import Results
from wavecore.cli._shared.sea import periods
from wavecore.cli._synth_options import Method
from wavecore.cli._synth_request import Request
from wavecore.spectra import _series_spans

if TYPE_CHECKING:
    import pandas as pd

_MOST_DRAWN = 2**21  # samples; of a longer record, only the outline is kept for the picture


class _Observer:
    """Keeps what will be printed and drawn of a record, as its blocks go by."""

    def __init__(self, request: Request, samples: int) -> None:
        self.channels = [RunningStatistics(request.dt) for _ in range(len(request.channels))]
        self._is_drawn = bool(request.options.results.plot)
        # The picture is of the first channel: of its outline if it is long, or else of its blocks.
        self.outline: RunningOutline | None = None
        self.blocks: list[Array] = []
        if self._is_drawn and samples > _MOST_DRAWN:
            self.outline = RunningOutline(request.dt, samples)

    def add(self, block: Array) -> None:
        rows = block.reshape(len(self.channels), -1)
        for channel, row in zip(self.channels, rows, strict=True):
            channel.add(row)
        if self.outline is not None:
            self.outline.add(rows[0])
        elif self._is_drawn:
            self.blocks.append(np.array(rows[0]))


class MadeRecord(NamedTuple):
    """What is left of a record once it has been saved."""

    method: Method
    samples: int
    observed: _Observer
    simulator_settings: Results
    """What to enter in the simulator, if the file is for one."""


def make_and_save(request: Request) -> MadeRecord:
    if request.choose_method() == "stream":
        return _stream(request)
    return _synthesize(request)


def _stream(request: Request) -> MadeRecord:
    options = request.options
    stream = wc.stream(
        request.series or request.sea,
        realization=options.realization,
        response=request.response,
        **request.settings,
    )
    samples = request.samples
    if options.duration is None and stream.samples:
        samples = stream.samples
    observer = _Observer(request, samples)
    with _output.progress_bar(samples, " samples") as bar:

        def watch(block: Array) -> None:
            observer.add(block)
            bar.update(block.shape[-1])

        if options.output:
            duration = samples * request.dt
            # A stream writes its own recipe.
            _write(request, options.output, stream, recipe={}, duration=duration, progress=watch)
        else:
            for block in stream.blocks(count=samples):
                watch(block)
    return MadeRecord("stream", samples, observer, simulator_settings={})


def _synthesize(request: Request) -> MadeRecord:
    if request.options.for_simulator:
        from wavecore.cli import _simulators  # Its formats load pandas, which is slow.

        _simulators.check(request)
    settings = request.synthesize_settings()
    record = wc.synthesize(request.sea, response=request.response, **settings)
    rows = record.reshape(len(request.channels), -1)
    observer = _Observer(request, request.samples)
    observer.add(rows)

    output = request.options.output
    simulator_settings: Results = {}
    if output and request.options.for_simulator:
        simulator_settings = _simulators.write(Path(output), request)
    elif output:
        recipe = {
            "method": "synthesize",
            "spectrum": request.sea,
            "settings": settings,
            "response": [response.name for response in request.channels.responses],
        }
        _write(request, output, rows, recipe)
    return MadeRecord("synthesize", request.samples, observer, simulator_settings)


def _write(
    request: Request,
    path: str,
    record: Array | wc.Stream,
    recipe: Mapping[str, object],
    duration: float | None = None,
    progress: Callable[[Array], None] | None = None,
) -> None:
    if request.options.sea_file:
        recipe = {"source": Path(request.options.sea_file).name, **recipe}
    time = request.sea.time
    wc.io.write_record(
        path,
        record,
        dt=request.dt,
        duration=duration,
        names=request.channels.labels(),
        unit=[channel.response.unit for channel in request.channels],
        start=time if isinstance(time, datetime.datetime) else None,
        metadata=recipe,
        progress=progress,
    )


def results(request: Request, record: MadeRecord) -> Results:
    """What is printed. The statistics are the first channel's, and a table has any others'."""
    if request.series is None:
        target_hm0 = request.sea.hm0
        sea_periods = periods(request.sea)
    else:
        target_hm0 = _series_spans.overall_hm0(request.series, record.samples * request.dt)
        sea_periods = {}
    physics = {key: value for key, value in request.settings.items() if key in ("order", "current")}
    statistics = record.observed.channels[0].statistics()
    achieved_hm0 = statistics.pop("hm0")
    printed: Results = {
        "sea": request.title(),
        "method": record.method,
        "samples": record.samples,
        "dt": request.dt,
        **physics,
        "target_hm0": target_hm0,
        "achieved_hm0": achieved_hm0,
        **sea_periods,
        **statistics,
        "seed": request.settings["seed"],
        "output": request.options.output,
        **record.simulator_settings,
    }
    if len(request.channels) > 1:
        printed["channels"] = _channel_table(request, record)
    return printed


def _channel_table(request: Request, record: MadeRecord) -> pd.DataFrame:
    import pandas as pd

    rows = [
        {"response": response.name, "unit": response.unit, "x": x, "y": y, **running.statistics()}
        for (x, y, response), running in zip(
            request.channels, record.observed.channels, strict=True
        )
    ]
    return pd.DataFrame(rows).rename_axis("channel")


def draw(request: Request, record: MadeRecord, path: str) -> None:
    response = request.first_response
    quantity = response.name.split()[0].capitalize()
    title = f"{request.title()}, seed {request.settings['seed']}"
    if len(request.channels) > 1:
        title += f"; {request.channels.labels()[0]}"
    if record.observed.outline is not None:
        from wavecore.plot import _histories

        _histories.overview(record.observed.outline.spans(), quantity, response.unit, title, path)
        return
    has_the_seas_spectrum = request.series is None and response.name == "elevation"
    wc.plot.record(
        np.concatenate(record.observed.blocks),
        dt=request.dt,
        sea=request.sea if has_the_seas_spectrum else None,
        name=quantity,
        unit=response.unit,
        title=title,
        path=path,
    )
