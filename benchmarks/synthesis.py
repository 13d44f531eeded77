"""Dispersion, synthesis, wave statistics, Monte Carlo and streams."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import finufft
import numba
import numpy as np
import pandas as pd
import scipy.fft
import scipy.signal

import wavecore as wc
from benchmarks.case import (
    Case,
    Rival,
    bare_fftw,
    case,
    difference,
    height,
    installed,
    memory_copy,
    relative,
    ten_times,
)

G, N, DT = 9.80665, 108_000, 0.1
RECORD = {"duration": N * DT, "dt": DT, "seed": 1}
FREQUENCY = np.arange(N // 2 + 1) / (N * DT)


def sea():
    return wc.spectra.jonswap(hs=4, tp=10)


@case
def wavenumber():
    f, depth = np.random.default_rng(1).uniform(0.02, 0.5, 10**6), 30.0

    def newton():
        y = (2 * np.pi * f) ** 2 * (depth / G)
        kh = y / np.sqrt(np.tanh(y))
        for _ in range(4):
            t = np.tanh(kh)
            kh -= (kh * t - y) / (t + kh * (1 - t * t))
        return kh / depth

    rivals = [Rival("NumPy Newton", newton, 10, error=relative, tolerance=1e-13)]
    if installed("mhkit"):
        from linearwavetheory import inverse_intrinsic_dispersion_relation as inverse
        from mhkit.wave.resource import wave_number
        from wavespectra.core.utils import wavenuma

        omega, close = 2 * np.pi * f, {"faster": 5, "error": relative, "tolerance": 3e-3}
        rivals += [
            Rival("linearwavetheory", lambda: inverse(omega, depth), **close),
            Rival("wavespectra", lambda: wavenuma(f, depth), **close),
            Rival("MHKiT", lambda: wave_number(f[:100], depth, g=G), share=1e-4, **close),
        ]
    return Case(lambda: wc.wavenumber(f, depth), f.size, "value", [*rivals, memory_copy(f.size)])


def scripted_records(amplitude, count):
    phase = np.random.default_rng(1).uniform(0, 2 * np.pi, (count, amplitude.size))
    return scipy.fft.irfft(amplitude * (N / 2) * np.exp(1j * phase), N)


def amplitudes(spectrum):
    return np.sqrt(2 * spectrum(FREQUENCY) * FREQUENCY[1])


@case
def batch_of_records():
    spectrum, out = sea(), np.empty((64, N))
    amplitude = amplitudes(spectrum)
    script = Rival("NumPy + scipy.fft", lambda: scripted_records(amplitude, 64), 6)
    script.error, script.tolerance = height, 1e-6
    return Case(
        lambda: wc.synthesize(spectrum, realizations=64, out=out, **RECORD),
        out.size,
        "sample",
        [bare_fftw(N, 64, within=1.35), script],
    )


def one_record_rivals(within=None, **target):
    rivals = [bare_fftw(N, 1, within=within)]
    if installed("mhkit"):
        from mhkit.wave.resource import surface_elevation

        table = pd.Series(sea()(FREQUENCY), pd.Index(FREQUENCY, name="Frequency"))
        t = np.arange(N) * DT
        peer = Rival("MHKiT IFFT", lambda: surface_elevation(table, t, seed=1), **target)
        peer.error, peer.tolerance = height, 1e-3
        rivals.append(peer)
    return rivals


@case
def one_record():
    spectrum = sea()
    return Case(
        lambda: wc.synthesize(spectrum, **RECORD), N, "sample", one_record_rivals(faster=20)
    )


@case
def one_record_of_a_new_spectrum():
    """The model is built and sampled inside the timing, which is not so for the peer."""
    return Case(
        lambda: wc.synthesize(sea(), **RECORD), N, "sample", one_record_rivals(1.8, faster=12)
    )


def four_responses():
    r = wc.responses
    return [None, r.velocity("x", z=-5), r.acceleration("x", z=-5), r.pressure(z=-5)]


def list_beside_separate_calls(make, count, unit):
    responses = four_responses()
    separate = Rival("four separate calls", lambda: [make(each) for each in responses], 1)
    separate.error, separate.tolerance = difference, 1e-9
    return Case(lambda: make(responses), 4 * count, unit, [separate])


@case
def four_responses_of_a_record():
    given = RECORD | {"sea": sea(), "x": 30, "depth": 50}
    return list_beside_separate_calls(lambda r: wc.synthesize(response=r, **given), N, "sample")


@case
def four_responses_of_a_short_crested_study():
    given = RECORD | {"sea": sea().spread(wc.spectra.cos2s(10)), "realizations": 8, "depth": 50}

    def make(response):
        return wc.monte_carlo(response=response, **given)["max_crest"].to_numpy().reshape(8, -1).T

    return list_beside_separate_calls(make, 8 * N, "sample")


@case
def four_responses_of_a_field():
    field, t = wc.WaveField.from_spectrum(sea(), components=1000, seed=1), np.arange(N) * DT
    return list_beside_separate_calls(lambda r: field.response(r, t), N, "sample")


@case
def four_responses_on_a_ship():
    field, t = wc.WaveField.from_spectrum(sea(), components=1000, seed=1), np.arange(10**4) * DT
    return list_beside_separate_calls(lambda r: field.response(r, t, 5 * t), 10**7, "term")


def arbitrary(components, samples):
    field = wc.WaveField.from_spectrum(sea(), components=components, seed=1)
    t, step = np.arange(samples) * DT, 2 * np.pi * field.frequency * DT
    strength = field.amplitude * np.exp(1j * (field.phase + step * (samples // 2)))
    rivals = []
    for oversampling in (2.0, 1.25):
        plan = finufft.Plan(1, (samples,), eps=1e-9, nthreads=1, upsampfac=oversampling)
        plan.setpts(step)
        out = np.empty(samples, complex)

        def run(plan=plan, out=out):
            return plan.execute(strength, out=out).real

        name = f"FINUFFT, upsampfac {oversampling}"
        rivals.append(Rival(name, run, 4, error=difference, tolerance=1e-6))
    floor = bare_fftw(4096, round(samples / 4096))
    return field, Case(lambda: field.elevation(t), samples, "sample", [*rivals, floor])


@case
def arbitrary_4096_components():
    return arbitrary(4096, 2**20)[1]


@case
def arbitrary_1000_components():
    field, work = arbitrary(1000, N)
    if installed("mhkit"):
        from mhkit.wave.resource import surface_elevation

        index = pd.Index(field.frequency, name="Frequency")
        phases = pd.Series(field.phase, index, name="S")
        given = {"frequency_bins": pd.Series(1.0, index), "phases": phases}
        density, t = pd.Series(field.amplitude**2 / 2, index, name="S"), np.arange(N // 100) * DT

        def run():
            return surface_elevation(density, t, method="sum_of_sines", **given)

        work.rivals.append(Rival("MHKiT sines", run, error=difference, tolerance=1e-9, share=0.01))
    return work


@numba.njit(cache=False)
def plain_sum(a, omega, kx, ky, phase, t, x, y):
    out = np.zeros(t.size)
    for i in range(t.size):
        for k in range(a.size):
            out[i] += a[k] * math.cos(omega[k] * t[i] - kx[k] * x[i] - ky[k] * y[i] + phase[k])
    return out


@case
def scattered_points():
    f = wc.WaveField.from_spectrum(sea().spread(wc.spectra.cos2s(10)), components=1000, seed=1)
    t, x, y = np.random.default_rng(1).uniform(0, 1000, (3, 10**5))
    k = f.wavenumber * np.exp(1j * np.radians(f.direction))
    waves = f.amplitude, 2 * np.pi * f.frequency, k.real.copy(), k.imag.copy(), f.phase
    loop = Rival("numba math.cos", lambda: plain_sum(*waves, t[:5000], x, y), 12, share=0.05)
    loop.error, loop.tolerance = difference, 1e-10
    return Case(lambda: f.elevation(t, x, y), 10**8, "term", [loop])


@case
def wave_statistics():
    eta, t = wc.synthesize(sea(), **RECORD), np.arange(N) * DT
    rivals = [memory_copy(N)]
    if installed("mhkit"):
        from mhkit import utils

        def peer():
            # One search for crossings is shared by the other tools, as their docs advise.
            found = utils.upcrossing(t, eta)
            tools = utils.heights, utils.periods, utils.peaks, utils.troughs
            return [tool(t, eta, found) for tool in tools][0]  # noqa: RUF015

        def error(theirs, ours):
            return abs(theirs.max() / ours.hmax - 1)

        rivals.append(Rival("MHKiT", peer, 20, error=error, tolerance=1e-12))
    return Case(lambda: wc.wave_statistics(eta, dt=DT), N, "sample", rivals)


def scripted_study(amplitude, count):
    rows = []
    for record in np.concatenate([scripted_records(amplitude, 16) for _ in range(count // 16)]):
        up = np.flatnonzero((record[:-1] <= 0) & (record[1:] > 0)) + 1
        heights = (np.maximum.reduceat(record, up) - np.minimum.reduceat(record, up))[:-1]
        third = np.partition(heights, -(heights.size // 3))[-(heights.size // 3) :]
        tz = (up[-1] - up[0]) * DT / heights.size
        rows.append([4 * record.std(), record.max(), record.min(), heights.max(), third.mean(), tz])
    return np.array(rows)


def study(count, **options):
    spectrum = sea()
    return lambda: wc.monte_carlo(spectrum, realizations=count, **RECORD, **options)


@case
def monte_carlo():
    amplitude = amplitudes(sea())
    script = Rival("NumPy + SciPy", lambda: scripted_study(amplitude, 32), 6, share=32 / 128)
    script.error = lambda theirs, ours: relative(theirs.mean(axis=0), ours.mean().to_numpy())
    script.tolerance = 0.06
    return Case(study(128), 128 * N, "sample", [bare_fftw(N, 128, within=1.8), script])


def half_a_study(_):
    return len(study(512)())


@case
def monte_carlo_on_two_workers():
    one = Rival("one worker", study(1024), 1.7, error=relative)
    pool = ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))
    rivals = [one, Rival("two separate processes", lambda: list(pool.map(half_a_study, range(2))))]
    return Case(study(1024, workers=2), 1024 * N, "sample", rivals)


@case
def monte_carlo_ten_times_larger():
    return Case(study(1280), 1280 * N, "sample", [ten_times(study(128))])


@case
def stream():
    flow, count = wc.stream(sea(), dt=DT, seed=1), 2**22
    taps = flow._backend.linear.filters.taps
    gain = np.sqrt(sea()(np.fft.rfftfreq(taps, DT)) / (2 * DT))
    kernel, rng = np.fft.fftshift(np.fft.irfft(gain)), np.random.default_rng(1)

    def script():
        return scipy.signal.oaconvolve(rng.standard_normal(count + taps - 1), kernel, "valid")

    rivals = [Rival("normals + oaconvolve", script, 3, error=height, tolerance=0.02)]
    return Case(lambda: flow.read(0, count), count, "sample", [*rivals, bare_fftw(2**14, 2**8)])


@case
def stream_ten_times_longer():
    flow = wc.stream(sea(), dt=DT, seed=1)

    def reader(count):
        return lambda: sum(block.size for block in flow.blocks(count=count))

    return Case(reader(5 * 10**7), 5 * 10**7, "sample", [ten_times(reader(5 * 10**6))])
