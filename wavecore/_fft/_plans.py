"""The kinds of FFTW plan, each with its own buffers.

Every kind is made from the length n of a series in time, its dtype, the number of rows, and the
effort that FFTW spends on planning, such as "FFTW_ESTIMATE".
"""

from __future__ import annotations

import math
from contextlib import AbstractContextManager
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike

from wavecore._fft._wisdom import library, planner_lock
from wavecore._kernels.sums import MARGIN
from wavecore._support.types import Array

_CACHE_LINE = 64  # bytes
_NUMPY_ALIGNMENT = 16  # bytes, to which ordinary arrays are aligned
_CACHED_BYTES = 2**22  # what is likely to stay in the processor's cache
_FEWEST_IN_PLACE = 8192  # samples; fewer are copied sooner than a plan is given other arrays


def aligned(shape: int | tuple[int, ...], dtype: DTypeLike = np.float64, offset: int = 0) -> Array:
    """Zeros that start `offset` bytes after a cache line."""
    count = shape if isinstance(shape, int) else math.prod(shape)
    size = count * np.dtype(dtype).itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    start = (offset - raw.ctypes.data) % _CACHE_LINE
    return raw[start : start + size].view(dtype).reshape(shape)


def _complex_of(dtype: DTypeLike) -> np.dtype[Any]:
    return np.result_type(dtype, np.complex64)


class Plan:
    """Transforms along the last axis of `source` into `target`, unscaled; `source` is destroyed."""

    def __init__(
        self,
        source: Array,
        target: Array,
        direction: Literal["FFTW_FORWARD", "FFTW_BACKWARD"],
        effort: str,
    ) -> None:
        self.source = source
        self.target = target
        # FFTW also uses wisdom that was gathered with more effort than is asked for here.
        flags = effort, "FFTW_DESTROY_INPUT"
        with planner_lock:
            self._fftw = library().FFTW(source, target, direction=direction, flags=flags, threads=1)

    def __del__(self, lock: AbstractContextManager[bool] = planner_lock) -> None:
        # The lock is a default argument because a module's names may be gone at exit.
        with lock:
            self._fftw = None

    @property
    def nbytes(self) -> int:
        return self.source.nbytes + self.target.nbytes

    def execute(self) -> Array:
        """Transform `source`, and return `target`."""
        self._fftw.execute()
        return self.target


class Forward(Plan):
    """Rows of real samples to their half-spectra."""

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        samples = aligned((rows, n), dtype)
        spectra = aligned((rows, n // 2 + 1), _complex_of(dtype))
        super().__init__(samples, spectra, "FFTW_FORWARD", effort)


class InverseRows(Plan):
    """Rows of half-spectra to real samples."""

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        spectra = aligned((rows, n // 2 + 1), _complex_of(dtype))
        samples = aligned((rows, n), dtype)
        super().__init__(spectra, samples, "FFTW_BACKWARD", effort)


class Inverse(Plan):
    """One half-spectrum to real samples, which it can write straight into a result.

    `pairs` is `source` viewed as reals, and `padded` is `source` with a margin at each end.
    """

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        self.padded = aligned(n // 2 + 1 + 2 * MARGIN, _complex_of(dtype))
        spectrum = self.padded[MARGIN:-MARGIN]
        self.pairs = spectrum.view(dtype)
        # It is planned for no better alignment than that of the arrays that it will write into.
        samples = aligned(n, dtype, offset=_NUMPY_ALIGNMENT)
        super().__init__(spectrum, samples, "FFTW_BACKWARD", effort)

    def execute(self, out: Array | None = None, whole: int = 0) -> Array:
        """Transform into `out`, which is contiguous, or else into `target`.

        `whole` is the size in bytes of the result that `out` is part of.
        """
        if out is None:
            self._fftw.execute()
            return self.target
        if not self._writes_straight_into(out, whole):
            self._fftw.execute()
            out[:] = self.target
            return out
        self._fftw.update_arrays(self.source, out)
        try:
            self._fftw.execute()
        finally:
            self._fftw.update_arrays(self.source, self.target)
        return out

    def _writes_straight_into(self, out: Array, whole: int) -> bool:
        # FFTW's scattered writes are slow in memory that is not cached, so a short row of a large
        # result is better copied there.
        is_uncached = out.nbytes < _CACHED_BYTES < whole
        if is_uncached or out.size < _FEWEST_IN_PLACE:
            return False
        return out.ctypes.data % _NUMPY_ALIGNMENT == 0 and out.dtype == self.target.dtype


class ComplexRows(Plan):
    """Rows of complex amplitudes to their sums at evenly spaced times, Σ a e^(+iωt)."""

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        amplitudes = aligned((rows, n), dtype)
        signals = aligned((rows, n), dtype)
        super().__init__(amplitudes, signals, "FFTW_BACKWARD", effort)


class ForwardRows(Plan):
    """The reverse of `ComplexRows`, but for a factor of n."""

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        signals = aligned((rows, n), dtype)
        amplitudes = aligned((rows, n), dtype)
        super().__init__(signals, amplitudes, "FFTW_FORWARD", effort)
