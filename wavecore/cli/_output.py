"""Results go to stdout; notices, warnings and progress to stderr."""

from __future__ import annotations

import contextlib
import io
import json
import math
import os
import re
import sys
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import click

from wavecore._support import files
from wavecore._support.printable import one_line

_LABELS = {
    "openfast": ("Enter in OpenFAST's SeaState input", ""),
    "wecsim": ("Enter in WEC-Sim", ""),
    "hm0": ("Hm0", "m"),
    "target_hm0": ("Hm0, target", "m"),
    "achieved_hm0": ("Hm0, achieved", "m"),
    "tp": ("Tp", "s"),
    "te": ("Te", "s"),
    "tm01": ("Tm01", "s"),
    "tm02": ("Tm02", "s"),
    "tz": ("Tz", "s"),
    "h13": ("H1/3", "m"),
    "hmax": ("Highest wave", "m"),
    "max_crest": ("Highest crest", "m"),
    "min_trough": ("Deepest trough", "m"),
    "energy_flux": ("Energy flux", "W/m"),
    "design_values": ("Design values, with 95% limits", ""),
    "mean_direction": ("Mean direction", "degrees, towards, anticlockwise from +x"),
    "directional_spread": ("Spread", "degrees"),
    "window": ("Window", "s"),
    "nx": ("Points along x", ""),
    "ny": ("Points along y", ""),
    "dx": ("Spacing", "m"),
    "dt": ("Step", "s"),
    "duration": ("Duration", "s"),
    "memory": ("Memory", "s"),
    "useful_horizon": ("Useful horizon", "s"),
    "slow_range": ("Tide or drift", "m"),
    "low": ("Its cut-off", "Hz"),
    "noise_level": ("Noise", "m"),
    "threshold": ("Wave threshold", "m"),
    "current": ("Current", "m/s"),
    "direction": ("Direction", "degrees"),
}
_held: list[str] = []


def open_streams() -> None:
    """Let a closed stream, or a console that lacks a character, cost no work."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def notice(text: str) -> None:
    with contextlib.suppress(OSError):  # The terminal has gone, or the log's disk is full.
        click.echo(f"wavecore: {one_line(text)}", err=True)


def hold(warning: object) -> None:
    """Print a warning once the command has succeeded."""
    if (text := explain(warning)) not in _held:
        _held.append(text)


def explain(error: object) -> str:
    """An error or a warning, with the library's keywords spelled as options."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    text = str(error).replace("gaps='interpolate'", "--gaps interpolate")
    text = text.replace("screen=False", "--no-screen").replace(
        "with dayfirst=", "with --dayfirst or --monthfirst"
    )
    return re.sub(r"(?<=with )([a-z]+)=|(?<=pass )([a-z]+)=", lambda m: f"--{m[1] or m[2]}", text)


def hold_warnings() -> list[str]:
    """Keep warnings until the command has succeeded, so that a failure prints one line."""

    def show_later(message: object, *_: object, **__: object) -> None:
        if not isinstance(message, DeprecationWarning):  # Between dependencies; nothing to act on.
            hold(message)

    _held.clear()
    warnings.showwarning = show_later
    warnings.filterwarnings("always", category=UserWarning, append=bool(sys.warnoptions))
    return _held


def release_warnings() -> None:
    while _held:
        notice(f"warning: {_held.pop(0)}")


def begin(
    *,
    inputs: tuple[Any, ...] = (),
    output: Any = None,
    plot: Any = None,
    more: tuple[Any, ...] = (),
) -> None:
    """Check that the results can be saved, then load the engine."""
    targets = [files.check_writable(path) for path in (output, plot, *more) if path is not None]
    sources = [Path(path).resolve() for path in inputs if path is not None]
    if clash := [path for path in targets if (targets + sources).count(path) > 1]:
        raise ValueError(f"{clash[0]} is named twice, so one use would overwrite the other")
    if plot is not None:
        from wavecore.plot._figure import check_path

        check_path(plot)
    from wavecore._kernels.jit import on_first_compile

    on_first_compile(lambda: notice("compiling kernels for this machine; later runs skip this"))


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    """The results must still be shown if their picture fails."""
    try:
        yield
    except (ValueError, OSError) as error:
        hold(f"no picture was drawn: {explain(error)}")


def progress_bar(total: int, unit: str) -> Any:
    from tqdm import tqdm

    return tqdm(
        total=total,
        unit=unit,
        unit_scale=total > 9999,
        disable=not sys.stderr.isatty(),
        leave=False,
    )


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if hasattr(value, "reset_index"):
        return _plain(value.reset_index().to_dict("records"))
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, int | float) else str(value)


def _number(value: Any) -> str:
    if not isinstance(value, float):
        return one_line(value)
    return (
        "-" if math.isnan(value) else f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"
    )


def show(result: Mapping[str, Any], as_json: bool, unit: str = "m") -> None:
    """Print figures, then any groups of figures and tables, or all of it as JSON."""
    if as_json:
        click.echo(json.dumps(_plain(result), indent=2))
        return
    for name, value in result.items():
        label, suffix = _LABELS.get(name, (name.replace("_", " ").capitalize(), ""))
        if hasattr(value, "reset_index"):
            if len(value):
                table = value.reset_index().rename(columns=one_line)
                if name == "quantiles":  # 0.999999 must not be rounded to 1.
                    table["probability"] = table["probability"].map("{:.15g}".format)
                table = table.map(_number)
                click.echo(f"\n{label}\n{table.to_string(index=False)}")
        elif isinstance(value, Mapping):
            if value:
                click.echo(f"\n{label}")
            width = max(map(len, value), default=0)
            for key, item in value.items():
                exact = isinstance(item, float) and name in ("openfast", "wecsim")
                text = f"{item:.12g}" if exact else _number(item)
                click.echo(f"  {one_line(key):<{width}}  {text}")
        elif name == "note" and value:
            click.echo(f"\n{value}")
        elif value is not None:
            suffix = unit if suffix == "m" and name != "target_hm0" else suffix
            text = f"{value:.10g}" if name in ("dt", "duration") else _number(value)
            click.echo(f"{label:<17} {text} {one_line(suffix)}".rstrip())


def write_table(path: Any, table: Any) -> None:
    """Save a table as CSV, with every text cell kept as text."""
    from wavecore.io._tables.recipes import as_cell

    flat = table.reset_index().rename(columns=as_cell)
    for name in flat.select_dtypes(exclude="number"):
        flat[name] = flat[name].map(as_cell, na_action="ignore")
    with files.replacing(path) as scratch:
        flat.to_csv(scratch, index=False, compression=None)


def csv_only(path: Any) -> None:
    if path is not None and Path(path).suffix.lower() != ".csv":
        raise click.UsageError(
            f"a table's file (--output and the like) must end in .csv, got {path}"
        )
