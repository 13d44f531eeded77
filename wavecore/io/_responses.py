"""Read a body's response from a panel program's file, or from a table."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, get_args

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.findings import Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import (
    bemio,
    capytaine,
    nemoh,
    response_table,
    unread_hydrodynamics,
    wamit,
)
from wavecore.io._formats.coefficients import Coefficients, PhaseSense, Quantity
from wavecore.io._formats.wamit import FirstColumn
from wavecore.io._tables import decoding, parsing, reports
from wavecore.io._tables.table import Table
from wavecore.responses import Response, _tables

_ANTISYMMETRIC = ("sway", "roll", "yaw")  # These change sign in a mirror along the x axis.
_HEADING_DECIMALS = 3  # Headings that agree to these are one, as a file may hold them in radians.

_REPEATED_ROWS = Kind("repeated rows")
_INCOMPLETE_FREQUENCIES = Kind("frequencies left out, as a value is missing")


class _Options(NamedTuple):
    """Those of the user's options that only some formats take. None is one that was not given."""

    quantity: Quantity | None
    rho: float | None
    g: float | None
    length: float | None
    first_column: FirstColumn | None
    depth: float | None
    phase: PhaseSense | None
    columns: Mapping[str, str | int] | None
    units: Mapping[str, str] | None
    decimal: str | None
    sheet: str | None

    def allow_only(self, kind: str, *names: str) -> None:
        """Refuse the others, since a file of this kind has no use for them."""
        others = {name: value for name, value in self._asdict().items() if name not in names}
        reports.refuse_unused(kind, **others)

    def require_quantity(self, kind: str, held: Quantity) -> None:
        if self.quantity not in (None, held):
            raise ValueError(f"quantity is {self.quantity!r}, but {kind} has only the {held}")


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
    quantity: Quantity | None = None,
    first_column: FirstColumn | None = None,
    depth: float | None = None,
) -> Response:
    r"""A body's exciting force or motion for each metre of wave amplitude.

    Args:
        path: WAMIT's .3 (forces) or .4 (motions), Capytaine's .nc, BEMIO's .h5, NEMOH's .tec, or a
            table of period or frequency, amplitude and phase, with perhaps a heading and a mode.
        mode: "surge", "sway", "heave", "roll", "pitch" or "yaw"; or a number, from 7 for a second
            body or a generalised mode; or one of Capytaine's own names.
        heading: One of the file's, in degrees, whose values then serve for waves from every side.
            Without it the response is 0 beyond the file's headings, with a warning when used.
        mirror: Fill in the other half of the circle, for a body that is symmetric about the x axis.
        rho: The density in kg/m³ that scales forces: by default 1025, or the file's own.
        g: In m/s², likewise.
        length: WAMIT's length scale ULEN, by default 1 m.
        phase: Whether a table's positive phase is a "lead" on the wave or a "lag". By default it is
            a lead, unless the header says lag or delay. In Capytaine's layout it is a lag by
            default, and WecOptTool's files need "lead".
        columns: A table's "period", "frequency", "amplitude", "phase", "real", "imaginary",
            "heading" or "mode", by name or by number from 1.
        units: The unit of any of those, where the header does not say.
        decimal: The decimal mark, if the file leaves it in doubt.
        sheet: The sheet of a workbook.
        quantity: The "force" or the "motion", of a file that has both (by default the force), or of
            one in WAMIT's layout under another suffix.
        first_column: What WAMIT's layout has first: the "period" in s (the default), "omega" in
            rad/s, the "frequency" in Hz, or the "wavenumber" in rad/m, times `length`.
        depth: In m, which turns such wavenumbers into frequencies; `inf` for deep-water ones.

    Returns:
        A Response in SI units, with rotations in radians.

    Examples:
        >>> _ = Path("rao.csv").write_text("T (s),RAO (m/m),Phase (deg)\n5,0.5,-90\n10,1,0\n")
        >>> abs(read_response("rao.csv")(0.2))
        0.5
    """
    options = _Options(
        quantity=quantity,
        rho=_positive_if_given("rho", rho),
        g=_positive_if_given("g", g),
        length=_positive_if_given("length", length),
        first_column=first_column,
        depth=depth if depth == math.inf else _positive_if_given("depth", depth),
        phase=phase,
        columns=columns,
        units=units,
        decimal=decimal,
        sheet=sheet,
    )
    _check_choices(options)
    with decoding.about(path):
        rows = _read_rows(path, mode, options)
        response = _as_response(rows, heading, checks.instance("mirror", mirror, bool))
    rows.findings.announce(path)
    return response


def _positive_if_given(name: str, value: float | None) -> float | None:
    return None if value is None else checks.positive(name, value)


