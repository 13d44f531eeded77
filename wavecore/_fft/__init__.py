"""Fourier transforms by FFTW. Nothing outside this package imports pyfftw.

A plan owns its buffers and belongs to one thread. Use it and let go of it: do not keep a buffer
across a call into users' code, and never hand one to a user.
"""

from wavecore._fft._plans import (
    ComplexRows,
    Forward,
    ForwardRows,
    Inverse,
    InverseRows,
    Plan,
    aligned,
)
from wavecore._fft._sizes import fast_complex_size, fast_size
from wavecore._fft._transforms import irfft, plan, rfft, tune
from wavecore._fft._wisdom import library

__all__ = [
    "ComplexRows",
    "Forward",
    "ForwardRows",
    "Inverse",
    "InverseRows",
    "Plan",
    "aligned",
    "fast_complex_size",
    "fast_size",
    "irfft",
    "library",
    "plan",
    "rfft",
    "tune",
]
