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
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

_INSTALLED = tuple(sysconfig.get_paths()[name] for name in ("stdlib", "purelib", "platlib"))
_MOST_PARTS = 100_000  # A function that reaches more objects than this is not vouched for.
_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, np.generic, np.dtype)

Part = tuple[str, object]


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


def _function_parts(function: types.FunctionType) -> Iterator[Part]:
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


def _wrapper_parts(value: object) -> dict[str, object] | None:
    """Those of compiled code, or of something that wraps a function; None for anything else."""
    if isinstance(value, types.CodeType):
        return {"steps": value.co_code, "names": value.co_names, "constants": value.co_consts}
    if isinstance(value, types.MethodType):
        return {"function": value.__func__, "self": value.__self__}
    if isinstance(value, functools.partial):
        return {"function": value.func, "given": (value.args, value.keywords)}
    if hasattr(value, "py_func"):  # compiled by numba
        return {"function": value.py_func}
    if isinstance(value, property):
        return {"function": value.fget}
    if isinstance(value, staticmethod | classmethod):
        return {"function": value.__func__}
    return None


def _class_parts(kind: type) -> Iterator[Part]:
    yield "class", kind.__qualname__
    if _is_library(kind.__module__):
        return
    yield "bases", kind.__bases__
    for name, member in vars(kind).items():
        if callable(member) or not name.startswith("_"):
            yield name, member


def _is_its_attributes(value: object) -> bool:
    """Whether it is an object of ours or of the user's that is no more than its attributes."""
    kind = type(value)
    pickles_by_default = kind.__reduce_ex__ is object.__reduce_ex__
    readable = kind.__module__.startswith("wavecore") or not _is_library(kind.__module__)
    return hasattr(value, "__dict__") and pickles_by_default and readable


def _numbered(items: Iterable[object]) -> Iterator[Part]:
    return ((str(number), item) for number, item in enumerate(items))


def _parts(value: object) -> Iterable[Part]:
    """The named things that a value is made of."""
    if isinstance(value, types.FunctionType):
        return _function_parts(value)
    wrapped = _wrapper_parts(value)
    if wrapped is not None:
        return wrapped.items()
    if isinstance(value, Mapping):
        return ((repr(key), item) for key, item in value.items())
    if isinstance(value, list | tuple):
        return _numbered(value)
    if isinstance(value, set | frozenset):
        return _numbered(sorted(value, key=repr))
    if isinstance(value, types.ModuleType):
        return [("module", value.__name__)]
    if isinstance(value, type):
        return _class_parts(value)
    if _is_its_attributes(value):
        return [("class", type(value)), ("state", value.__getstate__())]
    return [("pickled", pickle.dumps(value))]


def _leaves(
    value: object, path: tuple[str, ...], seen: dict[int, object]
) -> Iterator[tuple[tuple[str, ...], bytes]]:
    if isinstance(value, _PLAIN):
        yield path, repr(value).encode()
    elif type(value) is np.ndarray and value.dtype != object:
        layout = f"{value.dtype}{value.shape}".encode()
        yield path, layout + hashlib.sha256(value.tobytes()).digest()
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


def reaches(work: object, kinds: Iterable[type]) -> bool:
    """Whether `work` is seen to depend on an object of one of these classes."""
    leaves = snapshot(work) or {}
    return any(kind.__name__.encode() in leaves.values() for kind in kinds)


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
