"""Machine instructions that numba does not expose.

Each is a plain Python function, which runs when the JIT is off, and a generator of LLVM code.
"""

from __future__ import annotations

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

_DOUBLE = ir.DoubleType()
_INDEX = ir.IntType(32)
SPREAD_WIDTH = 16


def _lowered(
    result: Any, count: int, generate: Callable[..., Any]
) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        typers = {
            1: lambda a: result,
            2: lambda a, b: result,
            3: lambda a, b, c: result,
            6: lambda a, b, c, d, e, f: result,
        }
        type_callable(function)(lambda context: typers[count])
        lower_builtin(function, *[types.Any] * count)(generate)
        return function

    return register


def _emit_fma(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.fma(*args)


@_lowered(types.float64, 3, _emit_fma)
def fma(a: float, b: float, c: float) -> float:
    """a·b + c with one rounding."""
    if not np.isfinite([a, b, c]).all():
        return a * b + c
    return float(Fraction(a) * Fraction(b) + Fraction(c))


def _emit_cast(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.bitcast(args[0], context.get_value_type(signature.return_type))


@_lowered(types.int64, 1, _emit_cast)
def bits_of(x: float) -> int:
    return int(np.float64(x).view(np.int64))


@_lowered(types.float64, 1, _emit_cast)
def from_bits(bits: int) -> float:
    return np.uint64(int(bits) % 2**64).view(np.float64)


def _emit_horner(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    x, coefficients = args
    *lower, total = cgutils.unpack_tuple(builder, coefficients)
    for term in reversed(lower):
        total = builder.fadd(builder.fmul(total, x, flags=["contract"]), term, flags=["contract"])
    return total


@_lowered(types.float64, 2, _emit_horner)
def horner(x: float, coefficients: tuple[float, ...]) -> float:
    """The polynomial with these coefficients, constant term first, fully unrolled."""
    total = 0.0
    for term in reversed(coefficients):
        total = total * x + term
    return total


def _emit_add_run(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    grid, weights, pairs = (
        context.make_array(signature.args[i])(context, builder, args[i]).data for i in (0, 2, 3)
    )
    half, whole = (ir.VectorType(_DOUBLE, n * SPREAD_WIDTH) for n in (1, 2))

    def pick(first: Any, second: Any, lanes: list[int]) -> Any:
        return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, len(lanes))(lanes))

    totals = [cgutils.alloca_once_value(builder, half([0.0] * SPREAD_WIDTH)) for _ in range(2)]
    with cgutils.for_range(builder, args[5], start=args[4]) as loop:
        k = loop.index
        row = builder.load(builder.gep(builder.bitcast(weights, half.as_pointer()), [k]), align=8)
        for part, total in enumerate(totals):
            value = builder.load(builder.gep(pairs, [builder.add(builder.add(k, k), k.type(part))]))
            lane = builder.insert_element(half(ir.Undefined), value, _INDEX(0))
            product = builder.fmul(row, pick(lane, lane, [0] * SPREAD_WIDTH), flags=["contract"])
            builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
    re, im = (builder.load(total) for total in totals)
    woven = pick(re, im, [i // 2 + i % 2 * SPREAD_WIDTH for i in range(2 * SPREAD_WIDTH)])
    cells = builder.bitcast(builder.gep(grid, [args[1]]), whole.as_pointer())
    builder.store(builder.fadd(builder.load(cells, align=8), woven), cells, align=8)
    return context.get_dummy_value()


@_lowered(types.none, 6, _emit_add_run)
def add_run(grid: Array, cell: int, weights: Array, pairs: Array, start: int, stop: int) -> None:
    """Add rows of SPREAD_WIDTH weights, each times a complex pair, to a grid from `cell` on.

    The sum over rows `start` to `stop` stays in vector registers.
    """
    rows = weights.reshape(-1, SPREAD_WIDTH)[start:stop]
    grid[cell : cell + SPREAD_WIDTH] += pairs.view(np.complex128)[start:stop] @ rows
