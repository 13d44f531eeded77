"""The `wavecore` command. Its modules load the engine only when a command runs."""

from __future__ import annotations

import os
import signal
import sys
import warnings
from collections.abc import Sequence

import click

from wavecore._support import files
from wavecore._version import VERSION
from wavecore.cli import (
    _analyze,
    _buoy,
    _montecarlo,
    _output,
    _predict,
    _spectrum,
    _surface,
    _synth,
    _tune,
)

__all__ = ["main"]


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, prog_name="wavecore")
def _commands() -> None:
    """Fast ocean-wave synthesis, prediction and resource analysis.

    \b
    Example:
      wavecore synth --hs 4 --tp 10 --duration 3h --dt 0.1 -o sea.csv
    """


for _module in (_spectrum, _synth, _surface, _montecarlo, _analyze, _predict, _buoy, _tune):
    _commands.add_command(_module.command)


def _describe(error: BaseException) -> str:
    if isinstance(error, click.ClickException):
        return error.format_message()
    if isinstance(error, MemoryError):
        return f"out of memory ({error})"
    return _output.explain(error)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, 1 for an error, or 2 for wrong usage."""
    for number in files.ending_signals():
        signal.signal(number, signal.default_int_handler)  # Tidy up as for Ctrl-C.
    _output.open_streams()
    try:
        with warnings.catch_warnings():
            held = _output.hold_warnings()
            status = _commands.main(arguments, "wavecore", standalone_mode=False)
            sys.stdout.flush()
        for message in held:
            _output.notice(f"warning: {message}")
        return status or 0
    except click.exceptions.NoArgsIsHelpError as usage:
        click.echo(usage.format_message())
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (click.Abort, KeyboardInterrupt):
        _output.notice("interrupted")
        return 130
    except (
        click.ClickException,
        ValueError,
        TypeError,
        OSError,
        ImportError,
        MemoryError,
        Warning,
    ) as error:
        _output.notice(f"error: {_describe(error)}")
        return 2 if isinstance(error, click.UsageError) else 1
