"""Second-order seas: Hs 4 m and Tp 10 s in 50 m of water, 3 h at 10 Hz."""

import numpy as np

import wavecore as wc
from benchmarks.case import Case, Rival, case, installed
from benchmarks.synthesis import DT, RECORD, N, sea

WATER = RECORD | {"depth": 50}


def study(spectrum, count, **options):
    return lambda: wc.monte_carlo(spectrum, realizations=count, **WATER | options)


@case
def second_order_study():
    linear = Rival("the linear study", study(sea(), 64), within=3)
    return Case(study(sea(), 64, order=2), 64 * N, "sample", [linear])


@case
def second_order_set_up():
    """A new spectrum each time, so that nothing is remembered."""
    spectrum = sea()
    linear = Rival("one linear record", lambda: wc.synthesize(spectrum, **WATER), within=200)
    return Case(lambda: wc.synthesize(sea(), order=2, **WATER), 1, "set-up", [linear])


@case
def second_order_short_crested():
    linear = Rival("the linear long-crested study", study(sea(), 64), within=30, share=64 / 4)
    return Case(study(sea().spread(wc.spectra.cos2s(10)), 4, order=2), 4 * N, "sample", [linear])


@case
def second_order_ten_times_longer():
    short = Rival("a tenth of the duration", study(sea(), 16, order=2), within=13)
    return Case(study(sea(), 16, order=2, duration=10 * N * DT), 160 * N, "sample", [short])


@case
def second_order_beside_snoopy():
    """Ten minutes, as the peer sums every pair at every time. It does a few of the samples."""
    spectrum, record, some = sea().band(high=0.35), WATER | {"duration": 600, "g": 9.81}, 100
    rivals = []
    if installed("Snoopy"):
        from Snoopy import Spectral, WaveKinematic

        field = wc.WaveField.from_spectrum(spectrum, **record)
        live = field.amplitude > 1e-8 * field.amplitude.max()
        waves = 2 * np.pi * field.frequency, field.amplitude, field.phase, field.direction
        peer = WaveKinematic.SecondOrderKinematic(Spectral.Wif(*(w[live] for w in waves), 50.0))

        def run():
            return np.ravel(peer.getElevation(np.arange(some) * DT, 0.0, 0.0))

        def error(theirs, ours):
            """But for the peer's mean set-down."""
            return np.ptp(theirs - ours[:some]) / ours.std()

        rivals.append(Rival("snoopy-bv", run, error=error, tolerance=1e-5, share=some / 6000))
    return Case(lambda: wc.synthesize(spectrum, order=2, **record), 6000, "sample", rivals)
