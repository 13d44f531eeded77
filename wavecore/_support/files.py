"""Write a file whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from wavecore._support.machine import GIB

if TYPE_CHECKING:  # The command line checks its files before it loads NumPy.
    from wavecore._support.types import PathLike

_LONGEST_STEM = 80  # characters of a name, so that its scratch name is not too long for the disk


def check_writable(path: PathLike, size: float = 0) -> Path:
    """Refuse, before any work is done, a path that cannot take a file of `size` bytes."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "is a folder, not a file", os.fspath(path))
    if target.exists() and not target.is_file():
        raise OSError(errno.EINVAL, "is not a regular file", os.fspath(path))
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "its folder does not exist", os.fspath(path))
    if not os.access(target.parent, os.W_OK):
        raise PermissionError(errno.EACCES, "its folder is not writable", os.fspath(path))
    if size:
        free = shutil.disk_usage(target.parent).free
        if size > free:
            reason = f"needs about {size / GIB:,.1f} GiB, but the disk has {free / GIB:,.1f} GiB"
            raise OSError(errno.ENOSPC, reason, os.fspath(path))
    return target


def ending_signals() -> list[signal.Signals]:
    """The signals that would now end the process at once, if this thread may handle them."""
    if threading.current_thread() is not threading.main_thread():
        return []
    known = (getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))
    return [number for number in known if signal.getsignal(number) == signal.SIG_DFL]


@contextlib.contextmanager
def _scratch_for(target: Path) -> Iterator[Path]:
    """A hidden name beside `target`, removed afterwards, even if a signal ends the process."""
    scratch = target.with_name(f".{target.name[:_LONGEST_STEM]}.{secrets.token_hex(4)}.part")

    def remove_and_end(number: int, _: object) -> None:
        scratch.unlink(missing_ok=True)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    handled = ending_signals()
    for number in handled:
        signal.signal(number, remove_and_end)
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)
        for number in handled:
            signal.signal(number, signal.SIG_DFL)


@contextlib.contextmanager
def replacing(path: PathLike, size: float = 0) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    target = check_writable(path, size)
    with _scratch_for(target) as scratch:
        try:
            yield scratch
            with open(scratch, "rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
        except OSError as error:
            # The message names the user's file, and not the scratch one.
            if error.errno and error.filename in (None, str(scratch), scratch):
                error.filename = os.fspath(path)
            raise
