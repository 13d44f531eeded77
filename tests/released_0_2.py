"""Calls and objects whose results under release 0.2.0 are kept in tests/stored/0.2.0."""

import numpy as np

import wavecore as wc

S, R = wc.spectra, wc.responses
SEA = S.jonswap(hs=5, tp=11)
SPREAD = SEA.spread(S.cos2s(10), direction=30)
CROSSING = SPREAD + S.bretschneider(hs=1.5, tp=16).spread(S.donelan_banner(), direction=-60)
BANDED = SEA.band(high=0.4)
STORM = wc.SpectrumSeries.from_table([0, 600, 1200], hs=[2, 5, 3], tp=[7, 10, 11])
FORCE = R.transfer([9e5, 6e5 + 2e5j, 1e5j], frequency=[0.02, 0.12, 0.9], name="force", unit="N")
SURGE = R.transfer(
    [[4e5j, 1e5, -4e5j, 1e5], [1e5j, 0, -1e5j, 0]],
    frequency=[0.01, 1.1],
    direction=[0, 90, 180, 270],
)
KINEMATICS = [
    None,
    R.velocity("x", z=-2),
    R.acceleration("z", z=-3),
    R.pressure(z=-4),
    R.slope("x"),
    2 * R.velocity("z", z=-1) - R.acceleration("x", z=-6),
]
STRETCHED = [
    R.velocity("x", z=1, stretching="wheeler"),
    R.acceleration("x", z=-3, stretching="wheeler"),
    R.pressure(z=0.5, stretching="vertical"),
    R.velocity("z", z=1.5, stretching="extrapolation"),
    3 * R.velocity("x", z=0.5, stretching="wheeler") + R.acceleration("x", z=-8),
]
RECORD = {"duration": 200, "dt": 0.5, "seed": 7, "depth": 60}
LONG_RECORD = RECORD | {"duration": 1200}  # enough harmonics for the low-rank second order
PLACES = {"x": [0, 50], "y": [0, 20]}
CURRENT = (0.6, 0.2)
TAIL = {"amplitudes": "rayleigh", "sampling": "tail"}
TIMES = np.arange(200) * 0.3
STREAM = {"dt": 0.5, "seed": 7, "depth": 60}


def drag_and_inertia(velocity, acceleration):
    return 1e3 * velocity * np.abs(velocity) + 5e3 * acceleration


STUDIES = {
    "second_order": (SEA, LONG_RECORD | {"order": 2, "cutoff": 0.3, "fatigue": 3}),
    "short_crested": (SPREAD, RECORD | PLACES | {"order": 2, "peaks": "interpolated"}),
    "stretched": (BANDED, RECORD | {"response": STRETCHED[:2], "combine": drag_and_inertia}),
    "current": (SPREAD, RECORD | {"current": CURRENT, "response": [FORCE, SURGE], "x": 30}),
    "tail": (SPREAD, RECORD | TAIL | {"order": 2, "steer": R.velocity("y", z=-1)}),
    "tail_of_states": (
        {"hs": [2, 4], "tp": [7, 9], "direction": [30, 50], "hours": [100, 10]},
        RECORD | TAIL | {"independent": True, "response": FORCE, "statistic": np.ptp},
    ),
}


def study(name, **more):
    sea, settings = STUDIES[name]
    return wc.monte_carlo(sea, realizations=8, **settings, **more)


def field(sea=CROSSING, **more):
    return wc.WaveField.from_spectrum(sea, components=120, seed=7, depth=60, **more)


def wheeler_stream():
    return wc.stream(BANDED, order=2, response=STRETCHED, x=[0, 25], ramp=20, **STREAM)


def stretched_stream():
    return wc.stream(BANDED, order=2, response=STRETCHED[2:4], x=25, ramp=20, **STREAM | {"dt": 1})


def stream_on_a_current():
    return wc.stream(SPREAD, current=CURRENT, response=[None, SURGE], realization=3, **STREAM)


def stretched_changing_stream():
    return wc.stream(STORM, response=STRETCHED[2:4], **STREAM)


def ends_of(stream):
    """Samples in the ramp, and later ones."""
    return np.concatenate([stream.read(0, 100), stream.read(2000, 200)], axis=-1)


