"""The predictor and propagation."""

import itertools
import time

import numpy as np
import scipy.fft
import scipy.linalg

import wavecore as wc
from benchmarks.case import Case, Rival, bare_fftw, case, difference
from tests import oracles
from wavecore.prediction._steep import mean_frequency

SEA = wc.spectra.pierson_moskowitz(wind_speed=12).band(high=0.5)
SETUP = {"dt": 0.25, "sensors": [(0, 0)], "target": (200, 0), "horizon": 29.75, "memory": 256}


def running():
    """A predictor with 1,024 samples of history and 120 leads, and samples to feed it."""
    samples = wc.synthesize(SEA, duration=2500, dt=0.25, seed=1)
    predictor = wc.Predictor(SEA, **SETUP)
    predictor.reset(samples)
    return predictor, samples.tolist()


@case
def predictor_update():
    (predictor, samples), out = running(), np.empty(120)
    matrix, vector = np.random.default_rng(1).normal(size=(120, 1024)), np.array(samples[:1024])

    def update():
        for sample in samples[:1000]:
            predictor.update(sample, out=out)

    def product():
        for _ in range(1000):
            np.dot(matrix, vector, out=out)

    return Case(update, 1000, "step", [Rival("NumPy matrix-vector", product, within=1.25)])


def latencies(steps=10**6):
    """The time in ns of each of many updates, and of as many bare products between them."""
    (predictor, samples), out = running(), np.empty(120)
    matrix, vector = np.random.default_rng(1).normal(size=(120, 1024)), np.array(samples[:1024])
    ours, bare, feed = np.empty(steps), np.empty(steps), itertools.cycle(samples)
    predictor.update(0.0)
    for first in range(0, steps, 1000):
        for i in range(first, first + 1000):
            sample, start = next(feed), time.perf_counter_ns()
            predictor.update(sample, out=out)
            ours[i] = time.perf_counter_ns() - start
        for i in range(first, first + 1000):
            start = time.perf_counter_ns()
            np.dot(matrix, vector, out=out)
            bare[i] = time.perf_counter_ns() - start
    return ours, bare


@case
def predictor_build():
    rng = np.random.default_rng(1)
    matrix, sides = scipy.linalg.toeplitz(0.9 ** np.arange(1024)), rng.normal(size=(1024, 120))

    def solve():
        factor = scipy.linalg.cho_factor(matrix, check_finite=False)
        return scipy.linalg.cho_solve(factor, sides, check_finite=False)

    rivals = [Rival("SciPy Cholesky", solve, within=1)]
    return Case(lambda: wc.Predictor(SEA, **SETUP), 1, "build", rivals)


@case
def propagate():
    n, distance = 2**16, np.linspace(10, 640, 64)
    record = wc.synthesize(SEA, duration=n / 4, dt=0.25, seed=1)
    k = wc.wavenumber(np.fft.rfftfreq(n, 0.25), 30)

    def script():
        return scipy.fft.irfft(scipy.fft.rfft(record) * np.exp(-1j * np.outer(distance, k)), n)

    return Case(
        lambda: wc.propagate(record, dt=0.25, distance=distance, depth=30),
        64 * n,
        "sample",
        [
            Rival("NumPy + scipy.fft", script, 4, error=difference, tolerance=1e-10),
            bare_fftw(n, 64),
        ],
    )


def steep_predictor():
    """A flume's steep sea, from one gauge to another 11.7 m on, 3 s ahead."""
    sea = wc.spectra.jonswap(hs=0.06, tp=1.12)
    samples = wc.synthesize(sea, duration=150, dt=1 / 16, seed=1, depth=1.1)
    place = {"dt": 1 / 16, "sensors": [(0, 0)], "target": (11.743, 0), "horizon": 3, "depth": 1.1}
    predictor = wc.Predictor.fit(samples, order=3, **place)
    predictor.reset(samples)
    return predictor, samples.tolist()


@case
def steep_update():
    """The twin only marches, over the same modes and steps; the update also filters."""
    (predictor, samples), out = steep_predictor(), np.empty(49)
    predictor.update(samples[0])
    steep, feed = predictor._now.steep, itertools.cycle(samples)
    period, mean = 1 / steep.equation.frequency[1], mean_frequency(predictor.sea)
    given = steep._free.copy(), period, mean, 11.743, len(steep.paths[0].turns)
    twin = Rival("NumPy split steps", lambda: oracles.dysthe(*given), 5)
    return Case(lambda: predictor.update(next(feed), out=out), 1, "step", [twin])


def steep_latencies(steps=20_000):
    (predictor, samples), out, times = steep_predictor(), np.empty(49), np.empty(steps)
    for i, sample in zip(range(steps), itertools.cycle(samples)):
        start = time.perf_counter_ns()
        predictor.update(sample, out=out)
        times[i] = time.perf_counter_ns() - start
    return times


@case
def fit_of_three_sensors():
    """The floor is one Cholesky factor of the most unknowns that a fit may have."""
    sea = wc.spectra.jonswap(hs=4, tp=10).spread(wc.spectra.mitsuyasu_spreading(60), direction=25)
    sensors, rng = np.array([(0, 0), (30, 10), (10, -25)]), np.random.default_rng(1)
    history = wc.stream(sea, dt=0.25, seed=1, x=sensors[:, 0], y=sensors[:, 1]).read(0, 7000)
    history += 0.05 * rng.normal(size=history.shape)
    place = {"dt": 0.25, "sensors": sensors, "target": (100, 40), "horizon": 5}
    matrix = scipy.linalg.toeplitz(0.9 ** np.arange(3072) + 1e-3)
    floor = Rival("SciPy Cholesky", lambda: scipy.linalg.cho_factor(matrix, check_finite=False))
    return Case(lambda: wc.Predictor.fit(history, **place), 1, "fit", [floor])
