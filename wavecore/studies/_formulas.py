"""Whether a user's function is a mere formula, so that a further call of it can do no harm.

A function may keep its results, count failures, write a log or draw random numbers, and must then
see only the study's own records. Whatever is not plainly a formula is taken to be such a function.
"""

from __future__ import annotations

import builtins
import dis
import functools
import math
import types
from collections.abc import Iterator

import numpy as np

_CONSTANTS = (type(None), int, float, complex, str, np.generic, np.ndarray)
_ARITHMETIC = (np, math, abs, min, max, sum, len, pow, round, float, int)
_NUMPY_FUNCTIONS = (np.ufunc, type(np.clip))
# The beginnings of the names of the instructions that a formula has no need of.
_EFFECTS = (
    "POP_TOP",  # drops a result, as after a call that is made for its effect
    "STORE_GLOBAL",
    "STORE_DEREF",
    "STORE_ATTR",
    "STORE_SUBSCR",
    "STORE_SLICE",
    "DELETE_",
    "IMPORT_",
    "JUMP_BACKWARD",  # loops, and an iteration need not converge on other waves
    "POP_JUMP_BACKWARD",
    "MAKE_FUNCTION",  # has code of its own, which is not looked into
)
_DEEPEST = 8  # functions within functions; one that calls itself goes deeper


def is_formula(value: object, depth: int = 0) -> bool:
    """Whether it is made of nothing but constants, arithmetic and NumPy's functions."""
    if isinstance(value, _CONSTANTS + _NUMPY_FUNCTIONS):
        return True
    if any(value is each for each in _ARITHMETIC):
        return True
    parts = _parts(value) if depth < _DEEPEST else None
    return parts is not None and all(is_formula(part, depth + 1) for part in parts)


def _parts(value: object) -> list[object] | None:
    """All that a value uses, or None if it may have an effect of its own."""
    if isinstance(value, tuple):
        return list(value)
    if isinstance(value, functools.partial):
        return [value.func, *value.args, *value.keywords.values()]
    if not isinstance(value, types.FunctionType) or _has_effects(value.__code__):
        return None
    try:
        return list(_used_by(value))
    except (KeyError, ValueError):  # It names something that has no value yet.
        return None


def _has_effects(code: types.CodeType) -> bool:
    draws_numbers = "random" in code.co_names
    return draws_numbers or any(
        step.opname.startswith(_EFFECTS) for step in dis.get_instructions(code)
    )


def _used_by(function: types.FunctionType) -> Iterator[object]:
    yield from function.__defaults__ or ()
    yield from (function.__kwdefaults__ or {}).values()
    for cell in function.__closure__ or ():
        yield cell.cell_contents
    known = vars(builtins) | function.__globals__
    for step in dis.get_instructions(function):
        if step.opname == "LOAD_GLOBAL":
            yield known[step.argval]
