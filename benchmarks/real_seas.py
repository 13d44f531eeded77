"""Seas that are short-crested, changing or spread over a farm, beside the simple one."""

import os
from pathlib import Path

import finufft
import numpy as np

import wavecore as wc
from benchmarks.case import Case, Rival, bare_fftw, case, difference, relative
from benchmarks.synthesis import DT, RECORD, G, N, sea, study
from wavecore.spectra._bands import BandRows

HOUR = round(3600 / DT)
FARM = {"x": np.array([0, 50, 100.0])[:, None], "y": [0, 50, 100.0]}


def short_crested():
    return sea().spread(wc.spectra.cos2s(10))


def year_of_spectra():
    """Buoy 46042 in 1996 where WAVECORE_DATA has it, or else noisy spectra on its bands."""
    path = Path(os.environ.get("WAVECORE_DATA", ""), "ndbc-spectra/46042w1996.txt.gz")
    if path.exists():
        return wc.io.read_spectra(path)
    f, rng = np.arange(3, 41) / 100, np.random.default_rng(1)
    density = np.round(sea()(f) * rng.gamma(15, 1 / 45, (8600, f.size)), 2)
    return wc.SpectrumSeries(3600.0 * np.arange(8600), BandRows(f, density, None, None))


def steady_stream(count, **target):
    flow = wc.stream(sea(), dt=DT, seed=1)
    return Rival("a steady stream", lambda: flow.read(0, count), **target)


@case
def short_crested_study_of_a_velocity():
    spectrum, u = short_crested(), wc.responses.velocity("x", z=-5)
    rivals = [Rival("the long-crested study", study(128), within=2), bare_fftw(N, 128)]
    return Case(
        lambda: wc.monte_carlo(spectrum, response=u, realizations=128, **RECORD),
        128 * N,
        "sample",
        rivals,
    )


@case
def changing_stream():
    flow, count = wc.stream(year_of_spectra(), dt=DT, seed=1), 240 * HOUR
    return Case(lambda: flow.read(0, count), count, "sample", [steady_stream(count, within=3.5)])


@case
def farm_stream():
    flow, count = wc.stream(short_crested(), dt=DT, seed=1, **FARM), 2**20
    steady = steady_stream(9 * count, within=1.5)
    return Case(lambda: flow.read(0, count), 9 * count, "sample", [steady])


@case
def farm_stream_set_up():
    """The floor is the roots of as many cross-spectral matrices, by LAPACK."""
    spectrum, parts = short_crested(), np.random.default_rng(1).normal(size=(2, 2**14, 9, 9))
    matrices = parts[0] + 1j * parts[1]
    floor = Rival("NumPy's eigh alone", lambda: np.linalg.eigh(matrices))
    return Case(lambda: wc.stream(spectrum, dt=DT, seed=1, **FARM), 1, "set-up", [floor])


@case
def surface_on_a_grid():
    field = wc.WaveField.from_spectrum(short_crested(), components=4096, seed=1)
    side, step, t = 512, 2.0, 10.0
    x, turn = np.arange(side) * step, -step * field.wavenumber
    u, v = turn * np.cos(np.radians(field.direction)), turn * np.sin(np.radians(field.direction))
    phase = field.phase + 2 * np.pi * field.frequency * t + (u + v) * (side // 2)
    strength, rivals = field.amplitude * np.exp(1j * phase), []
    for oversampling in (2.0, 1.25):
        plan = finufft.Plan(1, (side, side), eps=1e-9, nthreads=1, upsampfac=oversampling)
        plan.setpts(u, v)
        out = np.empty((side, side), complex)

        def run(plan=plan, out=out):
            return plan.execute(strength, out=out).real

        name = f"FINUFFT, upsampfac {oversampling}"
        rivals.append(Rival(name, run, 1, error=difference, tolerance=1e-6))
    rivals.append(bare_fftw(side, 2 * side))
    return Case(lambda: field.elevation(t, x[:, None], x), side**2, "point", rivals)


@case
def figures_of_a_year_of_spectra():
    series, f = year_of_spectra(), np.arange(3, 41) / 100
    density = np.array([each(f) for each in series])
    weights = 0.01 * np.c_[np.ones(f.size), 1 / f, 1025 * G * G / (4 * np.pi * f)]

    def product():
        m0, slow, flux = (density @ weights).T
        return 4 * np.sqrt(m0), slow / m0, flux

    def error(theirs, ours):
        return relative(np.transpose(theirs), ours[["hm0", "te", "energy_flux"]].to_numpy())

    floor = Rival("NumPy's matrix product", product, within=3, error=error, tolerance=1e-12)
    return Case(series.figures, len(series), "spectrum", [floor])


@case
def long_linear_study():
    return Case(study(2000), 2000 * N, "sample", [bare_fftw(N, 200, within=1.35, share=0.1)])
