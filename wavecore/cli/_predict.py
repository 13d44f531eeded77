"""wavecore predict"""

from __future__ import annotations

import math
import re
import sys
from pathlib import Path
from typing import Any

import click

import wavecore as wc
from wavecore.cli import _channel_options, _options, _output, _sea

_LONGEST_LINE = 2**16


def _place(option: str, text: str) -> tuple[str, tuple[float, float]]:
    name, _, position = text.rpartition("=")
    values = _options.numbers(option, position)
    if len(values) > 2:
        raise click.UsageError(f"{option} takes X,Y or COLUMN=X,Y, got {text!r}")
    return name, (values[0], values[1] if values[1:] else 0.0)


def _match(read: Any, sensors: list[Any], target: Any, needs_target: bool) -> tuple[Any, Any]:
    """The sensors' records and the target's. Unnamed places take the columns in order."""
    rows, names = read.elevation.reshape(len(read.names), -1), list(read.names)
    listing = f"the probes are {', '.join(map(repr, names))}"
    for name, _ in (*sensors, target):
        if name and names.count(name) != 1:
            raise ValueError(f"there is no single probe {name!r}; {listing}")
    free = [i for i, name in enumerate(names) if name not in dict([*sensors, target])]
    unnamed = sum(not name for name, _ in sensors)
    shared = [i for i, (_, place) in enumerate(sensors) if place == target[1]]
    own = not target[0] and len(free) == unnamed + 1 and not shared
    if (unnamed and len(free) != unnamed + own) or (
        needs_target and not (target[0] or own or shared)
    ):
        raise ValueError(
            f"{len(sensors)} sensor(s) and a target do not match the file: {listing}; "
            "name each, as in --sensor COLUMN=0,0 --target COLUMN=200,0"
        )
    chosen = [names.index(name) if name else free.pop(0) for name, _ in sensors]
    aim = (
        names.index(target[0])
        if target[0]
        else free[0]
        if own
        else next((chosen[i] for i in shared), None)
    )
    return rows[chosen], None if aim is None else rows[aim]


def _live(predictor: wc.Predictor, sensors: int, as_json: bool) -> None:
    from wavecore._support import checks

    _output.release_warnings()
    for number, line in enumerate(iter(lambda: sys.stdin.readline(_LONGEST_LINE), ""), start=1):
        if len(line) == _LONGEST_LINE:
            raise ValueError(f"line {number} is over the limit of {_LONGEST_LINE} characters")
        cells = re.split(r"\s*[,;]\s*|\s+", line.strip().lstrip("\ufeff"))
        try:
            sample = (
                [float(cell or "nan") for cell in cells] if line.strip() else [math.nan] * sensors
            )
        except ValueError:
            sample = []
        if len(sample) != sensors:
            problem = f"line {number}, {line.strip()[:40]!r}, is not {sensors} number(s)"
            if number == 1:
                raise ValueError(f"{problem}, one for each sensor")
            checks.warn(f"{problem}; it is taken as a dropped sample")
            sample = [math.nan] * sensors
        text = ",".join([f"{value:.7g}" for value in predictor.update(sample).tolist()])
        if as_json:
            std = ",".join([f"{value:.4g}" for value in predictor.std.tolist()])
            degraded = str(predictor.degraded).lower()
            text = f'{{"forecast":[{text}],"std":[{std}],"degraded":{degraded}}}'
        sys.stdout.write(text + "\n")
        sys.stdout.flush()
        _output.release_warnings()


@_options.command("predict")
@click.argument("record", required=False)
@click.option("--sensor", multiple=True, metavar="[COLUMN=]X,Y", help="Repeat for each [0,0].")
@click.option(
    "--target",
    multiple=True,
    metavar="[COLUMN=]X,Y",
    help="Where to forecast [at the first sensor].",
)
@click.option("--horizon", type=_options.DURATION, required=True, help="How far ahead, such as 5s.")
@click.option(
    "--train", type=float, default=1 / 3, help="The share of a back-test to fit on [1/3]."
)
@click.option("--learn", is_flag=True, help="Let the fit see the target's own record.")
@click.option("--live", is_flag=True, help="A line of samples in, a line of forecasts out.")
@click.option("--noise", type=float, default=0.01, help="Sensor error, for a known sea [0.01].")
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
    autoregression. With --live the predictor is fitted to all of RECORD, or built for a known sea
    and --dt; each line of output has the leads 0, dt, ... horizon.

    \b
    Example:
      wavecore predict basin.csv --sensor fore=0,0 --target aft=3.75,0 --depth 3.6 --horizon 2s
      wavecore predict --live --hs 2 --tp 8 --dt 0.25 --target 100,0 --horizon 10s < samples.txt
    """
    import numpy as np

    live, known = given["live"], _sea.is_described(given)
    if bool(record) == known or (known and not (live and given["dt"] is not None)):
        raise click.UsageError("give a RECORD, or else --live with a sea and --dt")
    if record and (given["spreading"] or given["high"] < math.inf):
        raise click.UsageError("--spreading and --high describe a known sea, not a RECORD")
    if live and (output or plot):
        raise click.UsageError("--output and --plot are for a back-test, not for --live")
    if len(given["target"]) > 1:
        raise click.UsageError(f"--target is given {len(given['target'])} times; run once for each")
    if record:
        _options.refuse("describes a known sea, not a RECORD", "noise", "at", "directional")
    else:
        _options.refuse("is for a RECORD", "learn", "time", "gaps")
    if live:
        _options.refuse("is for a back-test, not for --live", "train")
    _output.csv_only(output)
    _output.begin(inputs=(record, *_options.response_files(given)), output=output, plot=plot)
    sensors = [_place("--sensor", text) for text in given["sensor"] or ["0,0"]]
    target = _place("--target", given["target"][0]) if given["target"] else sensors[0]
    setup: dict[str, Any] = {"sensors": [place for _, place in sensors], "target": target[1]}
    setup |= {"horizon": given["horizon"], "depth": given["depth"]}
    response, *more = _channel_options.responses(given | {"record": record})
    if more:
        raise click.UsageError(f"--response gives {1 + len(more)} responses; run once for each")
    setup["response"] = response
    if record is None:
        if name := next((name for name, _ in (*sensors, target) if name), None):
            raise click.UsageError(f"{name!r} names a column, but there is no RECORD")
        predictor = wc.Predictor(
            _sea.spectrum(given), dt=given["dt"], noise=given["noise"], **setup
        )
        return _live(predictor, len(sensors), as_json)
    read = _options.read_record(record, given)
    readings, observed = _match(read, sensors, target, given["learn"] or not live)
    compared = response.name != "elevation" and (given["learn"] or not live)
    if compared and any(np.array_equal(observed, row, equal_nan=True) for row in readings):
        raise ValueError(
            f"{response.name} must be compared with a record of its own; name that column, as "
            "in --target COLUMN=0,0"
        )
    setup |= {"dt": read.dt, "direction": given["direction"]}
    if live:
        predictor = wc.Predictor.fit(
            readings, observed=observed if given["learn"] else None, **setup
        )
        return _live(predictor, len(sensors), as_json)
    table = wc.prediction.backtest(
        readings, observed, train=given["train"], learn=given["learn"], **setup
    )
    if output:
        _output.write_table(output, table)
    if plot:
        with _output.drawing():
            wc.plot.backtest(table, title=Path(record).name, path=plot)
    shown = table if as_json else table.iloc[:: -math.ceil(len(table) / 21)].iloc[::-1]
    _output.show({**table.attrs, "scores": shown}, as_json)
