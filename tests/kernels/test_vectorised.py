"""The hot loops must compile to vector arithmetic, with no call to a scalar function."""

import json
import platform

import pytest

CODE = """
import json, re
import numpy as np
import wavecore as wc
from wavecore._kernels import dispersion, forecast, harmonic, levy, random, spectra, sums

sea = wc.spectra.jonswap(hs=4, tp=10)
wc.synthesize(sea, duration=100, dt=0.5, seed=1, x=1)
field = wc.WaveField.from_spectrum(sea, seed=1)
field.elevation([0, 1]), field.elevation(np.arange(999.0))
wc.stream(sea, dt=0.5).read(0, 9)
wc.sliding_levy_index(wc.resource.wind_model(gamma=1, samples=300, seed=1).velocity, window=256)
forecast.multiply(np.ones((4, 4)), np.ones(4), np.zeros(999), False, np.ones(4))
found = {}
for kernel in (
    dispersion.wavenumber, spectra.peak, harmonic.draw, harmonic.shift, random.normals,
    sums.direct, sums.spread, levy.slide, levy.regress, forecast.multiply,
):
    text = kernel.inspect_asm(kernel.signatures[0])
    packed = re.findall(r"vfn?m(?:add|sub)\\d+pd\\s.*%[yz]mm", text)
    found[kernel.__name__] = len(packed), re.findall(r"\\$(?:sin|cos|exp|log|tanh)\\b", text)
print(json.dumps(found))
"""
AVX2 = "+avx,+avx2,+fma,+bmi,+bmi2,+sse4.2,+popcnt,+f16c,+lzcnt,+movbe,+cx16,+64bit"


@pytest.mark.heavy
@pytest.mark.skipif(platform.machine() != "x86_64", reason="it reads x86 assembly")
def test_hot_loops_use_packed_multiply_adds(python, tmp_path):
    target = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": AVX2}
    found = json.loads(python(CODE, NUMBA_CACHE_DIR=str(tmp_path), **target))
    assert len(found) == 10
    for name, (packed, scalar_calls) in found.items():
        assert packed >= 4 and not scalar_calls, name
