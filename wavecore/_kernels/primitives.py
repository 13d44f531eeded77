"""Machine instructions that numba does not expose.

Each is a plain Python function, which runs when the JIT is off, and a generator of LLVM code.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from wavecore._support.types import Array

Function = TypeVar("Function", bound=Callable[..., object])

SPREAD_WIDTH = 16  # cells over which a non-uniform FFT spreads each wave

_DOUBLE = ir.DoubleType()
_LANE_NUMBER = ir.IntType(32)
_ROW = ir.VectorType(_DOUBLE, SPREAD_WIDTH)
_COMPLEX_ROW = ir.VectorType(_DOUBLE, 2 * SPREAD_WIDTH)
_MAY_FUSE = ("contract",)  # lets a product and a sum become one instruction


def _compiled_as(emit: Callable[..., Any], result: Any) -> Callable[[Function], Function]:
    """Have numba replace each call of a function by the code from `emit`, of the type `result`."""

    def register(function: Function) -> Function:
        @functools.wraps(function)  # numba reads the arguments from the typer's signature.
        def typer(*arguments: object) -> Any:
            return result

        type_callable(function)(lambda context: typer)
        any_arguments = [types.Any] * function.__code__.co_argcount
        lower_builtin(function, *any_arguments)(emit)
        return function

    return register


def _emit_fma(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.fma(*args)


@_compiled_as(_emit_fma, types.float64)
def fma(a: float, b: float, c: float) -> float:
    """a·b + c with one rounding."""
    if not np.isfinite([a, b, c]).all():
        return a * b + c
    return float(Fraction(a) * Fraction(b) + Fraction(c))


def _emit_cast(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.bitcast(args[0], context.get_value_type(signature.return_type))


@_compiled_as(_emit_cast, types.int64)
def bits_of(x: float) -> int:
    """The 64 bits of a float, as a signed integer."""
    return int(np.float64(x).view(np.int64))


@_compiled_as(_emit_cast, types.float64)
def from_bits(bits: int) -> float:
    """The float that has these 64 bits."""
    return np.uint64(int(bits) % 2**64).view(np.float64)


def _emit_horner(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    x, coefficients = args
    *lower, total = cgutils.unpack_tuple(builder, coefficients)
    for term in reversed(lower):
        product = builder.fmul(total, x, flags=_MAY_FUSE)
        total = builder.fadd(product, term, flags=_MAY_FUSE)
    return total


@_compiled_as(_emit_horner, types.float64)
def horner(x: float, coefficients: tuple[float, ...]) -> float:
    """The polynomial with these coefficients, constant term first, fully unrolled."""
    total = 0.0
    for term in reversed(coefficients):
        total = total * x + term
    return total


def _shuffle(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    """A vector of these lanes, which are numbered through `first` and then through `second`."""
    return builder.shuffle_vector(first, second, ir.VectorType(_LANE_NUMBER, len(lanes))(lanes))


def _broadcast(builder: Any, value: Any) -> Any:
    """A row with `value` in every lane."""
    in_first_lane = builder.insert_element(_ROW(ir.Undefined), value, _LANE_NUMBER(0))
    return _shuffle(builder, in_first_lane, in_first_lane, [0] * SPREAD_WIDTH)


def _interleave(builder: Any, real: Any, imaginary: Any) -> Any:
    """A complex row, from a row of each part."""
    lanes = []
    for lane in range(SPREAD_WIDTH):
        lanes += [lane, SPREAD_WIDTH + lane]
    return _shuffle(builder, real, imaginary, lanes)


def _emit_add_run(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    def data_of(argument: int) -> Any:
        return context.make_array(signature.args[argument])(context, builder, args[argument]).data

    grid = data_of(0)
    cell = args[1]
    rows = builder.bitcast(data_of(2), _ROW.as_pointer())
    strengths = data_of(3)
    start, stop = args[4:]

    zeros = _ROW([0.0] * SPREAD_WIDTH)
    real = cgutils.alloca_once_value(builder, zeros)
    imaginary = cgutils.alloca_once_value(builder, zeros)
    with cgutils.for_range(builder, stop, start=start) as loop:
        k = loop.index
        row = builder.load(builder.gep(rows, [k]), align=8)
        for part, total in enumerate([real, imaginary]):
            place = builder.add(builder.add(k, k), k.type(part))
            strength = builder.load(builder.gep(strengths, [place]))
            product = builder.fmul(row, _broadcast(builder, strength), flags=_MAY_FUSE)
            builder.store(builder.fadd(builder.load(total), product, flags=_MAY_FUSE), total)

    addition = _interleave(builder, builder.load(real), builder.load(imaginary))
    cells = builder.bitcast(builder.gep(grid, [cell]), _COMPLEX_ROW.as_pointer())
    builder.store(builder.fadd(builder.load(cells, align=8), addition), cells, align=8)
    return context.get_dummy_value()


@_compiled_as(_emit_add_run, types.none)
def add_run(
    grid: Array, cell: int, weights: Array, strengths: Array, start: int, stop: int
) -> None:
    """Add the waves `start` to `stop` to a complex grid, from `cell` on.

    Each wave has SPREAD_WIDTH weights, and a complex strength that is viewed as reals. Their sum
    stays in vector registers.
    """
    rows = weights.reshape(-1, SPREAD_WIDTH)[start:stop]
    grid[cell : cell + SPREAD_WIDTH] += strengths.view(np.complex128)[start:stop] @ rows
