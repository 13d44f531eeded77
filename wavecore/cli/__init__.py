"""The `wavecore` command. Its modules load the engine only when a command runs."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence

import click

from wavecore._support import files
from wavecore._version import VERSION
from wavecore.cli import _output
from wavecore.cli._catalogue import Catalogue

__all__ = ["main"]

_FAILED = 1
_WRONG_USAGE = 2
_INTERRUPTED = 130  # 128 + SIGINT, as shells report it

# What bad input or the machine can cause, which is told in one line. A warning is raised only if
# the user has asked for that with -W error.
_EXPECTED_ERRORS = (
    click.ClickException,
    ValueError,
    TypeError,
    OSError,
    ImportError,
    MemoryError,
    Warning,
)


@click.group(
    cls=Catalogue,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="wavecore")
def _commands() -> None:
    """Fast ocean-wave synthesis, prediction and resource analysis.

    \b
    Example:
      wavecore synth --hs 4 --tp 10 --duration 3h --dt 0.1 -o sea.csv
    """


def _describe(error: BaseException) -> str:
    if isinstance(error, click.ClickException):
        return error.format_message()
    if isinstance(error, MemoryError):
        return f"out of memory ({error})"
    return _output.explain(error)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, 1 for an error, or 2 for wrong usage."""
    for ending in files.ending_signals():
        signal.signal(ending, signal.default_int_handler)  # Tidy up as for Ctrl-C.
    _output.open_streams()
    try:
        with _output.holding_warnings():
            status: int | None = _commands.main(arguments, "wavecore", standalone_mode=False)
            sys.stdout.flush()
        _output.release_warnings()
        return status or 0
    except click.exceptions.NoArgsIsHelpError as usage:
        click.echo(usage.format_message())
        return _WRONG_USAGE
    except BrokenPipeError:
        # Python flushes stdout as it exits, which would fail again and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED
    except (click.Abort, KeyboardInterrupt):
        _output.notice("interrupted")
        return _INTERRUPTED
    except _EXPECTED_ERRORS as error:
        _output.notice(f"error: {_describe(error)}")
        return _WRONG_USAGE if isinstance(error, click.UsageError) else _FAILED
