"""Argument checks and the one warning class.

A check takes the argument's name and a user's value. It returns the value in the form that the
engine works with, or raises an error that names the argument, the value and what is allowed.
"""

from __future__ import annotations

import inspect
import math
import numbers
import os
import secrets
import warnings
from collections.abc import Collection
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import DTypeLike

from wavecore._support.machine import GIB, address_space_left, memory_limit
from wavecore._support.types import Array

T = TypeVar("T")
Option = TypeVar("Option", bound=str)

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_LONGEST_SHOWN = 70  # characters, so that a message with a value in it stays readable
_SMALL_REQUEST = 2**26  # bytes, for which it is not worth asking what is already in use
_FEWEST_SAMPLES = 4  # The shortest record with a harmonic between 0 Hz and Nyquist.
_FEW_SAMPLES = 32  # Many records that are each shorter than this are probes in columns.
_REAL_KINDS = "fiuO"  # NumPy's floats and integers, and objects, which may hold either
_LARGEST_COUNT = 2**62  # Sums of two counts still fit the kernels' signed 64-bit integers.


class WaveWarning(UserWarning):
    """A request that is legal but doubtful, or input that had to be repaired.

    Examples:
        >>> import warnings
        >>> import wavecore as wc
        >>> with warnings.catch_warnings(action="error", category=wc.WaveWarning):
        ...     k = wc.wavenumber(0.1)  # A doubtful request would now raise.
    """

    __module__ = "wavecore"


