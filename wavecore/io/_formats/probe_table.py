"""Tables of probes against time: which columns are waves, and in what unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore._support.findings import Kind
from wavecore._support.types import PathLike
from wavecore.io._formats import datawell, probe_times
from wavecore.io._formats.raw import Raw
from wavecore.io._tables import decoding, parsing, recipes, si
from wavecore.io._tables.parsing import Table

# These are matched against keys, which have no case or punctuation.
_WAVE = re.compile(r"wave|^z?eta|η|ζ|elev|surface|gauge|gage|probe|^w[gpl]\d*$|^ssh|waterlevel")
_VERTICAL = ("heave", "z", "outz", "up", "vertical")
_SIDEWAYS = ("north", "west", "east", "x", "y", "outx", "outy")  # of a buoy that rides the waves
_BODY = re.compile(r"surge|sway|roll|pitch|yaw")
_OTHER = re.compile(
    r"temp|press|batt|volt|force|load|tension|moment|torque|power|vel|speed|acc|wind|current|dir"
    r"|heading|period|^(lat|lon|latitude|longitude|depth|u|v|w|p|fx|fy|fz)$"
)

_UNIT_ASSUMED = Kind("columns taken to be in {subject} too ({})", additive=False)
_EMPTY_AT_END = Kind("empty rows at the end")


class Options(NamedTuple):
    """The keywords of `read_record` that say how to read a table."""

    columns: Sequence[str | int] | None
    time: str | int | None
    units: str | None
    dayfirst: bool | None
    timezone: str | None


def _could_be_elevation(table: Table, column: int) -> bool:
    name, unit = table.keys[column], table.units[column]
    if parsing.LABEL.fullmatch(name) or parsing.FLAG.fullmatch(name):
        return False
    if si.is_kind(unit, "length"):
        return True
    unnamed = not table.headers[column] and any(table.headers)
    other = si.is_known(unit) or _OTHER.search(name)
    return not (unnamed or other) and table.is_numeric(column)


def _probe_columns(table: Table, taken: list[int]) -> list[int]:
    free = [i for i in range(len(table.names)) if i not in taken]
    if table.metadata:  # wavecore wrote it, so all but a user's own notes are probes.
        return [i for i in free if table.headers[i] and table.is_numeric(i)] or free
    found = [i for i in free if _could_be_elevation(table, i)]
    waves = [i for i in found if _WAVE.search(table.keys[i])]
    vertical = [i for i in found if table.keys[i] in _VERTICAL or "heave" in table.keys[i]]
    body = any(_BODY.search(key) for key in table.keys)
    sideways = not set(table.keys).isdisjoint(_SIDEWAYS)
    if waves and (vertical or body or sideways):
        return [i for i in waves if i not in vertical and not _BODY.search(table.keys[i])] or waves
    if sideways and len(vertical) == 1 and not body:
        return vertical
    if body or (vertical and len(found) > len(vertical)):
        raise ValueError(
            f"it has a body's motions, and no column is named as a wave ({table.listing()}); "
            "name the probes with columns="
        )
    if not found:
        raise ValueError(
            f"it has no column of elevation ({table.listing()}); name it with columns="
        )
    return found


def _restore_names(table: Table) -> None:
    """Give the columns that wavecore wrote their own names and units back."""
    written = recipes.probes(table.metadata)
    titles = {decoding.plain(recipes.title(*probe)): probe for probe in written}
    for column, header in enumerate(table.headers):
        if header in titles:
            table.names[column], table.units[column] = titles[header]


def _units(table: Table, probes: list[int], given: str | None) -> list[str]:
    """Each probe's unit. One that names none is taken to be like the rest, or else in m."""
    if table.metadata.get("unit", "m") != "m":
        return [table.units[i] for i in probes]
    named = {table.units[i] for i in probes} - {""}
    bare = [] if given else [i for i in probes if not table.units[i]]
    for column in bare:
        table.require_sure_unit(column)
    if bare and len(named) > 1:
        raise ValueError(
            f"{table.label(bare[0])!r} has no unit, and the other probes' units differ; choose "
            "those of one unit with columns="
        )
    default = named.pop() if named else "m"
    if default != "m":
        labels = [table.label(i) for i in bare]
        table.findings.add_names(_UNIT_ASSUMED, labels, subject=default)
    return [table.units[i] or default for i in probes]


def _keep_empty_rows(raw: Raw, table: Table) -> None:
    """Without times, a row of empty cells is a missing sample, and must keep its place."""
    inside = table.empty_lines[table.empty_lines < table.lines[-1]]
    raw.values = np.insert(raw.values, np.searchsorted(table.lines, inside), np.nan, axis=1)
    raw.findings.add(_EMPTY_AT_END, table.empty_lines.size - inside.size)


def read(table: Table, path: PathLike, options: Options) -> Raw:
    if options.time is None and datawell.is_raw(table, path):
        return datawell.read(table, options.columns)
    _restore_names(table)
    probes = [table.index(column) for column in options.columns or ()]
    when = probe_times.find(table, probes) if options.time is None else [table.index(options.time)]
    probes = probes or _probe_columns(table, when)
    names = [table.names[i] or f"column {i + 1}" for i in probes]
    values, units = (
        np.array([table.numbers(i) for i in probes]),
        _units(table, probes, options.units),
    )
    raw = Raw(values, names, units, stored=table.metadata, lines=table.lines)
    if options.columns is None:
        raw.findings.extend(table.unread([*when, *probes], _SIDEWAYS))
    if when:
        chosen = options.time is not None
        times = probe_times.read(table, when, chosen, options.dayfirst, options.timezone)
        raw.time, raw.start, raw.doubt = times
    else:
        _keep_empty_rows(raw, table)
    return raw
