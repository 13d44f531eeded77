from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import wavecore as wc
from wavecore import _fft


@pytest.mark.heavy
def test_many_threads_at_once(sea):
    flow = wc.stream(
        wc.SpectrumSeries.from_table(np.arange(9) * 600, hs=2, tp=np.arange(6, 15)), dt=0.5, seed=1
    )
    field = wc.WaveField.from_spectrum(sea, seed=1)

    def work(i):
        eta = wc.synthesize(sea, duration=3000 + i % 5, dt=0.25, seed=i)
        moved = wc.propagate(eta, dt=0.25, distance=i)
        gamma = wc.sliding_levy_index(eta[:900], window=256)
        return np.r_[
            eta, moved, gamma, flow.read(100 * i, 3000), field.elevation(np.arange(5000) + i)
        ]

    with ThreadPoolExecutor(8) as pool:
        for i, found in enumerate(pool.map(work, range(48))):
            assert (found == work(i)).all()


def test_the_plan_cache_is_bounded_and_its_buffers_stay_inside():
    first = _fft.irfft(np.ones(9), 16)
    for n in range(16, 80):
        _fft.irfft(np.zeros(n // 2 + 1), n)
    assert len(_fft._transforms._cache.plans) <= 24 and first[0] == 1