def warn(message: str, category: type[WaveWarning] = WaveWarning) -> None:
    """Issue a WaveWarning that points at the first caller outside the package."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def show(value: object) -> str:
    """A value as an error message quotes it: on one line, and short."""
    if isinstance(value, np.generic):
        value = value.item()
    text = repr(value).replace("\n", " ")
    if len(text) > _LONGEST_SHOWN:
        return text[: _LONGEST_SHOWN - 3] + "..."
    return text


def _real(name: str, value: object) -> float:
    if type(value) is float:  # The usual case is spared the slow test against `numbers.Real`.
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, got {show(value)}")
    return float(value)


def finite(name: str, value: object) -> float:
    number = _real(name, value)
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, got {number}")
    return number


def positive(name: str, value: object, *, infinite: bool = False) -> float:
    """A number above 0, which may be inf only if `infinite` is true."""
    number = _real(name, value)
    if not (number > 0 and (infinite or number < math.inf)):
        allowed = "positive (inf is allowed)" if infinite else "positive and finite"
        raise ValueError(f"{name} must be {allowed}, got {number:g}")
    return number


def within(name: str, value: object, low: float, high: float = math.inf) -> float:
    """A finite number from `low` to `high`, both included."""
    number = finite(name, value)
    if not low <= number <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise ValueError(f"{name} must be {allowed}, got {number:g}")
    return number


def depth(value: object) -> float:
    return positive("depth", value, infinite=True)


def integer(name: str, value: object, low: int = 0, high: int = _LARGEST_COUNT) -> int:
    """A whole number from `low` to `high`, both included."""
    # The usual case, an int, is spared the slow test against `numbers.Integral`.
    if isinstance(value, bool) or not isinstance(value, (int, numbers.Integral)):
        raise TypeError(f"{name} must be a whole number, got {show(value)}")
    number = int(value)
    if number < low:
        raise ValueError(f"{name} must be at least {low}, got {number}")
    if number > high:
        raise ValueError(f"{name} must be at most {high}, got {number}")
    return number


def seed(value: object) -> int:
    """The seed given, or a fresh one that is short enough to write down."""
    if value is None:
        return secrets.randbits(32)
    return integer("seed", value, 0, 2**64 - 1)


def choice(name: str, value: object, options: Collection[Option]) -> Option:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(options)}; got {show(value)}")
    return cast(Option, value)


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, got {show(value)}")
    return value


def callback(name: str, value: object) -> None:
    """Refuse what is neither None nor a function, before any work is done."""
    if value is not None and not callable(value):
        raise TypeError(f"{name} must be a function, got {show(value)}")


def precision(value: DTypeLike | None) -> np.dtype[Any]:
    """The `dtype` of a record."""
    try:
        dtype = np.dtype(value)
    except TypeError:
        raise TypeError(f"dtype must be float64 or float32, got {show(value)}") from None
    if dtype not in (np.float64, np.float32):
        raise ValueError(f"dtype must be float64 or float32, got {dtype}")
    return dtype


def unmasked(value: object) -> Any:
    """The value with NaN for whatever is masked in it, or in the lists that it is made of."""
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), np.nan, np.ma.getdata(value))
    if not isinstance(value, list | tuple):
        return value
    holds_plain_numbers = set(map(type, value)) <= {float, int}
    return value if holds_plain_numbers else [unmasked(item) for item in value]


def as_floats(name: str, value: object) -> Array:
    """Any real array-like as a C-ordered float64 array. Masked values become NaN."""
    if type(value) is np.ndarray and value.dtype == np.float64 and value.flags.c_contiguous:
        return value
    try:
        raw = np.asarray(unmasked(value))
        if raw.dtype.kind not in _REAL_KINDS or value is None:
            raise TypeError
        return np.asarray(raw, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise TypeError(f"{name} must hold real numbers, got {show(value)}") from None


def require(name: str, values: Array, good: Array, allowed: str) -> None:
    """Raise for the first element of `values` where `good` is false."""
    if good.all():
        return
    index = np.unravel_index(np.argmin(good), good.shape)
    place = f" at index {', '.join(map(str, index))}" if index else ""
    raise ValueError(f"{name} must be {allowed}, got {values[index]:g}{place}")


def array(name: str, value: object, *, low: float | None = None, gaps: bool = False) -> Array:
    """A float64 array of finite values, at least `low`; NaN passes if `gaps` is true."""
    if type(value) is float and low is None and math.isfinite(value):
        return np.array(value)  # Most calls give x and y so, and NumPy's checks take microseconds.
    values = as_floats(name, value)
    good = np.isfinite(values)
    if low is not None:
        good &= values >= low
    if gaps:
        good |= np.isnan(values)
    allowed = "finite" if low is None else f"finite and at least {low:g}"
    require(name, values, good, allowed)
    return values


def series(
    name: str, value: object, *, least: int = 1, low: float | None = None, gaps: bool = False
) -> Array:
    """A one-dimensional `array` with at least `least` values."""
    values = array(name, value, low=low, gaps=gaps)
    if values.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {values.shape}")
    if values.size < least:
        raise ValueError(f"{name} needs at least {least} values, got {values.size}")
    return values


def time_last(name: str, value: object, values: Array) -> Array:
    """`values`, made from `value`, unless it is a table with a row for each time."""
    if values.ndim != 2:
        return values
    rows, columns = values.shape
    is_data_frame = hasattr(value, "columns")
    is_tall = rows > columns if is_data_frame else columns < _FEW_SAMPLES < rows
    if is_tall:
        raise ValueError(
            f"{name} has shape {values.shape}, which would be {rows:,} records of {columns} "
            "sample(s); time is the last axis, so transpose it"
        )
    return values


def broadcast_shape(**arrays: Array) -> tuple[int, ...]:
    """The shape to which some arguments broadcast. Each is passed under its own name."""
    try:
        return np.broadcast(*arrays.values()).shape
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items())
        raise ValueError(f"shapes do not broadcast together: {shapes}") from None


def flatten(values: Array, shape: tuple[int, ...]) -> Array:
    """`values` broadcast to `shape`, as one contiguous line."""
    if values.shape == shape:
        return values.reshape(-1)
    return np.broadcast_to(values, shape).flatten()


def unwrap(values: Array) -> float | Array:
    """A float for an array of no dimensions, so that a scalar argument gives a scalar result."""
    return float(values) if values.ndim == 0 else values


def frozen(values: Array) -> Array:
    """A read-only copy."""
    copy = np.array(values)
    copy.flags.writeable = False
    return copy


def result_fits(shape: tuple[int, ...], dtype: DTypeLike) -> None:
    memory(math.prod(shape) * np.dtype(dtype).itemsize, f"a result of shape {shape}")


def output(out: Array | None, shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> Array:
    """A new result array, or the caller's `out` once it is known to fit."""
    if out is None:
        result_fits(shape, dtype)
        return np.empty(shape, dtype)
    instance("out", out, np.ndarray)
    if out.shape != shape or out.dtype != dtype:
        raise ValueError(
            f"out must have shape {shape} and dtype {np.dtype(dtype)}, "
            f"got {out.shape} and {out.dtype}"
        )
    if not (out.flags.c_contiguous and out.flags.writeable):
        raise ValueError("out must be writable and C-contiguous")
    return out


def samples(duration: object, dt: float) -> int:
    """The number of samples in `duration`, to the nearest step."""
    duration = positive("duration", duration)
    count = duration / dt
    if not _FEWEST_SAMPLES - 0.5 <= count < _LARGEST_COUNT:
        raise ValueError(
            f"duration {duration:g} s at dt {dt:g} s is {count:.3g} samples; "
            "a record needs between 4 and 4e18"
        )
    return round(count)


def memory(size: float, what: str, advice: str = "") -> None:
    """Refuse a request of `size` bytes that this machine cannot hold."""
    limit = memory_limit()
    if _SMALL_REQUEST < size <= limit:
        limit = min(limit, address_space_left())
    if size > limit:
        refusal = (
            f"{what} needs {size / GIB:,.1f} GiB, more than the "
            f"{limit / GIB:,.1f} GiB of memory that this process may use"
        )
        raise ValueError(f"{refusal}; {advice}" if advice else refusal)
