"""wavecore predict"""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, NotRequired, TypedDict

import click

import wavecore as wc
from wavecore.cli import _parsing, _predict_options, _printing, _probes, _saving
from wavecore.cli._command import command
from wavecore.cli._predict_options import PredictOptions
from wavecore.cli._probes import Layout, Position
from wavecore.cli._shared import water
from wavecore.cli._shared.responses import measured

if TYPE_CHECKING:
    from wavecore._support.types import Array
    from wavecore.prediction._backtest import Trial

_MOST_LEADS = 21  # that are printed for each target
_SCORES_EXPLAINED = """\
Errors are RMS over the target's standard deviation: 0 is perfect, and 1 no better than the mean.
  error           the predictor's, on the part of the record that it was not fitted to
  expected        what the predictor expected that error to be
  skill           1 - error²/2, as in papers on buoy arrays; forecasting the mean scores 0.5
  fft             the error of shifting one sensor's Fourier phases
  autoregressive  the error of extrapolating the target's own past"""


class _Setup(TypedDict):
    """The keywords that `Predictor`, its `fit` and a back-test share, but for `dt`."""

    sensors: list[Position]
    target: Position | list[Position]
    horizon: float
    depth: float
    order: Literal[1, 3]
    response: wc.responses.Response | list[wc.responses.Response]
    measures: NotRequired[wc.responses.Response | list[wc.responses.Response]]
    current: NotRequired[list[float]]


class _Measurements(NamedTuple):
    """A record, shared out among the sensors and the targets."""

    setup: _Setup
    dt: float
    readings: Array
    """(sensors, times)"""
    observed: Array | None
    """The targets' own records, if a back-test or --learn needs them."""


@command("predict", PredictOptions)
def predict(options: PredictOptions) -> None:
    """Back-test the predictor on a RECORD, or run it live on stdin.

    A back-test gives RMS error over standard deviation at each lead, beside the FFT method and an
    autoregression. A predictor that runs live or is saved is fitted to all of RECORD, or built for
    a known sea and --dt. Each line of live output has the leads 0, dt, ... horizon of each target.

    \b
    Example:
      wavecore predict basin.csv --sensor fore=0,0 --target aft=3.75,0 --horizon 2s --save p.npz
      wavecore predict --live --load p.npz --refit 10min < samples.txt
    """
    deployment = options.deployment
    _predict_options.check(options)
    _saving.require_csv(options.output)
    _saving.begin(
        inputs=[options.path, options.sea.file, *options.responses.files()],
        output=options.output,
        plot=options.results.plot,
        other_outputs=[deployment.save, deployment.export],
    )
    if options.path:
        _run_on_record(options.path, options)
        return
    predictor = wc.Predictor.load(deployment.load) if deployment.load else _for_known_sea(options)
    _deploy(predictor, options)
    if not deployment.live:
        results = {"memory": predictor.memory, "useful_horizon": predictor.useful_horizon}
        _printing.show(results, options.results.as_json)


def _setup(options: PredictOptions, layout: Layout) -> _Setup:
    reads_another_file = options.path or options.sea.file
    reading = None if reads_another_file else options.record.reading
    responses = options.responses.responses(reading, options.sea.depth)
    setup: _Setup = {
        "sensors": layout.sensor_positions(),
        "target": _parsing.one_or_list(layout.target_positions()),
        "horizon": options.required_horizon(),
        "depth": options.sea.depth,
        "order": 3 if options.order == "3" else 1,
        "response": _parsing.one_or_list(responses),
    }
    if options.measures:
        setup["measures"] = _parsing.one_or_list(measured(options.measures))
    if options.current is not None:
        setup["current"] = water.current(options.current)
    return setup


