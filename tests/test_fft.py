import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wavecore import _fft
from wavecore._tune import tune

RNG = np.random.default_rng(1)


@pytest.mark.parametrize(
    ("kind", "dtype", "expected"),
    [
        (_fft.Forward, np.float64, np.fft.rfft),
        (_fft.InverseRows, np.float64, lambda rows: 12 * np.fft.irfft(rows)),
        (_fft.ForwardRows, np.complex128, np.fft.fft),
        (_fft.ComplexRows, np.complex128, lambda rows: 12 * np.fft.ifft(rows)),
    ],
)
def test_each_kind_of_plan(kind, dtype, expected):
    plan = _fft.plan(kind, 12, dtype, rows=3)
    given = RNG.standard_normal(plan.source.shape)
    plan.source[:] = given
    assert_allclose(plan.execute(), expected(given), atol=1e-13)
    assert _fft.plan(kind, 12, dtype, rows=3) is plan


@pytest.mark.parametrize("skipped", [0, 1])
def test_a_long_inverse_fills_an_array_of_any_alignment(skipped):
    n = 10_000
    spectrum = RNG.standard_normal(n // 2 + 1)
    out = _fft.aligned(n + skipped)[skipped:]
    plan = _fft.plan(_fft.Inverse, n)
    plan.source[:] = spectrum
    assert plan.execute(out) is out
    assert_allclose(out, n * np.fft.irfft(spectrum), atol=1e-11)


def test_fast_sizes():
    assert [_fft.fast_size(n) for n in (1, 7, 15, 1000, 1001)] == [2, 8, 16, 1000, 1024]
    assert [_fft.fast_complex_size(n) for n in (1, 101, 501, 1001)] == [100, 200, 700, 1400]


def test_tuning_from_python(tmp_path, monkeypatch):
    path = tmp_path / "new" / "wisdom.json"
    monkeypatch.setenv("WAVECORE_WISDOM", str(path))
    with pytest.raises(ValueError, match="dtype must be float64 or float32"):
        tune(duration=17, dt=0.5, dtype="int32")
    assert not path.exists()
    assert tune(duration=17, dt=0.5, dtype="float32") == (34, path)
    assert json.loads(path.read_text())["version"] == 1
    _fft.Inverse(34, np.float32, 1, "FFTW_WISDOM_ONLY")  # It raises without measured wisdom.
