"""A digest of a user's functions and tables, to tell whether a checkpoint was made with them.

It covers a function's code, defaults and closure and the globals that it names, and so on down.
Equal digests are evidence of equal work; unequal ones only mean that the results must be compared.
"""

from __future__ import annotations

import functools
import hashlib
import pickle
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping

import numpy as np

_INSTALLED = tuple(sysconfig.get_paths()[name] for name in ("stdlib", "purelib", "platlib"))
_MOST_PARTS = 100_000  # A function that reaches more objects than this is not vouched for.
_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, np.generic, np.dtype)


class Unknowable(Exception):
    """Something that the functions depend on cannot be digested."""


def _is_library(module: str | None) -> bool:
    """Whether a module is installed, not the user's own, so that a name in it says enough."""
    if module is None or module.partition(".")[0] == "wavecore":
        return True
    file = getattr(sys.modules.get(module), "__file__", None)
    return module in sys.builtin_module_names or (file or "").startswith(_INSTALLED)


def _names(code: types.CodeType) -> set[str]:
    inner = (_names(each) for each in code.co_consts if isinstance(each, types.CodeType))
    return set(code.co_names).union(*inner)


def _function_parts(function: types.FunctionType) -> Iterator[tuple[str, object]]:
    code = function.__code__
    yield "defaults", (function.__defaults__, function.__kwdefaults__)
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        yield name, cell.cell_contents
    if _is_library(function.__module__):
        yield "name", f"{function.__module__}.{function.__qualname__}"
        return
    yield "code", code
    names = sorted(_names(code))
    for name in filter(function.__globals__.__contains__, names):
        value = function.__globals__[name]
        yield name, value
        if isinstance(value, types.ModuleType) and not _is_library(value.__name__):
            yield from ((f"{name}.{n}", vars(value)[n]) for n in names if n in vars(value))


def _parts(value: object) -> Iterator[tuple[str, object]]:
    """The named things that a value is made of."""
    if isinstance(value, types.FunctionType):
        yield from _function_parts(value)
    elif isinstance(value, types.CodeType):
        yield from {"steps": value.co_code, "names": value.co_names}.items()
        yield "constants", value.co_consts
    elif isinstance(value, types.MethodType):
        yield from {"function": value.__func__, "self": value.__self__}.items()
    elif isinstance(value, functools.partial):
        yield from {"function": value.func, "given": (value.args, value.keywords)}.items()
    elif hasattr(value, "py_func"):  # compiled by numba
        yield "function", value.py_func
    elif isinstance(value, staticmethod | classmethod | property):
        yield "function", value.fget if isinstance(value, property) else value.__func__
    elif isinstance(value, Mapping):
        yield from ((repr(key), item) for key, item in value.items())
    elif isinstance(value, list | tuple | set | frozenset):
        items = value if isinstance(value, list | tuple) else sorted(value, key=repr)
        yield from ((str(i), item) for i, item in enumerate(items))
    elif isinstance(value, types.ModuleType):
        yield "module", value.__name__
    elif isinstance(value, type):
        yield "class", value.__qualname__
        if not _is_library(value.__module__):
            yield "bases", value.__bases__
            yield from ((n, v) for n, v in vars(value).items() if callable(v) or n[0] != "_")
    elif (
        hasattr(value, "__dict__")
        and type(value).__reduce_ex__ is object.__reduce_ex__
        and (
            type(value).__module__.startswith("wavecore") or not _is_library(type(value).__module__)
        )
    ):
        yield from {"class": type(value), "state": value.__getstate__()}.items()
    else:
        yield "pickled", pickle.dumps(value)


def _leaves(
    value: object, path: tuple[str, ...], seen: dict[int, object]
) -> Iterator[tuple[tuple[str, ...], bytes]]:
    if isinstance(value, _PLAIN):
        yield path, repr(value).encode()
    elif type(value) is np.ndarray and value.dtype != object:
        yield (
            path,
            f"{value.dtype}{value.shape}".encode() + hashlib.sha256(value.tobytes()).digest(),
        )
    elif id(value) in seen:
        yield path, b"again"
    else:
        seen[id(value)] = value  # kept alive, so that its id is not used again
        if len(seen) > _MOST_PARTS:
            raise Unknowable
        yield path, type(value).__name__.encode()
        for name, part in _parts(value):
            yield from _leaves(part, (*path, name), seen)


Snapshot = dict[tuple[str, ...], bytes]


def snapshot(work: object) -> Snapshot | None:
    """Every plain value that `work` depends on, by its path; None if that cannot be known."""
    try:
        return dict(_leaves(work, (), {}))
    except Exception:  # Users' objects refuse to be pickled or read in every way.
        return None


def digest(before: Snapshot | None, after: Snapshot | None) -> str | None:
    """The digest of snapshots from before and after one call of the functions.

    What the call changed, such as a counter or a log, is their state and not a setting.
    """
    if before is None or after is None:
        return None
    grown = {path[:-1] for path in before.keys() ^ after.keys()}
    total = hashlib.sha256()
    for path, value in before.items():
        in_grown = any(path[:length] in grown for length in range(len(path)))
        if after.get(path) == value and not in_grown:
            total.update(repr((path, value)).encode())
    return total.hexdigest()[:16]
