"""The one place that sets compiler flags and manages the disk cache."""

from __future__ import annotations

import contextlib
import os
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock

# Never "nnan" or "ninf", which break tests for gaps. "reassoc" lets a sum vectorise but would
# undo exact phase reduction, so only `reduction` has it, and helpers always carry their own flags.
_EXACT = {"contract"}
_REORDERED = {"contract", "reassoc", "nsz"}

# numba's cache misses a changed flag or a changed callee in another file. It is keyed by the
# function's name, so a digest of every kernel source goes into that name.
_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_DIGEST = zlib.crc32(b"".join(source.read_bytes() for source in _SOURCES))

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class _Cache(FunctionCache):  # type: ignore[misc]  # numba has no types.
    """numba's disk cache, which only ever saves time: a kernel that it fails on is compiled."""

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A cut or damaged file fails in many ways while it is unpickled.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with contextlib.suppress(OSError):  # The disk is full.
            super().save_overload(signature, compiled)


def _compile(function: Callable[Arguments, Result], flags: set[str]) -> Callable[Arguments, Result]:
    if numba.config.DISABLE_JIT:  # Kernels compute values that they then discard, as 0·inf.
        return np.errstate(all="ignore")(function)
    function.__qualname__ += f"_{_DIGEST:08x}"
    compiled = numba.jit(
        function, nogil=True, error_model="numpy", fastmath=flags, no_cfunc_wrapper=True
    )
    with contextlib.suppress(RuntimeError, OSError):  # No cache folder is writable.
        compiled._cache = _Cache(function)  # noqa: SLF001 (numba has no public way to set it)
    return cast("Callable[Arguments, Result]", compiled)


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A loop called from Python, with its arithmetic in the order written."""
    return _compile(function, _EXACT)


def reduction(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A loop whose sums may be reordered so that they vectorise."""
    return _compile(function, _REORDERED)


def inline(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A helper that is compiled into the kernels that call it."""
    compiled = numba.jit(
        function,
        error_model="numpy",
        fastmath=_EXACT,
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
    )
    return cast("Callable[Arguments, Result]", compiled)


class _FirstCompile(event.Listener):  # type: ignore[misc]  # numba has no types.
    def __init__(self, notify: Callable[[], None]) -> None:
        self._notify = notify
        self._notified = False

    def on_start(self, _: object) -> None:
        if not self._notified:
            self._notified = True
            self._notify()

    def on_end(self, _: object) -> None:
        pass


def on_first_compile(notify: Callable[[], None]) -> None:
    """Call `notify` once, when a kernel first has to be compiled instead of loaded."""
    event.register("numba:compile", _FirstCompile(notify))


if hasattr(os, "register_at_fork"):  # A child must not inherit a half-finished compilation.
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=lambda: global_compiler_lock.__init__(),
    )
