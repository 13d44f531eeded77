"""The predictor's accuracy on synthetic and real records."""

import warnings

import numpy as np
from page import table

import wavecore as wc
from wavecore.prediction import backtest, score

HEADING = "Case", "Predictor", "Its own `std`", "FFT", "Autoregression"
COLUMNS = ["error", "expected", "fft", "autoregressive"]


def synthetic():
    sea = wc.spectra.pierson_moskowitz(wind_speed=12, g=9.81).band(high=0.5)
    for x, horizon in ((50, 5), (200, 20), (200, 30), (0, 5)):
        record, truth = wc.synthesize(sea, duration=10800, dt=0.25, seed=1, x=[0, x])
        record += np.random.default_rng(1).normal(0, 0.01 * record.std(), record.size)
        setup = {"dt": 0.25, "sensors": [(0, 0)], "target": (x, 0), "horizon": horizon}
        known, lead, split = wc.Predictor(sea, **setup), 4 * horizon, record.size // 3
        error = score(known.run(record)[-1, split:-lead], truth[split + lead :]).error
        fitted = backtest(record, truth, **setup).iloc[-1]
        name = f"{x} m, {horizon} s ahead"
        yield f"{name}, known spectrum", error, known.std[-1] / truth.std(), fitted["fft"], ""
        if horizon == 20:
            yield f"{name}, fitted", *fitted[COLUMNS[:3]], ""


def real(data):
    basin = wc.io.read_record(data / "arrays/marin_basin.csv")
    setup = {"dt": basin.dt, "sensors": [(0, 0)], "target": (3.75, 0), "horizon": 2, "depth": 3.6}
    yield "MARIN basin, 3.75 m, 2 s ahead", backtest(*basin.elevation, **setup)
    yield "the same with `observed`", backtest(*basin.elevation, learn=True, **setup)
    eta = wc.io.read_record(data / "arrays/swift_buoys.csv").elevation
    setup = {"sensors": [(72.2, 178.5), (15.4, 86.3), (102.1, 60.7)], "target": (240.2, 7.6)}
    yield (
        "SWIFT buoys, three to a fourth, 5 s",
        backtest(eta[:3], eta[3], dt=0.2, horizon=5, depth=95, **setup),
    )
    eta = np.concatenate(
        [wc.io.read_record(p).elevation for p in sorted(data.glob("records/*.raw"))]
    )
    setup = {"dt": 1 / 1.28, "sensors": [(0, 0)], "target": (0, 0), "horizon": 3.1}
    yield "two Datawell records joined, same point, 3.1 s", backtest(eta, eta, **setup)


def steep(data):
    x = np.array([0, 2.04, 4.063, 11.743])
    for run, name in ((113, "mild"), (117, "steep"), (123, "reflected")):
        eta = wc.io.read_record(data / f"arrays/flume_{run}.csv").elevation
        for gauges, label in (([0], "gauge 1"), ([2], "gauge 3"), ([0, 1, 2], "gauges 1–3")):
            setup = {"sensors": [(at, 0) for at in x[gauges]], "target": (x[3], 0), "depth": 1.1}
            found = [
                backtest(eta[gauges], eta[7], dt=1 / 16, horizon=3, order=order, **setup).iloc[-1]
                for order in ((1,) if run == 123 else (1, 3))
            ]
            figures = [row[column] for row in found for column in COLUMNS[:2]]
            yield f"Run {run}, {name}, from {label}", *figures, *[""] * (4 - len(figures))
    motions = np.loadtxt(data / "arrays/swift_motions.csv", delimiter=",", skiprows=1)
    buoys, places = motions.T[1:].reshape(4, 4, -1), [(72.2, 178.5), (15.4, 86.3), (102.1, 60.7)]
    setup = {"dt": 0.2, "target": (240.2, 7.6), "horizon": 5, "depth": 95}
    measures = [None, *(wc.responses.velocity(axis) for axis in "xyz")]
    for first, who in ((2, "one buoy"), (0, "three buoys")):
        for count, what in ((1, "heave"), (4, "heave and velocities")):
            given = {"sensors": np.repeat(places[first:], count, 0)}
            given["measures"] = measures[:count] * (3 - first)
            records = buoys[first:3, :count].reshape(-1, buoys.shape[-1])
            last = backtest(records, buoys[3, 0], **given, **setup).iloc[-1]
            yield f"SWIFT, {who}, {what}", *last[COLUMNS[:2]], "", ""


def main(data):
    table("Synthetic seas", HEADING, synthetic())
    if data:
        rows = [(name, *found.iloc[-1][[*COLUMNS, "skill"]]) for name, found in real(data)]
        table("Real records", (*HEADING, "Skill"), rows)
        heading = "Case", "Order 1", "Its `std`", "Order 3", "Its `std`"
        with warnings.catch_warnings(action="ignore", category=wc.WaveWarning):
            table("Steep seas and real sensors", heading, steep(data))