def _check_choices(options: _Options) -> None:
    choices = {"quantity": Quantity, "first_column": FirstColumn, "phase": PhaseSense}
    for name, allowed in choices.items():
        if getattr(options, name) is not None:
            checks.choice(name, getattr(options, name), get_args(allowed))
    if options.depth is not None and options.first_column != "wavenumber":
        raise ValueError(f"depth is {options.depth:g}, but it only serves a column of wavenumbers")


def _read_rows(path: PathLike, mode: str | int | None, options: _Options) -> Coefficients:
    """By the format that the suffix or the text shows. The options of other formats are refused."""
    name = Path(os.fspath(path).lower().removesuffix(".gz"))
    Path(path).stat()  # A missing file is named as that, whatever its suffix.
    unread_hydrodynamics.refuse_by_suffix(name.suffix)
    rho, g = options.rho, options.g
    if name.suffix == ".nc":
        options.allow_only("Capytaine's file", "quantity", "phase", "rho", "g")
        quantity, phase = options.quantity, options.phase
        return capytaine.read(path, mode, quantity=quantity, phase=phase, rho=rho, g=g)
    if name.suffix in bemio.SUFFIXES:
        options.allow_only("BEMIO's file", "quantity", "rho", "g")
        options.require_quantity("BEMIO's file", "force")
        return bemio.read(path, mode, rho, g)
    text = decoding.read_text(path, options.sheet)
    if nemoh.is_tecplot(text):
        options.allow_only("NEMOH's file", "quantity")
        options.require_quantity("NEMOH's file", "force")
        return nemoh.read(text, mode, name.name)
    with unread_hydrodynamics.named_if_unreadable(name.suffix, text):
        return _read_table(parsing.parse(text, options.decimal), name.suffix, mode, options)


def _read_table(
    table: Table, suffix: str, mode: str | int | None, options: _Options
) -> Coefficients:
    content = wamit.CONTENT_OF_SUFFIX.get(suffix) or _content_if_renamed(table, options)
    if content is not None:
        return _read_wamit(table, content, mode, options)
    options.allow_only("a table", "phase", "columns", "units", "decimal", "sheet")
    return response_table.read(table, mode, options.columns or {}, options.units, options.phase)


def _content_if_renamed(table: Table, options: _Options) -> wamit.Content | None:
    """That of a file in WAMIT's layout under another suffix; None to read it as a plain table."""
    if not wamit.has_layout(table):
        return None
    if options.quantity is not None:
        return wamit.Content(options.quantity)
    if not options.columns:
        raise ValueError(
            "it has WAMIT's layout, but not its suffix; say whether it holds the force or the "
            "motion with quantity="
        )
    if not options.units:
        checks.warn(
            "the file has WAMIT's layout, whose forces lack the factor ρg, but is taken as it "
            "stands; to have it scaled, name no columns and say what it holds with quantity="
        )
    return None


def _read_wamit(
    table: Table, content: wamit.Content, mode: str | int | None, options: _Options
) -> Coefficients:
    kind = f"a WAMIT file of {content.quantity}s"
    options.require_quantity(kind, content.quantity)
    allowed = ["quantity", "length", "first_column", "depth", "decimal", "sheet"]
    if content.quantity == "force":
        allowed += ["rho", "g"]
    if options.first_column == "wavenumber":
        allowed += ["g"]
    options.allow_only(kind, *allowed)
    run = wamit.Run(
        rho=options.rho or DENSITY,
        g=options.g or GRAVITY,
        length=options.length or 1.0,
        first_column=options.first_column,
        depth=options.depth,
    )
    return wamit.read(table, content, mode, run)


def _as_response(rows: Coefficients, heading: float | None, mirror: bool) -> Response:
    grid = _as_grid(rows)
    if rows.heading is None:
        reports.refuse_unused("a table without headings", heading=heading, mirror=mirror or None)
        for_every_heading = _tables.of_body(grid.values[:, 0], grid.frequency, None)
        return Response(rows.name, rows.unit, for_every_heading)
    if mirror:
        grid = _mirrored(grid, _motion_to_mirror(rows))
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


def _motion_to_mirror(rows: Coefficients) -> str:
    if rows.motion is not None:
        return rows.motion
    if rows.name == response_table.UNNAMED:
        raise ValueError("mirror needs to know the motion, for its sign; name it with mode=")
    raise ValueError(f"{rows.name} cannot be mirrored, as the symmetry of its mode is not known")


def _mirrored(grid: _Grid, motion: str) -> _Grid:
    """With the image in the x axis of each heading: H(−θ) = ±H(θ)."""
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
