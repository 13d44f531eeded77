"""Read a body's response from a panel program's file, or from a table."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.findings import Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import capytaine, response_table, wamit
from wavecore.io._formats.coefficients import Coefficients
from wavecore.io._tables import decoding, parsing, reports
from wavecore.responses import Response, _tables

_ODD = ("sway", "roll", "yaw")  # These change sign in a mirror along the x axis.
_HEADING_DIGITS = 3

_REPEATED_ROWS = Kind("repeated rows")
_INCOMPLETE_FREQUENCIES = Kind("frequencies left out, as a value is missing")


def _grid(found: Coefficients) -> tuple[Array, Array, Array]:
    """Ascending frequencies and headings, and their table, without frequencies that lack values."""
    angles = np.zeros(found.values.size) if found.heading is None else found.heading
    frequency, row = np.unique(found.frequency, return_inverse=True)
    heading, column = np.unique(np.round(angles, _HEADING_DIGITS) + 0.0, return_inverse=True)
    checks.memory(32.0 * frequency.size * heading.size, "its table of frequencies by headings")
    table = np.full((frequency.size, heading.size), np.nan, complex)
    table[row, column] = found.values
    if (clash := np.flatnonzero(np.abs(table[row, column] - found.values) > 0)).size:
        raise ValueError(f"it has two values for {found.frequency[clash[0]]:.6g} Hz")
    found.findings.add(_REPEATED_ROWS, row.size - np.unique(row * heading.size + column).size)
    whole = np.isfinite(table).all(axis=1)
    found.findings.add(_INCOMPLETE_FREQUENCIES, np.count_nonzero(~whole))
    if np.count_nonzero(whole) < 2:
        raise ValueError("it needs at least 2 frequencies that have a value for every heading")
    return frequency[whole], heading, table[whole]


def _mirrored(heading: Array, table: Array, motion: str | None) -> tuple[Array, Array]:
    if motion is None:
        raise ValueError("mirror needs to know the motion, for its sign; name it with mode=")
    side = np.round(np.sin(np.radians(heading)), 9)
    if not side.any() or side.min() < 0 < side.max():
        raise ValueError(
            "mirror is for headings on one side of the x axis, but they are "
            f"{checks.show(heading.tolist())}"
        )
    images = table[:, side != 0] * (-1 if motion in _ODD else 1)
    return np.r_[heading, -heading[side != 0]], np.c_[table, images]


def _response(found: Coefficients, heading: float | None, mirror: bool) -> Response:
    frequency, headings, table = _grid(found)
    if found.heading is None:
        reports.refuse_unused("a table without headings", heading=heading, mirror=mirror or None)
        return Response(found.name, found.unit, _tables.tabulated(table[:, 0], frequency, None))
    if mirror:
        headings, table = _mirrored(headings, table, found.motion)
    if heading is not None:
        apart = np.abs((headings - checks.finite("heading", heading) + 180) % 360 - 180)
        if apart.min() > 10.0**-_HEADING_DIGITS:
            raise ValueError(f"heading is {heading:g}, but it has {checks.show(headings.tolist())}")
        form = _tables.tabulated(table[:, np.argmin(apart)], frequency, None)
    elif headings.size == 1:
        form = _tables.for_one_heading(table[:, 0], frequency, float(headings[0]))
    else:
        form = _tables.tabulated(table, frequency, headings)
    return Response(found.name, found.unit, form)


def read_response(
    path: PathLike,
    mode: str | int | None = None,
    *,
    heading: float | None = None,
    mirror: bool = False,
    rho: float | None = None,
    g: float | None = None,
    length: float | None = None,
    phase: str | None = None,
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
    rho, g, length = (
        None if value is None else checks.positive(name, value)
        for name, value in (("rho", rho), ("g", g), ("length", length))
    )
    if phase is not None:
        checks.choice("phase", phase, ("lead", "lag"))
    with decoding.about(path):
        suffix = Path(os.fspath(path).lower().removesuffix(".gz")).suffix
        of_tables = {"phase": phase, "columns": columns, "units": units}
        if suffix == ".nc":
            unused = {"length": length, "decimal": decimal, "sheet": sheet}
            reports.refuse_unused("Capytaine's file", **of_tables, **unused)
            found = capytaine.read(path, mode, rho, g)
        else:
            table = parsing.parse(decoding.read_text(path, sheet), decimal)
            if suffix in wamit.SUFFIXES:
                scales = {"rho": rho, "g": g} if suffix == ".4" else {}
                reports.refuse_unused(f"a WAMIT {suffix} file", **of_tables, **scales)
                weight = (rho or DENSITY) * (g or GRAVITY)
                found = wamit.read(table, suffix, mode, weight, length or 1.0)
            else:
                reports.refuse_unused("a table", rho=rho, g=g, length=length)
                found = response_table.read(table, mode, columns or {}, units, phase)
        response = _response(found, heading, checks.instance("mirror", mirror, bool))
    found.findings.announce(path)
    return response