def _for_known_sea(options: PredictOptions) -> wc.Predictor:
    layout = Layout.parse(options.sensors, options.targets)
    setup = _setup(options, layout)
    columns = layout.named_columns()
    if columns:
        raise click.UsageError(f"{columns[0]!r} names a column, but there is no RECORD")
    noise = _parsing.one_or_list(_parsing.numbers("--noise", options.noise))
    reads_responses = bool(options.responses.files())
    sea = options.sea.spectrum(options.record.reading, reads_responses=reads_responses)
    assert options.record.dt is not None  # The options' check asks for it with a known sea.
    return wc.Predictor(sea, dt=options.record.dt, noise=noise, **setup)


def _run_on_record(path: str, options: PredictOptions) -> None:
    measurements = _read(path, options)
    if not options.deployment.live:
        # The scores come first, so that a failure to fit or to save does not lose them.
        _report(_backtest(measurements, options), Path(path).name, options)
    if options.deployment.uses_predictor:
        predictor = wc.Predictor.fit(
            measurements.readings,
            dt=measurements.dt,
            observed=measurements.observed if options.learn else None,
            direction=options.sea.direction,
            **measurements.setup,
        )
        _deploy(predictor, options)


def _read(path: str, options: PredictOptions) -> _Measurements:
    layout = Layout.parse(options.sensors, options.targets)
    setup = _setup(options, layout)
    record = wc.io.read_record(path, **options.record.keywords())
    with_targets = options.learn or not options.deployment.live
    probes = _probes.match(layout, record.names, with_targets=with_targets)
    rows = record.elevation.reshape(len(record.names), -1)
    readings = rows[probes.of_sensors]
    if not with_targets:
        return _Measurements(setup, record.dt, readings, observed=None)
    observed = rows[probes.of_targets]
    _check_observed(setup, readings, observed)
    return _Measurements(setup, record.dt, readings, observed if len(observed) > 1 else observed[0])


def _check_observed(setup: _Setup, readings: Array, observed: Array) -> None:
    """Refuse to compare a response with a record of something else."""
    import numpy as np

    response = setup["response"]
    if isinstance(response, list):
        raise click.UsageError("a target's column records one --response; run once for each")
    if response.name == "elevation" or "measures" in setup:
        return
    for target in observed:
        if any(np.array_equal(target, gauge, equal_nan=True) for gauge in readings):
            raise ValueError(
                f"{response.name} must be compared with a record of its own; name that "
                "column, as in --target COLUMN=0,0"
            )


def _backtest(measurements: _Measurements, options: PredictOptions) -> Trial:
    """The table of `wavecore.prediction.backtest`, with the forecasts that its picture shows."""
    from wavecore.prediction._backtest import trial

    assert measurements.observed is not None
    keywords = {**measurements.setup, "dt": measurements.dt, "direction": options.sea.direction}
    return trial(
        measurements.readings, measurements.observed, options.train, options.learn, keywords
    )


def _deploy(predictor: wc.Predictor, options: PredictOptions) -> None:
    deployment = options.deployment
    if deployment.export:
        predictor.export(deployment.export)
    if deployment.live:
        from wavecore.cli import _live

        _live.run(predictor, as_json=options.results.as_json, refit_interval=deployment.refit)
    if deployment.save:
        predictor.save(deployment.save)


def _report(trial: Trial, title: str, options: PredictOptions) -> None:
    scores = trial.table
    if options.output:
        _saving.write_table(options.output, scores)
    if options.results.plot:
        with _saving.drawing():
            wc.plot.forecast(
                trial.predictor,
                trial.forecast,
                trial.observed,
                start=trial.time[0],
                table=scores,
                title=title,
                path=options.results.plot,
            )
    if options.results.as_json:
        _printing.show({**scores.attrs, "scores": scores}, as_json=True)
        return
    leads = trial.predictor.lead
    step = math.ceil(leads.size / _MOST_LEADS)
    printed_leads = leads[::-step]  # Counting back from the horizon keeps it among them.
    printed = scores[scores.index.get_level_values("lead").isin(printed_leads)]
    _printing.show({**scores.attrs, "scores": printed, "note": _SCORES_EXPLAINED}, as_json=False)
