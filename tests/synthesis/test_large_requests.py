"""Large work is done in pieces, refused before it starts, or announced."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavecore as wc
from wavecore._support import checks
from wavecore.nonlinear import _pair_harmonics

R = wc.responses
RECORD = {"duration": 600, "dt": 0.5, "seed": 1}
WHEELER = R.velocity(z=1, stretching="wheeler")


@pytest.mark.parametrize("spreading", [None, wc.spectra.cos2s(8)])
def test_second_order_takes_its_points_in_pieces(sea, spreading, monkeypatch):
    given = RECORD | {"order": 2, "x": np.arange(200.0)}
    whole = wc.synthesize(sea.spread(spreading), **given)
    monkeypatch.setattr(_pair_harmonics, "_BYTES_AT_ONCE", 2**18)
    pieces = np.empty_like(whole)
    tracemalloc.start()
    wc.synthesize(sea.spread(spreading), out=pieces, **given)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert_allclose(pieces, whole, atol=1e-9)
    assert peak < whole.nbytes / 2


def test_scratch_memory_is_counted(sea, monkeypatch):
    given = RECORD | {"x": np.arange(100.0), "response": WHEELER}
    monkeypatch.setattr(checks, "memory_limit", lambda: 50e6)
    wc.synthesize(sea, **given)
    field = wc.WaveField.from_spectrum(sea, seed=1)
    for call in (
        lambda: wc.synthesize(sea, realizations=4, workers=4, **given),
        lambda: wc.monte_carlo(sea, realizations=4, workers=4, **given),
        lambda: wc.synthesize(sea, duration=80_000, dt=0.5, order=2),
        lambda: field.elevation(np.arange(4e6), order=2),
        lambda: wc.stream(sea, dt=0.5, order=2, x=np.arange(60.0)),
    ):
        with pytest.raises(ValueError, match="of memory that this process may use"):
            call()


def test_long_work_is_announced_before_it_starts(sea):
    """Warnings are errors here, so none of this is done."""
    spread = sea.spread(wc.spectra.cos2s(8))
    month = {"duration": 30 * 86_400, "dt": 1, "order": 2}
    field = wc.WaveField.from_spectrum(sea, duration=86_400, dt=0.5, seed=1)
    for call in (
        lambda: wc.synthesize(spread.band(high=0.4), **month),
        lambda: wc.monte_carlo(spread.band(high=0.4), realizations=2, **month),
        lambda: field.elevation(np.arange(1000.0), order=2),
    ):
        with pytest.raises(wc.WaveWarning, match=r"will take roughly \d+ (min|h)"):
            call()
