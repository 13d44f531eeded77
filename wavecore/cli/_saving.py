"""The files that a command saves: checks before the work, and tables and pictures after it."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from wavecore._support import files
from wavecore.cli import _output

if TYPE_CHECKING:
    import pandas as pd


def require_csv(*paths: str | None) -> None:
    for path in paths:
        if path is not None and Path(path).suffix.lower() != ".csv":
            raise click.UsageError(
                f"a table's file (--output and the like) must end in .csv, got {path}"
            )


def begin(
    *,
    inputs: Sequence[str | None] = (),
    output: str | None = None,
    plot: str | None = None,
    other_outputs: Sequence[str | None] = (),
) -> None:
    """Check that the results can be saved, then load the engine. None is a file not asked for."""
    outputs = (output, plot, *other_outputs)
    written = [files.check_writable(path) for path in outputs if path is not None]
    read = [Path(path).resolve() for path in inputs if path is not None]
    for path in written:
        if (written + read).count(path) > 1:
            raise ValueError(f"{path} is named twice, so one use would overwrite the other")
    if plot is not None:
        from wavecore.plot._figure import check_path

        check_path(plot)
    from wavecore._kernels.jit import on_first_compile

    on_first_compile(
        lambda: _output.notice("compiling kernels for this machine; later runs skip this")
    )


def write_table(path: str, table: pd.DataFrame) -> None:
    """Save a table as CSV, with no text that a spreadsheet would run as a formula."""
    from wavecore.io._tables.recipes import as_cell

    flat = table.reset_index().rename(columns=as_cell)
    for name in flat.select_dtypes(exclude="number"):
        flat[name] = flat[name].map(as_cell, na_action="ignore")
    with files.replacing(path) as scratch:
        flat.to_csv(scratch, index=False, compression=None)


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    """Turn a picture's failure into a warning, since the results must still be printed."""
    try:
        yield
    except (ValueError, OSError) as error:
        _output.hold(f"no picture was drawn: {_output.explain(error)}")
