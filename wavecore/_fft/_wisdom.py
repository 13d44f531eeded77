"""FFTW's planner: its import, its lock, and the measured plans ("wisdom") that are kept on disk."""

from __future__ import annotations

import functools
import json
import os
import threading
from pathlib import Path
from types import ModuleType

from wavecore._support import checks, files

_FORMAT_VERSION = 1

# Making or destroying a plan changes tables that all of FFTW's plans share.
planner_lock = threading.RLock()

if hasattr(os, "register_at_fork"):  # A child must not inherit a half-made plan.
    os.register_at_fork(
        before=planner_lock.acquire,
        after_in_parent=planner_lock.release,
        after_in_child=planner_lock._at_fork_reinit,  # type: ignore[attr-defined]  # noqa: SLF001
    )


def wisdom_path() -> Path:
    """Where `wavecore tune` keeps its measured plans."""
    chosen = os.environ.get("WAVECORE_WISDOM")
    if chosen:
        return Path(chosen)
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(cache, "wavecore", "wisdom.json")


@functools.cache
def library() -> ModuleType:
    """pyfftw with the saved wisdom loaded. Importing it is slow, so it waits for the first plan."""
    import pyfftw

    module: ModuleType = pyfftw
    _load_wisdom(module)
    return module


def _load_wisdom(pyfftw: ModuleType) -> None:
    try:
        saved = json.loads(wisdom_path().read_text())
        if saved["version"] == _FORMAT_VERSION:
            pyfftw.import_wisdom(tuple(text.encode() for text in saved["wisdom"]))
    except OSError:
        pass  # Most users never tune, and have no such file.
    except (ValueError, KeyError, TypeError, IndexError, AttributeError):
        checks.warn(f"ignoring damaged FFT wisdom in {wisdom_path()}; `wavecore tune` renews it")


def save_wisdom() -> Path:
    """Write all that FFTW has loaded and measured, and return the file."""
    with planner_lock:
        wisdom = [part.decode() for part in library().export_wisdom()]
    path = wisdom_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    with files.replacing(path) as scratch:
        scratch.write_text(json.dumps({"version": _FORMAT_VERSION, "wisdom": wisdom}))
    return path
