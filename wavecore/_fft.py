"""FFTW plans, their buffers and saved wisdom. Nothing else imports pyfftw.

A plan owns its buffers and belongs to one thread. Use it and let go of it: do not keep a buffer
across a call into users' code, and never hand one to a user.
"""

from __future__ import annotations

import functools
import json
import math
import os
import threading
from collections import OrderedDict
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from wavecore._kernels.sums import MARGIN
from wavecore._support import checks, files
from wavecore._support.types import Array

_CACHE_BYTES = 64 * 2**20
_CACHE_PLANS = 24
_CACHED = 2**22  # bytes that are likely to stay in the processor's cache
_WISDOM_VERSION = 1

_lock = threading.RLock()
_local = threading.local()

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire,
        after_in_parent=_lock.release,
        after_in_child=_lock._at_fork_reinit,  # type: ignore[attr-defined]  # noqa: SLF001
    )


def wisdom_path() -> Path:
    """Where `wavecore tune` keeps its measured plans."""
    if chosen := os.environ.get("WAVECORE_WISDOM"):
        return Path(chosen)
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(cache, "wavecore", "wisdom.json")


@functools.cache
def _library() -> Any:
    """pyfftw with the saved wisdom loaded. Importing it is slow, so it waits for the first plan."""
    import pyfftw

    try:
        saved = json.loads(wisdom_path().read_text())
        if saved["version"] == _WISDOM_VERSION:
            pyfftw.import_wisdom(tuple(text.encode() for text in saved["wisdom"]))
    except OSError:
        pass
    except (ValueError, KeyError, TypeError, IndexError, AttributeError):
        checks.warn(f"ignoring damaged FFT wisdom in {wisdom_path()}; `wavecore tune` renews it")
    return pyfftw


