"""Tables of probes against time: which columns are waves, and in what unit."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import datawell, probe_times
from wavecore.io._formats.raw import Raw
from wavecore.io._formats.record_request import RecordRequest
from wavecore.io._tables import decoding, recipes, si, timestamps
from wavecore.io._tables.recipes import RecordRecipe
from wavecore.io._tables.table import FLAG, LABEL, Table

# These are matched against keys, which have no case or punctuation.
_WAVE = re.compile(r"wave|^z?eta|η|ζ|elev|surface|gauge|gage|probe|^w[gpl]\d*$|^ssh|waterlevel")
_VERTICAL = re.compile(r"heave|^(z|outz|up|vertical)$")
_SIDEWAYS = ("north", "west", "east", "x", "y", "outx", "outy")  # of a buoy that rides the waves
_BODY_MOTION = re.compile(r"surge|sway|roll|pitch|yaw")
_OTHER_QUANTITY = re.compile(
    r"temp|press|batt|volt|force|load|tension|moment|torque|power|vel|speed|acc|wind|current|dir"
    r"|heading|period|^(lat|lon|latitude|longitude|depth|u|v|w|p|fx|fy|fz)$"
)

_UNIT_ASSUMED = Kind("columns taken to be in {subject} too ({})", additive=False)
_EMPTY_AT_END = Kind("empty rows at the end")


def is_named_as_wave(key: str) -> bool:
    return bool(_WAVE.search(key) or _VERTICAL.search(key))


def read(table: Table, path: PathLike, request: RecordRequest, usual_unit: str = "") -> Raw:
    """The probes and their times, with all the table's findings.

    `usual_unit` is one that the file states for all the probes that have none of their own.
    """
    if request.time is None and datawell.is_raw(table, path):
        return datawell.read(table, request.columns)
    recipe = recipes.of_record(table.metadata)
    if recipe is not None:
        table = _with_original_names(table, recipe)
    time_columns, probes = _choose_columns(table, request)
    values = np.array([table.numbers(column) for column in probes])
    if recipe is not None and recipe.unit != "m":
        units = [table.units[column] for column in probes]
    else:
        units = _length_units(table, probes, request.units, usual_unit)

    findings = Findings()
    if request.columns is None:
        findings.extend(table.unread([*time_columns, *probes], expected=_SIDEWAYS))
    if time_columns:
        times = probe_times.read(table, time_columns, request)
    else:
        times = probe_times.Times(seconds=None)
        values = _with_empty_rows(values, table, findings)
    findings.extend(table.findings)
    return Raw(
        values,
        names=[table.names[column] or f"column {column + 1}" for column in probes],
        units=units,
        time=times.seconds,
        doubt=times.doubt,
        start=times.start,
        recipe=recipe,
        lines=table.lines,
        findings=findings,
    )


def _with_original_names(table: Table, recipe: RecordRecipe) -> Table:
    """Give the columns that wavecore wrote their names and units back, which headers may alter."""
    originals = {
        decoding.plain(recipes.title(name, unit)): (name, unit)
        for name, unit in zip(recipe.names, recipe.units, strict=False)
    }
    names = list(table.names)
    units = list(table.units)
    for column, header in enumerate(table.headers):
        if header in originals:
            names[column], units[column] = originals[header]
    return replace(table, names=names, units=units)


def _choose_columns(table: Table, request: RecordRequest) -> tuple[list[int], list[int]]:
    """The columns of the time and those of the probes. The user's choices go first."""
    chosen_probes = [table.index(column) for column in request.columns or ()]
    if request.time is None:
        time_columns = probe_times.find(table, taken=chosen_probes)
    else:
        time_columns = timestamps.time_columns(table, request.time, chosen_probes)
    if chosen_probes:
        return time_columns, chosen_probes
    free = [column for column in range(table.width) if column not in time_columns]
    if table.metadata:  # wavecore wrote it, so all but a user's own notes are probes.
        written = [column for column in free if table.headers[column] and table.is_numeric(column)]
        return time_columns, written or free
    candidates = [column for column in free if _could_be_elevation(table, column)]
    return time_columns, _wave_probes(table, candidates)


def _could_be_elevation(table: Table, column: int) -> bool:
    name = table.keys[column]
    unit = table.units[column]
    if LABEL.fullmatch(name) or FLAG.fullmatch(name):
        return False
    if si.is_kind(unit, "length"):
        return True
    if si.is_known(unit) or _OTHER_QUANTITY.search(name):
        return False
    unnamed_among_named = not table.headers[column] and any(table.headers)
    return not unnamed_among_named and table.is_numeric(column)


def _named_like(pattern: re.Pattern[str], table: Table, columns: list[int]) -> list[int]:
    return [column for column in columns if pattern.search(table.keys[column])]


def _wave_probes(table: Table, candidates: list[int]) -> list[int]:
    """Those of the candidates that are the surface, and not the motions of a body or a buoy."""
    waves = _named_like(_WAVE, table, candidates)
    vertical = _named_like(_VERTICAL, table, candidates)
    body_motions = _named_like(_BODY_MOTION, table, list(range(table.width)))
    moves_sideways = not set(table.keys).isdisjoint(_SIDEWAYS)
    has_motions = bool(vertical or body_motions or moves_sideways)
    if waves and has_motions:
        motions = vertical + body_motions
        return [column for column in waves if column not in motions] or waves
    is_wave_buoy = moves_sideways and len(vertical) == 1 and not body_motions
    if is_wave_buoy:
        return vertical
    heave_among_others = 0 < len(vertical) < len(candidates)
    if body_motions or heave_among_others:
        raise ValueError(
            f"it has a body's motions, and no column is named as a wave ({table.listing()}); "
            "name the probes with columns="
        )
    if not candidates:
        raise ValueError(
            f"it has no column of elevation ({table.listing()}); name it with columns="
        )
    return candidates


def _length_units(
    table: Table, probes: list[int], given_unit: str | None, usual_unit: str
) -> list[str]:
    """Each probe's unit. One that names none is taken to be like the rest, or else in m."""
    own_units = [table.units[column] or usual_unit for column in probes]
    without_unit = [column for column, unit in zip(probes, own_units, strict=True) if not unit]
    if given_unit or not without_unit:
        return own_units
    for column in without_unit:
        table.require_sure_unit(column)
    named_units = set(own_units) - {""}
    if len(named_units) > 1:
        raise ValueError(
            f"{table.label(without_unit[0])!r} has no unit, and the other probes' units differ; "
            "choose those of one unit with columns="
        )
    assumed = named_units.pop() if named_units else "m"
    if assumed != "m":
        labels = [table.label(column) for column in without_unit]
        table.findings.add_names(_UNIT_ASSUMED, labels, subject=assumed)
    return [unit or assumed for unit in own_units]


def _with_empty_rows(values: Array, table: Table, findings: Findings) -> Array:
    """Without times, a row of empty cells is a missing sample, and must keep its place."""
    among_rows = table.empty_lines[table.empty_lines < table.lines[-1]]
    findings.add(_EMPTY_AT_END, table.empty_lines.size - among_rows.size)
    return np.insert(values, np.searchsorted(table.lines, among_rows), np.nan, axis=1)
