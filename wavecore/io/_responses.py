"""Read a body's response from a panel program's file, or from a table."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, get_args

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.findings import Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import capytaine, response_table, wamit
from wavecore.io._formats.coefficients import Coefficients
from wavecore.io._formats.response_table import PhaseSense
from wavecore.io._tables import decoding, parsing, reports
from wavecore.responses import Response, _tables

_ANTISYMMETRIC = ("sway", "roll", "yaw")  # These change sign in a mirror along the x axis.
_HEADING_DECIMALS = 3  # Headings that agree to these are one, as a file may hold them in radians.

_REPEATED_ROWS = Kind("repeated rows")
_INCOMPLETE_FREQUENCIES = Kind("frequencies left out, as a value is missing")


class _Scales(NamedTuple):
    """The user's options for a panel program's file."""

    rho: float | None
    g: float | None
    length: float | None


class _TableOptions(NamedTuple):
    """The user's options for a table with headers."""

    phase: PhaseSense | None
    columns: Mapping[str, str | int] | None
    units: Mapping[str, str] | None


class _Grid(NamedTuple):
    frequency: Array
    heading: Array
    values: Array
    """(frequency, heading)."""


def read_response(
    path: PathLike,
    mode: str | int | None = None,
    *,
    heading: float | None = None,
    mirror: bool = False,
    rho: float | None = None,
    g: float | None = None,
    length: float | None = None,
    phase: PhaseSense | None = None,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Response:
    r"""A body's exciting force or motion for each metre of wave amplitude.

    Args:
        path: WAMIT's .3 (forces) or .4 (motions), Capytaine's .nc, or a table of period or
            frequency, amplitude and phase, with perhaps a heading and a mode.
        mode: "surge", "sway", "heave", "roll", "pitch" or "yaw"; or a number, with 7 to 12 for a
            second body; or one of Capytaine's own names.
        heading: One of the file's, in degrees, whose values then serve for waves from every side.
            Without it the response is 0 beyond the file's headings, with a warning when used.
        mirror: Fill in the other half of the circle, for a body that is symmetric about the x axis.
        rho: The density in kg/m³ that scales forces: by default 1025, or Capytaine's own.
        g: In m/s², likewise.
        length: WAMIT's length scale ULEN, by default 1 m.
        phase: Whether a table's positive phase is a "lead" on the wave or a "lag". By default it is
            a lead, unless the header says lag or delay.
        columns: A table's "period", "frequency", "amplitude", "phase", "real", "imaginary",
            "heading" or "mode", by name or by number from 1.
        units: The unit of any of those, where the header does not say.
        decimal: The decimal mark, if the file leaves it in doubt.
        sheet: The sheet of a workbook.

    Returns:
        A Response in SI units, with rotations in radians.

    Examples:
        >>> _ = Path("rao.csv").write_text("T (s),RAO (m/m),Phase (deg)\n5,0.5,-90\n10,1,0\n")
        >>> abs(read_response("rao.csv")(0.2))
        0.5
    """
    scales = _Scales(
        _positive_if_given("rho", rho),
        _positive_if_given("g", g),
        _positive_if_given("length", length),
    )
    if phase is not None:
        checks.choice("phase", phase, get_args(PhaseSense))
    table_options = _TableOptions(phase, columns, units)
    with decoding.about(path):
        rows = _read_rows(path, mode, scales, table_options, decimal, sheet)
        response = _as_response(rows, heading, checks.instance("mirror", mirror, bool))
    rows.findings.announce(path)
    return response


def _positive_if_given(name: str, value: float | None) -> float | None:
    return None if value is None else checks.positive(name, value)


def _read_rows(
    path: PathLike,
    mode: str | int | None,
    scales: _Scales,
    table_options: _TableOptions,
    decimal: str | None,
    sheet: str | None,
) -> Coefficients:
    """By the format that the file's suffix shows. The options of other formats are refused."""
    suffix = Path(os.fspath(path).lower().removesuffix(".gz")).suffix
    if suffix == ".nc":
        kind = "Capytaine's file"
        reports.refuse_unused(kind, **table_options._asdict())
        reports.refuse_unused(kind, length=scales.length, decimal=decimal, sheet=sheet)
        return capytaine.read(path, mode, scales.rho, scales.g)
    table = parsing.parse(decoding.read_text(path, sheet), decimal)
    if suffix in wamit.QUANTITY_OF_SUFFIX:
        kind = f"a WAMIT {suffix} file"
        quantity = wamit.QUANTITY_OF_SUFFIX[suffix]
        reports.refuse_unused(kind, **table_options._asdict())
        if quantity == "motion":
            reports.refuse_unused(kind, rho=scales.rho, g=scales.g)
        rho_g = (scales.rho or DENSITY) * (scales.g or GRAVITY)
        return wamit.read(table, quantity, mode, rho_g, scales.length or 1.0)
    reports.refuse_unused("a table", **scales._asdict())
    phase, columns, units = table_options
    return response_table.read(table, mode, columns or {}, units, phase)


def _as_response(rows: Coefficients, heading: float | None, mirror: bool) -> Response:
    grid = _as_grid(rows)
    if rows.heading is None:
        reports.refuse_unused("a table without headings", heading=heading, mirror=mirror or None)
        for_every_heading = _tables.of_body(grid.values[:, 0], grid.frequency, None)
        return Response(rows.name, rows.unit, for_every_heading)
    if mirror:
        grid = _mirrored(grid, rows.motion)
    if heading is not None:
        column = _column_of_heading(grid.heading, heading)
        form = _tables.of_body(grid.values[:, column], grid.frequency, None)
    elif grid.heading.size == 1:
        form = _tables.for_one_heading(grid.values[:, 0], grid.frequency, float(grid.heading[0]))
    else:
        form = _tables.of_body(grid.values, grid.frequency, grid.heading)
    return Response(rows.name, rows.unit, form)


def _as_grid(rows: Coefficients) -> _Grid:
    """The values by ascending frequency and heading, without frequencies that lack any."""
    written_heading = np.zeros(rows.values.size) if rows.heading is None else rows.heading
    rounded_heading = np.round(written_heading, _HEADING_DECIMALS) + 0.0  # The sum turns -0 to 0.
    frequency, row = np.unique(rows.frequency, return_inverse=True)
    heading, column = np.unique(rounded_heading, return_inverse=True)
    checks.memory(32.0 * frequency.size * heading.size, "its table of frequencies by headings")
    values = np.full((frequency.size, heading.size), np.nan, complex)
    values[row, column] = rows.values

    overwritten = np.abs(values[row, column] - rows.values) > 0
    if overwritten.any():
        raise ValueError(f"it has two values for {rows.frequency[overwritten][0]:.6g} Hz")
    cells_filled = np.unique(row * heading.size + column).size
    rows.findings.add(_REPEATED_ROWS, row.size - cells_filled)

    whole = np.isfinite(values).all(axis=1)
    rows.findings.add(_INCOMPLETE_FREQUENCIES, np.count_nonzero(~whole))
    if np.count_nonzero(whole) < 2:
        raise ValueError("it needs at least 2 frequencies that have a value for every heading")
    return _Grid(frequency[whole], heading, values[whole])


def _mirrored(grid: _Grid, motion: str | None) -> _Grid:
    """With the image in the x axis of each heading: H(−θ) = ±H(θ)."""
    if motion is None:
        raise ValueError("mirror needs to know the motion, for its sign; name it with mode=")
    side = np.round(np.sin(np.radians(grid.heading)), 9)  # rounded, so that 180° is on the axis
    off_axis = side != 0
    on_both_sides = side.min() < 0 < side.max()
    if not off_axis.any() or on_both_sides:
        raise ValueError(
            "mirror is for headings on one side of the x axis, but they are "
            f"{checks.show(grid.heading.tolist())}"
        )
    sign = -1 if motion in _ANTISYMMETRIC else 1
    heading = np.concatenate([grid.heading, -grid.heading[off_axis]])
    values = np.hstack([grid.values, sign * grid.values[:, off_axis]])
    return _Grid(grid.frequency, heading, values)


def _column_of_heading(headings: Array, heading: float) -> int:
    turn = headings - checks.finite("heading", heading)
    degrees_apart = np.abs((turn + 180) % 360 - 180)
    if degrees_apart.min() > 10.0**-_HEADING_DECIMALS:
        raise ValueError(f"heading is {heading:g}, but it has {checks.show(headings.tolist())}")
    return int(np.argmin(degrees_apart))