def aligned(shape: int | tuple[int, ...], dtype: DTypeLike = np.float64, offset: int = 0) -> Array:
    """Zeros that start `offset` bytes after a cache line."""
    size = (shape if isinstance(shape, int) else math.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = (offset - raw.ctypes.data) % 64
    return raw[start : start + size].view(dtype).reshape(shape)


def fast_complex_size(least: int) -> int:
    """A size from `least` up that is a multiple of 100, for which FFTW estimates good plans."""
    odd = (factor * 5**power for factor in (1, 7) for power in range(2, 6))
    return min(factor << max((-(-least // factor) - 1).bit_length(), 2) for factor in odd)


def fast_size(least: int) -> int:
    """The smallest even number from `least` up whose only prime factors are 2, 3 and 5."""
    odd = (3**i * 5**j for i in range(4) for j in range(4))
    return min(factor << max((-(-least // factor) - 1).bit_length(), 1) for factor in odd)


class Plan:
    """Transforms along the last axis of `source` into `target`, unscaled; `source` is destroyed."""

    source: Array
    target: Array
    _plan: Any = None

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        raise NotImplementedError

    def _prepare(self, direction: str, effort: str) -> None:
        # FFTW also uses wisdom that was gathered with more effort than is asked for here.
        options = {"direction": direction, "flags": (effort, "FFTW_DESTROY_INPUT"), "threads": 1}
        with _lock:
            self._plan = _library().FFTW(self.source, self.target, **options)

    def __del__(self, lock: Any = _lock) -> None:
        with lock:  # Destroying a plan changes tables that FFTW's planner shares.
            self._plan = None


class Forward(Plan):
    """Real samples to the half-spectrum, for `rows` series at once."""

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        self.source = aligned((rows, n), dtype)
        self.target = aligned((rows, n // 2 + 1), np.result_type(dtype, np.complex64))
        self._prepare("FFTW_FORWARD", effort)

    def execute(self) -> None:
        self._plan.execute()


class Inverse(Plan):
    """The half-spectrum to real samples.

    `pairs` is `source` viewed as reals, and `padded` is `source` with a margin at each end.
    """

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        self.padded = aligned(n // 2 + 1 + 2 * MARGIN, np.result_type(dtype, np.complex64))
        self.source = self.padded[MARGIN:-MARGIN]
        self.pairs = self.source.view(dtype)
        # Planned for the 16-byte alignment of ordinary arrays, so that it can write into them.
        self.target = aligned(n, dtype, offset=16)
        self._prepare("FFTW_BACKWARD", effort)

    def execute(self, out: Array | None = None, whole: int = 0) -> Array:
        """Transform into `out`, which is contiguous, or else into `target`.

        `whole` is the size in bytes of the result that `out` is part of. FFTW's scattered writes
        are slow in memory that is not cached, so a short row of a large result is copied there.
        """
        if out is None:
            self._plan.execute()
            return self.target
        cold = out.nbytes < _CACHED < whole
        if cold or out.size < 8192 or out.ctypes.data % 16 or out.dtype != self.target.dtype:
            out[:] = self.execute()
            return out
        self._plan.update_arrays(self.source, out)
        try:
            self._plan.execute()
        finally:
            self._plan.update_arrays(self.source, self.target)
        return out


class Complex(Plan):
    """Complex amplitudes to their sum at evenly spaced times, Σ a e^(+iωt)."""

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        self.source, self.target = (aligned(n, dtype) for _ in range(2))
        self._prepare("FFTW_BACKWARD", effort)

    def execute(self) -> Array:
        self._plan.execute()
        return self.target


class ComplexRows(Plan):
    """`Complex` for `rows` series at once."""

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        self.source, self.target = (aligned((rows, n), dtype) for _ in range(2))
        self._prepare("FFTW_BACKWARD", effort)

    def execute(self) -> Array:
        self._plan.execute()
        return self.target


class ForwardRows(ComplexRows):
    """The reverse of `ComplexRows`, but for a factor of n."""

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        self.source, self.target = (aligned((rows, n), dtype) for _ in range(2))
        self._prepare("FFTW_FORWARD", effort)


class InverseRows(ComplexRows):
    """Half-spectra to real samples, for `rows` series at once."""

    def __init__(self, n: int, dtype: DTypeLike, rows: int, effort: str) -> None:
        self.source = aligned((rows, n // 2 + 1), np.result_type(dtype, np.complex64))
        self.target = aligned((rows, n), dtype)
        self._prepare("FFTW_BACKWARD", effort)


P = TypeVar("P", bound=Plan)


def plan(kind: type[P], n: int, dtype: DTypeLike = np.float64, rows: int = 1) -> P:
    """This thread's plan of a kind and length, from a bounded cache."""
    cache = _local.__dict__.setdefault("plans", OrderedDict())
    key = kind, n, np.dtype(dtype), rows
    if (found := cache.get(key)) is not None:
        cache.move_to_end(key)
        return found
    found = cache[key] = kind(n, dtype, rows, "FFTW_ESTIMATE")
    while len(cache) > _CACHE_PLANS or (
        sum(p.source.nbytes + p.target.nbytes for p in cache.values()) > _CACHE_BYTES
    ):
        cache.popitem(last=False)
    return found


def rfft(samples: Array, n: int | None = None) -> Array:
    """The half-spectrum of each row, padded with zeros to `n` samples."""
    length = samples.shape[-1]
    forward = plan(Forward, n or length)
    out = np.empty((*samples.shape[:-1], forward.target.size), np.complex128)
    for index in np.ndindex(samples.shape[:-1]):
        forward.source[0, :length] = samples[index]
        forward.source[0, length:] = 0.0
        forward.execute()
        out[index] = forward.target[0]
    return out


def irfft(spectrum: Array, n: int) -> Array:
    """The inverse of `rfft`, for each row."""
    inverse = plan(Inverse, n)
    out = np.empty((*spectrum.shape[:-1], n))
    for index in np.ndindex(spectrum.shape[:-1]):
        np.multiply(spectrum[index], 1 / n, out=inverse.source)
        inverse.execute(out[index])
    return out


def tune(n: int, dtype: DTypeLike) -> Path:
    """Measure the plan for records of this length, and save what FFTW learned."""
    Inverse(n, dtype, 1, "FFTW_MEASURE")
    _local.__dict__.pop("plans", None)
    with _lock:
        wisdom = [part.decode() for part in _library().export_wisdom()]
    path = wisdom_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    with files.replacing(path) as scratch:
        scratch.write_text(json.dumps({"version": _WISDOM_VERSION, "wisdom": wisdom}))
    return path
