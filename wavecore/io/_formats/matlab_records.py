"""The record in a MATLAB file, among whatever else was saved with it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from wavecore._support.types import Array, PathLike
from wavecore.io._formats import matlab, probe_table, probe_times, stated_step
from wavecore.io._formats.raw import Raw
from wavecore.io._formats.record_request import RecordRequest
from wavecore.io._tables import si, timestamps
from wavecore.io._tables.table import Table, key

_TIME_KEYS = ("t", "time")
_UNIT_KEYS = ("unit", "units")
_FEWEST_SAMPLES = 64  # A shorter array is a record only if the file has nothing longer.


def read(path: PathLike, request: RecordRequest) -> Raw:
    """The arrays that are as long as the record are read as a table of probes."""
    variables = matlab.variables(path)
    arrays = matlab.possible_columns(variables)
    table = matlab.table_of_length(variables, _record_length(arrays, request))
    if request.columns is not None:
        request = replace(request, columns=_each_probe(request, table))
    unit = _stated_unit(variables)
    raw = probe_table.read(table, path, request, usual_unit=unit)
    if raw.time is not None:
        return raw
    step = stated_step.among(variables.numbers)
    return replace(raw, dt=step.dt, doubt=step.doubt)


def _record_length(arrays: Mapping[str, Array], request: RecordRequest) -> int:
    """That of the arrays which the user chose, or else of the waves or the time, or the longest.

    How many arrays share a length says nothing, as a few probes have many short ones: their
    places, gains and so on.
    """
    wanted = [*(request.columns or ()), request.time]
    chosen = [name for name in arrays if any(_is_part_of(name, each) for each in wanted)]
    times = [name for name in arrays if key(name) in _TIME_KEYS]
    waves = [name for name in arrays if probe_table.is_named_as_wave(key(name))]
    if chosen:
        candidates = chosen
    elif any(_is_record_long(arrays[name], arrays) for name in times + waves):
        candidates = times + waves
    else:
        candidates = list(arrays)
    return max(int(max(arrays[name].shape)) for name in candidates)


def _is_record_long(array: Array, arrays: Mapping[str, Array]) -> bool:
    """Whether an array may run along time, unlike a `probe_x` that has a value for each probe."""
    length = max(array.shape)
    counts_probes = any(length in sorted(other.shape)[:-1] for other in arrays.values())
    return length >= _FEWEST_SAMPLES and not counts_probes


def _is_part_of(name: str, wanted: str | int | None) -> bool:
    """Whether a user's word names an array, one of its columns, or the cells that hold it."""
    if not isinstance(wanted, str):
        return False
    return key(name) in (key(wanted), _matrix_of(wanted)) or _matrix_of(name) == key(wanted)


def _matrix_of(name: str) -> str | None:
    """The key "eta" of a matrix or a cell array, from the name "eta 2" of one of its vectors."""
    matrix, _, number = name.rpartition(" ")
    return key(matrix) if matrix and number.isdecimal() else None


def _each_probe(request: RecordRequest, table: Table) -> Sequence[str | int]:
    """The user's columns, with the name of a matrix standing for all of its own but the time."""
    if request.time is None:
        time_columns = probe_times.find(table, taken=())
    else:
        time_columns = timestamps.time_columns(table, request.time)
    probes: list[str | int] = []
    for wanted in request.columns or ():
        of_matrix = [
            header
            for column, header in enumerate(table.headers)
            if _matrix_of(header) == key(str(wanted)) and column not in time_columns
        ]
        probes += of_matrix if of_matrix and wanted not in table.headers else [wanted]
    return probes


def _stated_unit(variables: matlab.Variables) -> str:
    """From a text such as `units = 'cm'`; "" if there is none."""
    for name, text in variables.texts.items():
        if key(name) in _UNIT_KEYS and si.is_kind(text, "length"):
            return text
    return ""
