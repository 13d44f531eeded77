"""Notices, warnings and progress. They go to stderr, so that stdout holds only the results."""

from __future__ import annotations

import contextlib
import io
import os
import re
import sys
import warnings
from collections.abc import Iterator
from typing import Any, Protocol

import click

from wavecore._support.printable import one_line

# The library's messages advise keywords. These are the ones whose flags are spelled differently.
_ADVICE_AS_FLAGS = {
    "amplitudes='rayleigh'": "--amplitudes rayleigh",
    "gaps='interpolate'": "--gaps interpolate",
    "first_column=": "--first-column",
    "screen=False": "--no-screen",
    "with dayfirst=": "with --dayfirst or --monthfirst",
}
_ADVISED_KEYWORD = re.compile(r"(?<=with |pass )([a-z]+)=")
_LONGEST_PLAIN_COUNT = 9999  # A progress bar shortens larger counts, as in 1.08M.

_held_warnings: list[str] = []


def open_streams() -> None:
    """Keep a closed stream, or a console that lacks a character, from failing the command."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def notice(text: str) -> None:
    """Print one line at once."""
    with contextlib.suppress(OSError):  # The terminal has gone, or the log's disk is full.
        click.echo(f"wavecore: {one_line(text)}", err=True)


def explain(problem: object) -> str:
    """An error or a warning, with the library's keywords spelled as flags."""
    if isinstance(problem, OSError) and problem.strerror:
        return f"{problem.filename}: {problem.strerror}" if problem.filename else problem.strerror
    text = str(problem)
    for keyword, flag in _ADVICE_AS_FLAGS.items():
        text = text.replace(keyword, flag)
    return _ADVISED_KEYWORD.sub(r"--\1", text)


def hold(warning: object) -> None:
    """Keep a warning for `release_warnings`, unless the same one is waiting."""
    text = explain(warning)
    if text not in _held_warnings:
        _held_warnings.append(text)


@contextlib.contextmanager
def holding_warnings() -> Iterator[None]:
    """Keep the library's warnings until the command has succeeded, so a failure is one line."""

    def hold_instead(message: object, *_: object, **__: object) -> None:
        # Deprecations arise between our dependencies, and the user cannot act on them.
        if not isinstance(message, DeprecationWarning):
            hold(message)

    _held_warnings.clear()
    with warnings.catch_warnings():
        warnings.showwarning = hold_instead
        # Filters that the user gave with -W or PYTHONWARNINGS stay ahead of this one.
        warnings.filterwarnings("always", category=UserWarning, append=bool(sys.warnoptions))
        yield


@contextlib.contextmanager
def showing_at_once(category: type[Warning]) -> Iterator[None]:
    """Print these warnings as they arise, while the others are still held."""
    otherwise = warnings.showwarning

    def show(message: Warning | str, *details: Any, **named: Any) -> None:
        if isinstance(message, category):
            notice(explain(message))
        else:
            otherwise(message, *details, **named)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def release_warnings() -> None:
    """Print the warnings that are waiting."""
    while _held_warnings:
        notice(f"warning: {_held_warnings.pop(0)}")


class ProgressBar(Protocol):
    def update(self, count: int = 1, /) -> object: ...


def progress_bar(total: int, unit: str) -> contextlib.AbstractContextManager[ProgressBar]:
    """A bar that shows only on a terminal. A total of 0 stands for an unknown one."""
    from tqdm import tqdm

    bar: contextlib.AbstractContextManager[ProgressBar] = tqdm(
        total=total,
        unit=unit,
        unit_scale=total > _LONGEST_PLAIN_COUNT,
        disable=not sys.stderr.isatty(),
        leave=False,
    )
    return bar