def gauges(response=None):
    record = {"duration": 1500, "dt": 0.5, "seed": 7, "depth": 100}
    return wc.synthesize(SEA, x=[0, 30, 100], response=response, **record)


GAUGE = {"dt": 0.5, "sensors": [(0, 0)], "target": (100, 0), "horizon": 4, "depth": 100}
ARRAY = GAUGE | {"sensors": [(0, 0), (30, 0)], "memory": 40}
SHORT = GAUGE | {"memory": 60}


def known_sea_predictor():
    return wc.Predictor(SPREAD, current=CURRENT, response=[FORCE, R.velocity(z=-2)], **ARRAY)


def fitted_predictor():
    return wc.Predictor.fit(gauges()[:2, :2000], **ARRAY)


def learned_predictor():
    first, _, target = gauges()[:, :2000]
    return wc.Predictor.fit(first, observed=target, **SHORT)


def third_order_predictor():
    return wc.Predictor.fit(gauges()[0, :2000], order=3, **SHORT)


# Each predictor, and how many of the gauges it reads.
PREDICTORS = {
    "known_sea": (known_sea_predictor, 2),
    "fitted": (fitted_predictor, 2),
    "learned": (learned_predictor, 1),
    "third_order": (third_order_predictor, 1),
}


def fed(predictor, sensors, start, stop):
    """The forecasts, (values, steps), of the gauges' samples from `start` to `stop`."""
    samples = gauges()[:sensors, start:stop].T
    return np.array([predictor.update(sample).ravel() for sample in samples]).T


def in_use(name):
    """A predictor as it was saved and pickled: part of the way through a record."""
    make, sensors = PREDICTORS[name]
    predictor = make()
    fed(predictor, sensors, 2000, 2300)
    return predictor


def carried_on(predictor, name):
    return fed(predictor, PREDICTORS[name][1], 2300, 2400)


def record(sea, **settings):
    return lambda: wc.synthesize(sea, **RECORD | settings)


CALLS = {
    "long_crested": record(SEA, order=2, duration=1200, response=KINEMATICS[:4], x=40),
    "few_waves": record(SEA, order=2, response=KINEMATICS, cutoff=0.25, realizations=[3]),
    "short_crested": record(CROSSING, order=2, response=KINEMATICS, **PLACES),
    "short_crested_elevation": record(SPREAD, order=2, amplitudes="rayleigh", ramp=30),
    "stretched": record(BANDED, response=STRETCHED, **PLACES),
    "stretched_second_order": record(SPREAD.band(high=0.4), order=2, response=STRETCHED),
    "current": record(SPREAD, current=CURRENT, response=[*KINEMATICS, SURGE], **PLACES),
    "current_second_order": record(SEA, current=CURRENT, order=2, response=KINEMATICS, x=20),
    "heading_table": record(CROSSING, response=[SURGE, FORCE * R.slope("y")], x=15),
    "tail": record(SEA, realizations=7, **TAIL),
    "tail_stretched": record(BANDED, response=STRETCHED[:2], realizations=3, steer=1, **TAIL),
    "field": lambda: field().response(KINEMATICS, TIMES, 10, 20, order=2),
    "field_stretched": lambda: field(BANDED).response(STRETCHED, TIMES, 2 * TIMES, order=2),
    "field_on_a_current": lambda: field(current=CURRENT).elevation(TIMES, 30, ramp=10),
    "design_wave": lambda: wc.design_wave(SEA, crest=5, at=30, **RECORD).elevation(TIMES, order=2),
    "wheeler_stream": lambda: ends_of(wheeler_stream()),
    "stretched_stream": lambda: ends_of(stretched_stream()),
    "stream_on_a_current": lambda: ends_of(stream_on_a_current()),
    "stretched_changing_stream": lambda: ends_of(stretched_changing_stream()),
    "propagated": lambda: wc.propagate(gauges()[0, :600], dt=0.5, distance=200, order=3),
}
CALLS |= {f"study_{name}": lambda name=name: study(name).to_numpy().T for name in STUDIES}
CALLS |= {
    f"forecast_{name}": lambda name=name: carried_on(in_use(name), name) for name in PREDICTORS
}
