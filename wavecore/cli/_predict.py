"""wavecore predict"""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click

import wavecore as wc
from wavecore.cli import _channel_options, _options, _output, _sea

Place = tuple[str, tuple[float, float]]
_MOST_ROWS = 21  # leads of each target that are printed
_EXPLAINED = """\
Errors are RMS over the target's standard deviation: 0 is perfect, and 1 no better than the mean.
  error           the predictor's, on the part of the record that it was not fitted to
  expected        what the predictor expected that error to be
  skill           1 - error²/2, as in papers on buoy arrays; forecasting the mean scores 0.5
  fft             the error of shifting one sensor's Fourier phases
  autoregressive  the error of extrapolating the target's own past"""
_WITH_LOAD = ("load", "live", "refit", "save", "export", "as_json")


def _place(option: str, text: str) -> Place:
    name, _, position = text.rpartition("=")
    values = _options.numbers(option, position)
    if len(values) > 2:
        raise click.UsageError(f"{option} takes X,Y or COLUMN=X,Y, got {text!r}")
    return name, (values[0], values[1] if values[1:] else 0.0)


def _match(read: Any, sensors: list[Place], targets: list[Place], scored: bool) -> tuple[Any, Any]:
    """The sensors' records and the targets'. Unnamed places take the columns in order."""
    rows, names = read.elevation.reshape(len(read.names), -1), list(read.names)
    listing = f"the probes are {', '.join(map(repr, names))}"
    for name, _ in (*sensors, *targets):
        if name and names.count(name) != 1:
            raise ValueError(f"there is no single probe {name!r}; {listing}")
    free = [i for i, name in enumerate(names) if name not in dict([*sensors, *targets])]
    places, unnamed = [place for _, place in sensors], sum(not name for name, _ in sensors)
    apart = sum(not name and place not in places for name, place in targets)
    own = len(free) == unnamed + apart
    if (unnamed and not own and len(free) != unnamed) or (scored and apart and not own):
        raise ValueError(
            f"{len(sensors)} sensor(s) and {len(targets)} target(s) do not match the file: "
            f"{listing}; name each, as in --sensor COLUMN=0,0 --target COLUMN=200,0"
        )
    chosen = [names.index(name) if name else free.pop(0) for name, _ in sensors]
    if not scored:
        return rows[chosen], None
    aims = [
        names.index(name)
        if name
        else chosen[places.index(place)]
        if place in places
        else free.pop(0)
        for name, place in targets
    ]
    return rows[chosen], rows[aims]


def _check(record: str | None, given: dict[str, Any]) -> None:
    live, known, kept = given["live"], _sea.is_described(given), given["save"] or given["export"]
    if given["load"]:
        others = [name for name in (*given, "record", "output", "plot") if name not in _WITH_LOAD]
        _options.refuse("is settled by the predictor that --load names", *others)
        if not (live or kept):
            raise click.UsageError("--load goes with --live, --save or --export")
    elif given["horizon"] is None:
        raise click.UsageError("Missing option '--horizon'.")
    elif bool(record) == known or (known and not ((live or kept) and given["dt"] is not None)):
        raise click.UsageError("give a RECORD, or else --live with a sea and --dt")
    if record and (given["spreading"] or given["high"] < math.inf):
        raise click.UsageError("--spreading and --high describe a known sea, not a RECORD")
    if record:
        _options.refuse(
            "describes a known sea, not a RECORD", "noise", "at", "directional", "station", "near"
        )
    else:
        _options.refuse("is for a RECORD", "learn", "time", "gaps")
    if live or not record:
        _options.refuse("is for a back-test, not for --live", "train", "output", "plot")
    if not live:
        _options.refuse("goes with --live", "refit")
    if given["refit"] is not None and (given["learn"] or not given["refit"] > 0):
        raise click.UsageError("--refit must be positive, and would undo --learn")
    if given["export"] and (
        given["order"] == "3" or Path(given["export"]).suffix not in (".csv", ".mat")
    ):
        raise click.UsageError("--export takes a .csv or .mat file, and a predictor of order 1")


def _keywords(record: str | None, given: dict[str, Any]) -> tuple[dict[str, Any], Any, Any]:
    """Those of Predictor and of its fit, with the sensors and the targets."""
    sensors = [_place("--sensor", text) for text in given["sensor"] or ["0,0"]]
    targets = [_place("--target", text) for text in given["target"]] or sensors[:1]
    aims, responses = (
        [place for _, place in targets],
        _channel_options.responses(given | {"record": record}),
    )
    setup: dict[str, Any] = {"sensors": [place for _, place in sensors], "depth": given["depth"]}
    setup |= {"horizon": given["horizon"], "order": int(given["order"])}
    setup |= {"target": aims if len(aims) > 1 else aims[0]}
    setup |= {"response": responses if len(responses) > 1 else responses[0]}
    if measures := _channel_options.measures(given["measures"]):
        setup["measures"] = measures if len(measures) > 1 else measures[0]
    return setup | _options.current(given), sensors, targets


