"""Tail sampling, rainflow and interpolated peaks, each beside the study without it."""

import numpy as np

import wavecore as wc
from benchmarks.case import Case, Rival, case, installed, memory_copy, relative
from benchmarks.synthesis import RECORD, N, sea, study

GAUSSIAN = {"amplitudes": "rayleigh"}


@case
def tail_sampling():
    plain = Rival("the plain study", study(128, **GAUSSIAN), within=1.6)
    return Case(study(128, sampling="tail", **GAUSSIAN), 128 * N, "sample", [plain])


@case
def tail_sampling_at_second_order():
    given = GAUSSIAN | {"order": 2, "depth": 50}
    plain = Rival("the plain study", study(64, **given), within=1.6)
    return Case(study(64, sampling="tail", **given), 64 * N, "sample", [plain])


@case
def rainflow():
    eta, rivals = wc.synthesize(sea(), **RECORD), [memory_copy(N)]
    if installed("typhoon"):
        import typhoon

        def error(theirs, ours):
            """It gives the closed cycles, and the residue apart."""
            cycles, residue = theirs
            total = sum(abs(a - b) ** 3 * count for (a, b), count in cycles.items())
            total += np.sum(np.abs(np.diff(residue)) ** 3) / 2
            return abs(total / (ours["count"] @ ours["range"] ** 3) - 1)

        single = eta.astype(np.float32)
        peer = Rival("typhoon-rainflow", lambda: typhoon.rainflow(single), 10, error=error)
        peer.tolerance = 1e-3
        rivals.append(peer)
    return Case(lambda: wc.rainflow(eta), N, "sample", rivals)


@case
def study_with_fatigue():
    return Case(
        study(128, fatigue=3), 128 * N, "sample", [Rival("without", study(128), within=1.4)]
    )


@case
def interpolated_peaks():
    spectrum, coarse = sea(), RECORD | {"dt": 0.5, "peaks": "interpolated"}
    fine = Rival("the study at 0.1 s", study(256), 3, tolerance=1e-3)
    fine.error = lambda theirs, ours: relative(theirs["max_crest"].mean(), ours["max_crest"].mean())
    return Case(lambda: wc.monte_carlo(spectrum, realizations=256, **coarse), 256, "record", [fine])
