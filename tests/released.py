"""Calls whose results under release 0.1.0 are kept in tests/stored/numbers-0.1.0.npz."""

import numpy as np

import wavecore as wc

S, R = wc.spectra, wc.responses
SEA = S.jonswap(hs=4, tp=10)
SPREAD = SEA.spread(S.cos2s(10), direction=30)
CROSSING = SPREAD + S.bretschneider(hs=1.5, tp=16).spread(S.donelan_banner(), direction=-60)
STORM = wc.SpectrumSeries.from_table([0, 600, 1200], hs=[2, 5, 3], tp=[7, 10, 11])
FORCE = R.transfer([9e5, 6e5 + 2e5j, 1e5j], frequency=[0.02, 0.12, 0.9], name="force", unit="N")
EVERY_RESPONSE = [
    None,
    R.velocity("x", z=-2),
    R.acceleration("z", z=-3),
    R.pressure(z=-4),
    R.slope("y"),
    FORCE,
    R.transfer(np.tanh),
]
RECORD = {"duration": 200, "dt": 0.5, "seed": 7}
STUDY = RECORD | {"realizations": 12, "amplitudes": "rayleigh", "x": 40, "depth": 30}
PLACES = {"x": [0, 50], "y": [0, 20], "depth": 30}
GAUGES = {"dt": 0.5, "sensors": [(0, 0), (30, 0)], "target": (100, 0), "horizon": 5, "depth": 30}
TIMES = np.arange(400) * 0.3


def field():
    return wc.WaveField.from_spectrum(CROSSING, components=300, seed=7, depth=30)


def steady():
    return wc.stream(SPREAD, dt=1, seed=7, x=[0, 50], depth=30)


def changing():
    return wc.stream(STORM, dt=0.5, seed=7, x=40, depth=30, response=EVERY_RESPONSE)


def gauges():
    return wc.synthesize(SEA, duration=1500, dt=0.5, seed=7, x=[0, 30], depth=30)


def known_sea_forecast():
    predictor = wc.Predictor(SEA, response=R.velocity("z", z=-1), **GAUGES)
    return np.r_[predictor.run(gauges())[-1, -200:], predictor.std]


def fitted_forecast():
    predictor = wc.Predictor.fit(gauges()[0, :2000], **GAUGES | {"sensors": [(0, 0)]})
    return predictor.run(gauges()[0])[-1, -200:]


CALLS = {
    "record": lambda: wc.synthesize(SEA, realizations=[0, 5], amplitudes="rayleigh", **RECORD),
    "short_crested": lambda: wc.synthesize(CROSSING, **PLACES, **RECORD),
    "velocity": lambda: wc.synthesize(SPREAD, response=R.velocity("y", z=-5), **PLACES, **RECORD),
    "force": lambda: wc.synthesize(SEA, response=FORCE, x=25, **RECORD),
    "field": lambda: field().elevation(TIMES, 10, 20),
    "field_on_a_ship": lambda: field().response(R.pressure(z=-3), TIMES, 5 * TIMES),
    "steady_stream": lambda: steady().read(10**9, 400),
    "changing_stream": lambda: changing().read(1000, 400),
    "study": lambda: wc.monte_carlo(SPREAD, statistic=np.ptp, **STUDY).to_numpy(),
    "scatter": lambda: wc.monte_carlo({"hs": [2, 4], "tp": [7, 9]}, **STUDY).to_numpy(),
    "known_sea_forecast": known_sea_forecast,
    "fitted_forecast": fitted_forecast,
}
