"""The sliding Lévy index, and reading files."""

import functools
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.fft

import wavecore as wc
from benchmarks.case import Case, Rival, case, installed, memory_copy, relative, ten_times

WINDOW = 1024  # the default of sliding_levy_index
SCRIPT_BATCH = 64  # windows; the size at which the rival is quickest


def sliding(step, faster, share):
    """The rival transforms each window afresh, and does only a `share` of them."""
    wind = 8 + wc.resource.wind_model(gamma=1.5, samples=10**6, seed=1).velocity / 20
    windows = np.lib.stride_tricks.sliding_window_view(wind, WINDOW)[::step]
    log_harmonics = np.log(np.arange(1, WINDOW // 2))
    centred = log_harmonics - log_harmonics.mean()
    weights = centred / np.sum(centred**2)
    rival_count = int(len(windows) * share)

    def script():
        gamma = np.empty(rival_count)
        for start in range(0, rival_count, SCRIPT_BATCH):
            batch = slice(start, min(start + SCRIPT_BATCH, rival_count))
            spectra = scipy.fft.rfft(windows[batch])[:, 1 : WINDOW // 2]
            gamma[batch] = -2 / (np.log(spectra.real**2 + spectra.imag**2) @ weights)
        return gamma

    rival = Rival("NumPy + scipy.fft", script, faster, error=relative, tolerance=1e-8)
    rival.share = rival_count / len(windows)
    return Case(lambda: wc.sliding_levy_index(wind, step=step), len(windows), "window", [rival])


@case
def sliding_index_step_1():
    return sliding(step=1, faster=12, share=0.05)


@case
def sliding_index_step_256():
    return sliding(step=256, faster=2, share=1)


@functools.cache
def folder():
    return tempfile.TemporaryDirectory()


def ndbc_file(hours):
    """A made-up station in NDBC's present layout."""
    path = Path(folder().name, f"{hours}.txt")
    times = pd.date_range("2011", periods=hours, freq="h")
    draws = np.random.default_rng(1).random((hours, 3))
    rows = [
        f"{time:%Y %m %d %H %M} {359 * turn:3.0f} {20 * wind:4.1f} {25 * wind:4.1f} "
        f"{1 + 4 * sea:5.2f} {5 + 9 * turn:5.2f} {4 + 4 * sea:5.2f} 999 {990 + 40 * wind:6.1f} "
        f"{20 * sea:5.1f}  11.2 999.0 99.0 99.00\n"
        for time, (turn, wind, sea) in zip(times, draws, strict=True)
    ]
    path.write_text(
        "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS  TIDE\n"
        "#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  degC  degC  degC  nmi    ft\n"
        + "".join(rows)
    )
    return path


@case
def read_a_year():
    path = ndbc_file(8760)
    rivals = [memory_copy(path.stat().st_size // 8)]
    if installed("mhkit"):
        from mhkit.wave.io.ndbc import read_file

        def error(theirs, ours):
            return relative(theirs[0]["WVHT"], ours["wave_height"])

        rivals.append(Rival("MHKiT", lambda: read_file(str(path)), within=1, error=error))
    return Case(lambda: wc.io.read_buoy(path), 8760, "row", rivals)


@case
def read_ten_years():
    long = ndbc_file(87600)
    short = ndbc_file(8760)
    tenth = ten_times(lambda: wc.io.read_buoy(short))
    return Case(lambda: wc.io.read_buoy(long), 87600, "row", [tenth])
