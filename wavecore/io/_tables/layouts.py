"""Work out how a text table is laid out: its columns, its first row, and the heading above that."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from wavecore.io._tables import cells, separators, si

_MAX_COLUMNS = 4096
_OPENING_LINES = 400  # in which the data must begin: more than any instrument's preamble
_SAMPLE_ROWS = 60  # that decide the delimiter, the decimal mark and each column's type
_HEADING_LINES = 20  # above the data, among which the names and units are looked for

_HAS_A_NUMBER = re.compile(r"(^|[\s,;|\"])[-+.]?\d")
_NAME_AMONG_BLANKS = re.compile(
    r'"[^"]*"'  # "wave height"
    r"|[^\s(\[]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]))?"  # Hs, Hs (m) or Hs [m]
    r"|\([^)]*\)|\[[^\]]*\]"  # (m) or [m]
)
_WIDE_GAP = re.compile(r"\s{2,}|\t|(?<=[)\]])\s+")  # between names that have spaces in them


class Heading(NamedTuple):
    """The row of names and the row of units. Each is empty if the file has none."""

    names: list[str]
    units: list[str]


class Layout(NamedTuple):
    delimiter: str | None
    """None is any run of blanks."""
    decimal: str
    heading: Heading
    first_row: int
    """The index of the first line of data."""
    value_columns: list[int]
    """The columns that hold numbers or dates."""


class _RowShape(NamedTuple):
    """What a sample of the rows has in common."""

    delimiter: str | None
    width: int
    value_columns: list[int]

    def holds_values(self, line: str, at_least: int) -> bool:
        """Whether a line is a row of data, with that many of its values present."""
        row = cells.split(line, self.delimiter)
        if cells.is_comment(line) or not cells.is_data(row, self.value_columns):
            return False
        present = [i for i in self.value_columns if i < len(row) and cells.is_value(row[i])]
        return len(present) >= at_least


def detect(lines: list[str], decimal: str | None) -> Layout:
    """The layout of lines that are not blank. `decimal` is the mark that the user named."""
    sample, above = _sample(lines)
    delimiter = separators.find_delimiter(sample, above, decimal)
    rows = [cells.split(line, delimiter) for line in sample]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if width > _MAX_COLUMNS:
        raise ValueError(f"it has {width:,} columns, over the limit of {_MAX_COLUMNS:,}")
    value_columns = [column for column in range(width) if _is_mostly_values(rows, column)]
    if not value_columns:
        raise ValueError(f"no column holds numbers; a row reads {sample[0][:60]!r}")
    first_row = _first_row(lines, _RowShape(delimiter, width, value_columns))
    heading = _heading(lines[:first_row], delimiter, min(width, _filled_width(rows)))
    if decimal is None:
        decimal = separators.find_decimal_mark([cell for row in rows for cell in row], delimiter)
    return Layout(delimiter, decimal, heading, first_row, value_columns)


def _sample(lines: list[str]) -> tuple[list[str], list[str]]:
    """Some lines that are surely data, and the lines above the first that has a number."""
    uncommented = [line for line in lines[:_OPENING_LINES] if not cells.is_comment(line)]
    with_numbers = [line for line in uncommented if _HAS_A_NUMBER.search(line)]
    if not with_numbers:
        raise ValueError("it holds no rows of numbers")
    middle = len(with_numbers) // 2  # Titles have numbers too, but they come first.
    above = lines[: lines.index(with_numbers[0])]
    uncommented_above = [line for line in above if not cells.is_comment(line)]
    return with_numbers[middle : middle + _SAMPLE_ROWS], uncommented_above or above


def _is_mostly_values(rows: list[list[str]], column: int) -> bool:
    present = [row[column] for row in rows if column < len(row)]
    filled = [cell for cell in present if not cells.is_missing(cell)]
    values = [cell for cell in filled if cells.is_value(cell)]
    return len(values) > len(filled) / 2


def _filled_width(rows: list[list[str]]) -> int:
    """The number of columns, without those that trailing delimiters add."""
    return max(column + 1 for row in rows for column, cell in enumerate(row) if cell)


def _first_row(lines: list[str], shape: _RowShape) -> int:
    """Start from a row that is plainly data, and go up through any with missing or bad cells."""
    first = _first_full_row(lines, shape)
    fewest_values = 1 if shape.width > 1 else 0  # A lone column may begin with a missing value.
    while first > 0 and shape.holds_values(lines[first - 1], fewest_values):
        first -= 1
    if first > 1 and _is_spoilt_row(lines[first - 1], lines[first - 2], shape):
        first -= 1
    return first


def _first_full_row(lines: list[str], shape: _RowShape) -> int:
    """The first with two values or more, and with a third of those that a row can have."""
    possible = len(shape.value_columns)
    enough = max(min(possible, 2), possible // 3)
    for index, line in enumerate(lines[:_OPENING_LINES]):
        if shape.holds_values(line, enough):
            return index
    raise ValueError(f"no line among the first {_OPENING_LINES} is a whole row of numbers")


def _is_spoilt_row(line: str, line_above: str, shape: _RowShape) -> bool:
    """Whether a line is data with one bad cell, under the header, and not itself the header."""
    if cells.is_comment(line):
        return False
    header = _heading_cells(line_above, shape.delimiter, shape.width)
    row = cells.split(line, shape.delimiter)
    if min(len(row), len(header)) <= shape.value_columns[-1] or si.is_row_of_units(row):
        return False
    names = [header[column] for column in shape.value_columns]
    entries = [row[column] for column in shape.value_columns]
    bad_cells = [entry for entry in entries if cells.is_text(entry)]
    if len(bad_cells) != 1 or any(map(cells.is_value, names)):
        return False
    if any(map(cells.is_value, entries)):
        return True
    # With no value in either line, only a unit shows which of them is the header.
    return _names_a_unit(names[0]) and not _names_a_unit(entries[0])


def _names_a_unit(header: str) -> bool:
    _, unit = si.split(header)
    return si.is_known(unit)


def _heading(lines: list[str], delimiter: str | None, width: int) -> Heading:
    """The names and the units among the lines above the data. The other lines are titles."""
    rows = []
    for line in lines[-_HEADING_LINES:]:
        row = _heading_cells(line, delimiter, width)
        is_prose = delimiter is None and _is_prose(line, len(row), width)
        if _could_name_columns(row, width) and not is_prose:
            rows.append(row)
    if not rows:
        return Heading(names=[], units=[])
    last = rows[-1]
    if si.is_row_of_units(last):
        if len(rows) > 1:
            return Heading(names=rows[-2], units=last)
        if "".join(last).startswith("("):
            return Heading(names=[""] * len(last), units=last)
    return Heading(names=last, units=[])


def _is_prose(line: str, words: int, width: int) -> bool:
    return words > width + 1 or ":" in line or "=" in line


def _could_name_columns(row: list[str], width: int) -> bool:
    # One name may be lacking, as that of an index often is.
    fewest_names = max(width - 1, min(width, 2))
    is_empty_or_underline = set("".join(row)) <= set("-=_ ")
    return len(row) >= fewest_names and not is_empty_or_underline


def _heading_cells(line: str, delimiter: str | None, width: int) -> list[str]:
    """The cells of a line above the data, which may be written as a comment."""
    text = line.strip(" ").lstrip("#!%/").strip(" ")
    if delimiter is not None:
        return [cell.lstrip("#").strip() for cell in cells.split(text, delimiter)]
    if width == 1:
        return [text.strip('"')]
    # Names may hold blanks themselves, so take the split that gives one for each column.
    names = [name.strip('"') for name in _NAME_AMONG_BLANKS.findall(text)]
    for attempt in (names, text.split(), _WIDE_GAP.split(text)):
        if len(attempt) == width:
            return attempt
    return names