def _from_record(record: str, given: dict[str, Any]) -> tuple[wc.Predictor, Any]:
    """The predictor, and its trial unless it is to run live."""
    import numpy as np

    from wavecore.prediction import _backtest

    (setup, sensors, targets), scored = (
        _keywords(record, given),
        given["learn"] or not given["live"],
    )
    read = wc.io.read_record(record, **_options.record_options(given))
    readings, observed = _match(read, sensors, targets, scored)
    setup |= {"dt": read.dt, "direction": given["direction"]}
    if scored:
        if isinstance(setup["response"], list):
            raise click.UsageError("a target's column records one --response; run once for each")
        shared = any(np.array_equal(a, b, equal_nan=True) for a in observed for b in readings)
        if shared and setup["response"].name != "elevation" and not given["measures"]:
            raise ValueError(
                f"{setup['response'].name} must be compared with a record of its own; name that "
                "column, as in --target COLUMN=0,0"
            )
        observed = observed if len(targets) > 1 else observed[0]
    trial = None
    if not given["live"]:
        trial = _backtest.trial(readings, observed, given["train"], given["learn"], setup)
        if not (given["save"] or given["export"]):
            return trial.predictor, trial
    return wc.Predictor.fit(readings, observed=observed if given["learn"] else None, **setup), trial


def _for_known_sea(given: dict[str, Any]) -> wc.Predictor:
    setup, sensors, targets = _keywords(None, given)
    if name := next((name for name, _ in (*sensors, *targets) if name), None):
        raise click.UsageError(f"{name!r} names a column, but there is no RECORD")
    noise = _options.numbers("--noise", given["noise"])
    setup |= {"dt": given["dt"], "noise": noise if len(noise) > 1 else noise[0]}
    return wc.Predictor(_sea.spectrum(given), **setup)


def _report(trial: Any, title: str, output: str | None, plot: str | None, as_json: bool) -> None:
    table = trial.table
    if output:
        _output.write_table(output, table)
    if plot:
        from wavecore.plot import _forecasts

        with _output.drawing():
            _forecasts.with_records(trial, title, plot)
    leads = trial.predictor.lead
    some = leads[:: -math.ceil(leads.size / _MOST_ROWS)]
    shown = table if as_json else table[table.index.get_level_values("lead").isin(some)]
    _output.show(
        {**table.attrs, "scores": shown} | ({} if as_json else {"note": _EXPLAINED}), as_json
    )


@_options.command("predict")
@click.argument("record", required=False)
@click.option("--sensor", multiple=True, metavar="[COLUMN=]X,Y", help="Repeat for each [0,0].")
@click.option(
    "--measures",
    multiple=True,
    metavar="NAME[@Z]",
    help="What the sensors read, such as pressure@-9: one for all, or one for each [elevation].",
)
@click.option(
    "--target",
    multiple=True,
    metavar="[COLUMN=]X,Y",
    help="Where to forecast; repeat for several [at the first sensor].",
)
@click.option("--horizon", type=_options.DURATION, help="How far ahead, such as 5s [required].")
@click.option(
    "--order", type=click.Choice(["1", "3"]), default="1", help="3 is for steep seas [1]."
)
@click.option("--current", metavar="U[,V]", help="In m/s, past the sensors [fitted, or 0].")
@click.option(
    "--train", type=float, default=1 / 3, help="The share of a back-test to fit on [1/3]."
)
@click.option("--learn", is_flag=True, help="Let the fit see the target's own record.")
@click.option(
    "--noise",
    metavar="NUMBERS",
    default="0.01",
    help="Each sensor's error, for a known sea [0.01].",
)
@click.option("--live", is_flag=True, help="A line of samples in, a line of forecasts out.")
@click.option("--refit", type=_options.DURATION, help="With --live, fit again this often [never].")
@click.option("--load", metavar="FILE", help="A saved predictor, in place of a RECORD or a sea.")
@click.option("--save", metavar="FILE", help="Save the predictor; with --live, when input ends.")
@click.option("--export", metavar="FILE", help="Save the linear filter's weights: .csv or .mat.")
@_options.responses
@_sea.options
@_options.output("Save the back-test's table as CSV.")
@_options.results
@_options.record
def command(
    record: str | None, output: str | None, plot: str | None, as_json: bool, **given: Any
) -> None:
    """Back-test the predictor on a RECORD, or run it live on stdin.

    A back-test gives RMS error over standard deviation at each lead, beside the FFT method and an
    autoregression. A predictor that runs live or is saved is fitted to all of RECORD, or built for
    a known sea and --dt. Each line of live output has the leads 0, dt, ... horizon of each target.

    \b
    Example:
      wavecore predict basin.csv --sensor fore=0,0 --target aft=3.75,0 --horizon 2s --save p.npz
      wavecore predict --live --load p.npz --refit 10min < samples.txt
    """
    _check(record, given)
    _output.csv_only(output)
    inputs = record, given["spectrum"], *_options.response_files(given)
    _output.begin(inputs=inputs, output=output, plot=plot, more=(given["save"], given["export"]))
    if record:
        predictor, trial = _from_record(record, given)
    else:
        predictor = wc.Predictor.load(given["load"]) if given["load"] else _for_known_sea(given)
    if given["export"]:
        predictor.export(given["export"])
    if given["live"]:
        from wavecore.cli import _live

        _live.run(predictor, as_json, given["refit"])
    if given["save"]:
        predictor.save(given["save"])
    if record and trial:
        _report(trial, Path(record).name, output, plot, as_json)
    elif not given["live"]:
        _output.show(
            {"memory": predictor.memory, "useful_horizon": predictor.useful_horizon}, as_json
        )
