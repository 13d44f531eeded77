"""The predictor and propagation."""

import itertools
import time

import numpy as np
import scipy.fft
import scipy.linalg

import wavecore as wc
from benchmarks.case import Case, Rival, bare_fftw, case, difference
from tests import oracles
from wavecore.prediction._filter.third_order import mean_frequency
from wavecore.prediction._predictor import forecaster_of

SEA = wc.spectra.pierson_moskowitz(wind_speed=12).band(high=0.5)
SETUP = {"dt": 0.25, "sensors": [(0, 0)], "target": (200, 0), "horizon": 29.75, "memory": 256}
HISTORY = 1024  # samples in that memory
LEADS = 120
BATCH = 1000  # steps that are timed together

FLUME_DISTANCE = 11.743
FLUME_LEADS = 49


def running():
    """A predictor with a whole history, and samples to feed it."""
    samples = wc.synthesize(SEA, duration=2500, dt=0.25, seed=1)
    predictor = wc.Predictor(SEA, **SETUP)
    predictor.reset(samples)
    return predictor, samples.tolist()


def bare_product(samples):
    """A matrix and a vector of the sizes that an update multiplies."""
    matrix = np.random.default_rng(1).normal(size=(LEADS, HISTORY))
    return matrix, np.array(samples[:HISTORY])


@case
def predictor_update():
    predictor, samples = running()
    matrix, vector = bare_product(samples)
    out = np.empty(LEADS)

    def update():
        for sample in samples[:BATCH]:
            predictor.update(sample, out=out)

    def product():
        for _ in range(BATCH):
            np.dot(matrix, vector, out=out)

    return Case(update, BATCH, "step", [Rival("NumPy matrix-vector", product, within=1.25)])


def latencies(steps=10**6):
    """The time in ns of each of many updates, and of as many bare products between them."""
    predictor, samples = running()
    matrix, vector = bare_product(samples)
    out = np.empty(LEADS)
    feed = itertools.cycle(samples)
    ours = np.empty(steps)
    bare = np.empty(steps)
    predictor.update(0.0)
    for first in range(0, steps, BATCH):
        for i in range(first, first + BATCH):
            sample = next(feed)
            start = time.perf_counter_ns()
            predictor.update(sample, out=out)
            ours[i] = time.perf_counter_ns() - start
        for i in range(first, first + BATCH):
            start = time.perf_counter_ns()
            np.dot(matrix, vector, out=out)
            bare[i] = time.perf_counter_ns() - start
    return ours, bare


@case
def predictor_build():
    matrix = scipy.linalg.toeplitz(0.9 ** np.arange(HISTORY))
    right_sides = np.random.default_rng(1).normal(size=(HISTORY, LEADS))

    def solve():
        factor = scipy.linalg.cho_factor(matrix, check_finite=False)
        return scipy.linalg.cho_solve(factor, right_sides, check_finite=False)

    rivals = [Rival("SciPy Cholesky", solve, within=1)]
    return Case(lambda: wc.Predictor(SEA, **SETUP), 1, "build", rivals)


@case
def propagate():
    samples = 2**16
    distance = np.linspace(10, 640, 64)
    record = wc.synthesize(SEA, duration=samples / 4, dt=0.25, seed=1)
    k = wc.wavenumber(np.fft.rfftfreq(samples, 0.25), 30)

    def script():
        shifted = scipy.fft.rfft(record) * np.exp(-1j * np.outer(distance, k))
        return scipy.fft.irfft(shifted, samples)

    return Case(
        lambda: wc.propagate(record, dt=0.25, distance=distance, depth=30),
        distance.size * samples,
        "sample",
        [
            Rival("NumPy + scipy.fft", script, 4, error=difference, tolerance=1e-10),
            bare_fftw(samples, distance.size),
        ],
    )


def steep_predictor():
    """A flume's steep sea, from one gauge to another 11.7 m on, 3 s ahead."""
    sea = wc.spectra.jonswap(hs=0.06, tp=1.12)
    samples = wc.synthesize(sea, duration=150, dt=1 / 16, seed=1, depth=1.1)
    places = {"sensors": [(0, 0)], "target": (FLUME_DISTANCE, 0)}
    predictor = wc.Predictor.fit(samples, dt=1 / 16, horizon=3, depth=1.1, order=3, **places)
    predictor.reset(samples)
    return predictor, samples.tolist()


@case
def steep_update():
    """The twin only marches, over the same modes and steps; the update also filters."""
    predictor, samples = steep_predictor()
    out = np.empty(FLUME_LEADS)
    feed = itertools.cycle(samples)
    predictor.update(samples[0])

    forecaster = forecaster_of(predictor)
    march = forecaster.design.march
    free = forecaster.corrector._free_at_source.copy()
    period = 1 / march.equation.frequency[1]
    mean = mean_frequency(predictor.sea)
    steps = len(march.legs[0].path.turns)

    def split_steps():
        return oracles.dysthe(free, period, mean, FLUME_DISTANCE, steps)

    twin = Rival("NumPy split steps", split_steps, 5)
    return Case(lambda: predictor.update(next(feed), out=out), 1, "step", [twin])


def steep_latencies(steps=20_000):
    predictor, samples = steep_predictor()
    out = np.empty(FLUME_LEADS)
    times = np.empty(steps)
    for i, sample in zip(range(steps), itertools.cycle(samples)):
        start = time.perf_counter_ns()
        predictor.update(sample, out=out)
        times[i] = time.perf_counter_ns() - start
    return times


@case
def fit_of_three_sensors():
    """The floor is one Cholesky factor of the most unknowns that a fit may have."""
    sea = wc.spectra.jonswap(hs=4, tp=10).spread(wc.spectra.mitsuyasu_spreading(60), direction=25)
    sensors = np.array([(0, 0), (30, 10), (10, -25)])
    history = wc.stream(sea, dt=0.25, seed=1, x=sensors[:, 0], y=sensors[:, 1]).read(0, 7000)
    history += 0.05 * np.random.default_rng(1).normal(size=history.shape)
    place = {"dt": 0.25, "sensors": sensors, "target": (100, 40), "horizon": 5}
    matrix = scipy.linalg.toeplitz(0.9 ** np.arange(3072) + 1e-3)
    floor = Rival("SciPy Cholesky", lambda: scipy.linalg.cho_factor(matrix, check_finite=False))
    return Case(lambda: wc.Predictor.fit(history, **place), 1, "fit", [floor])
