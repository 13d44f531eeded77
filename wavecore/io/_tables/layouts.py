"""Work out how a text table is laid out: its delimiter, decimal mark, header and first row."""

from __future__ import annotations

import csv
import re
from collections import Counter
from dataclasses import dataclass

from wavecore.io._tables import si

_MARKS = ("", "nan", "na", "n/a", "null", "none", "mm", "-", "--", "---", "#n/a", "nat", "?")
MISSING = frozenset(form for m in _MARKS for form in (m, m.upper(), m.title())) | {"NaN", "NaT"}
# "#DIV/0!" and "#N/A" are a spreadsheet's cells, not comments.
is_comment = re.compile(r'[ "]*(?:#(?![A-Z/0]+[!?]|N/A)|!|%|//)').match

_NUMBER = re.compile(r"[-+]?(\d[\d.,' ]{0,40}|[.,]\d{1,40})([eEdD][-+]?\d{1,4})?")
# These are refused as numbers, but a row of them must not pass for a title.
_LEDGER_NEGATIVE = re.compile(r"\(\d+[.,]\d+\)|\d+[.,]\d+-")
_DATE = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d|\d{1,2}:\d\d|\d{8}T"
    r"|(\w{3,9},? )?\d{1,2}\.?[- ]?[A-Za-z]{3,9}\.?[- ,]*\d"
    r"|(\w{3,9},? )?[A-Za-z]{3,9}\.? \d{1,2},? \d{4}"
)
_COMMA_NUMBER = re.compile(r"[-+]?\d*(\.\d{3})*,\d+([eE][-+]?\d+)?")
_DOT_NUMBER = re.compile(r"[-+]?\d*\.\d+([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED_NAME = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]))?|\([^)]*\)|\[[^\]]*\]')
_MAX_COLUMNS = 4096
_OPENING_LINES = 400  # in which the data must begin: more than any instrument's preamble
_SAMPLE_ROWS = 60  # that decide the delimiter, the decimal mark and each column's type
_HEADING_LINES = 20  # above the data, among which the names and units are looked for


@dataclass
class Layout:
    delimiter: str | None  # None is any run of blanks
    decimal: str
    names: list[str]
    units: list[str]
    first: int
    """The index of the first line of data."""
    typed: list[int]
    """The columns that hold numbers or dates."""


def split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None and '"' not in line:
        return line.split()
    try:
        text = line if delimiter else " ".join(line.split())
        cells = next(csv.reader([text], delimiter=delimiter or " ", skipinitialspace=True), [])
    except csv.Error as error:
        raise ValueError(f"a line cannot be split into fields ({error})") from None
    return [cell.strip() for cell in cells]


def is_value(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _DATE.match(cell) or _LEDGER_NEGATIVE.fullmatch(cell))


def _is_text(cell: str) -> bool:
    return cell not in MISSING and not is_value(cell)


def is_data(cells: list[str], typed: list[int]) -> bool:
    """Whether a line has values where the table has them. One bad cell does not make it a title."""
    text = [_is_text(cells[i]) for i in typed if i < len(cells)]
    total = bool(cells) and cells[0].lower() in ("total", "sum", "mean", "average")
    return bool(text) and not total and not text[0] and 2 * sum(text) <= len(text)


def _delimiter(lines: list[str], heading: list[str], decimal: str | None) -> str | None:
    bare = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in lines]
    for mark in ";|\t,":
        marked = [line for line in bare if mark in line]
        if 2 * len(marked) < len(bare):
            continue
        spaced = all(
            line.split() and all(cell in MISSING or _is_plain(cell) for cell in line.split())
            for line in marked
        )
        if mark == "\t" and spaced and any(re.search(r"\d +[-+.\d]+(\s|$)", m) for m in marked):
            return None
        if mark != "," or not spaced:
            return mark
        # The commas may be decimal marks: "0,25 -1,3", or a single column of "1,25".
        if any(len(line.split()) > 1 for line in marked) or decimal == ",":
            return None
        if decimal == "." or (heading and "," in heading[-1]):
            return ","
        if heading:
            return ";"
        raise ValueError(
            f"{marked[0]!r} could be one number or two columns; say which mark is the decimal "
            "one with decimal="
        )
    return None


def _is_plain(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?\d*[.,]?\d+([eE][-+]?\d+)?|[-/.:T\dZ]{5,30}", cell))


def _decimal(cells: list[str], delimiter: str | None) -> str:
    commas = [cell for cell in cells if _COMMA_NUMBER.fullmatch(cell)]
    if not commas:
        return "."
    if not all(_GROUPED.fullmatch(cell) for cell in commas):
        return ","
    if any(_DOT_NUMBER.fullmatch(cell) and not _GROUPED.fullmatch(cell) for cell in cells):
        return "."
    if delimiter == ";":
        return ","
    raise ValueError(
        f"the comma in {commas[0]!r} could mark decimals or thousands; say which mark is the "
        "decimal one with decimal="
    )


def _heading_cells(line: str, delimiter: str | None, width: int) -> list[str]:
    line = line.strip(" ").lstrip("#!%/").strip(" ")
    if delimiter is not None:
        return [cell.lstrip("#").strip() for cell in split(line, delimiter)]
    words = [name.strip('"') for name in _SPACED_NAME.findall(line)]
    if width == 1:
        return [line.strip('"')]
    attempts = (words, line.split(), re.split(r"\s{2,}|\t|(?<=[)\]])\s+", line))
    return next((cells for cells in attempts if len(cells) == width), words)


def _heading(lines: list[str], delimiter: str | None, width: int) -> tuple[list[str], list[str]]:
    """The names and the units among the lines above the data; the rest are titles."""
    rows = []
    for line in lines[-_HEADING_LINES:]:
        cells = _heading_cells(line, delimiter, width)
        filled = sum(map(bool, cells))
        prose = delimiter is None and (len(cells) > width + 1 or ":" in line or "=" in line)
        if filled and len(cells) >= max(width - 1, min(width, 2)) and not prose:
            rows.append(cells)
    rows = [row for row in rows if not all(set(cell) <= set("-=_ ") for cell in row)]
    if not rows:
        return [], []
    if si.is_row_of_units(rows[-1]) and (len(rows) > 1 or "(" in "".join(rows[-1])[:1]):
        return (rows[-2] if len(rows) > 1 else [""] * len(rows[-1])), rows[-1]
    return rows[-1], []


def _is_spoilt_row(cells: list[str], above: list[str], typed: list[int]) -> bool:
    """Whether a line is data with one bad cell, under the header, and not itself the header."""
    if min(len(cells), len(above)) <= typed[-1] or si.is_row_of_units(cells):
        return False
    if sum(_is_text(cells[i]) for i in typed) != 1 or any(is_value(above[i]) for i in typed):
        return False
    has_unit = [si.is_known(si.split(row[typed[0]])[1]) for row in (above, cells)]
    return any(is_value(cells[i]) for i in typed) or has_unit == [True, False]


def detect(lines: list[str], decimal: str | None) -> Layout:
    """The layout of lines that are not blank."""
    plain = [line for line in lines[:_OPENING_LINES] if not is_comment(line)]
    numeric = [line for line in plain if re.search(r"(^|[\s,;|\"])[-+.]?\d", line)]
    sample = numeric[len(numeric) // 2 :][:_SAMPLE_ROWS]
    if not sample:
        raise ValueError("it holds no rows of numbers")
    above = lines[: lines.index(numeric[0])]
    delimiter = _delimiter(sample, [line for line in above if line in plain] or above, decimal)
    rows = [split(line, delimiter) for line in sample]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if width > _MAX_COLUMNS:
        raise ValueError(f"it has {width:,} columns, over the limit of {_MAX_COLUMNS:,}")
    typed = []
    for i in range(width):
        cells = [row[i] for row in rows if i < len(row) and row[i] not in MISSING]
        if 2 * sum(map(is_value, cells)) > len(cells):
            typed.append(i)
    if not typed:
        raise ValueError(f"no column holds numbers; a row reads {sample[0][:60]!r}")

    def values(line: str) -> int:
        """How many values a line of data has; -1 for any other line."""
        cells = split(line, delimiter)
        if is_comment(line) or not is_data(cells, typed):
            return -1
        return sum(is_value(cells[i]) for i in typed if i < len(cells))

    enough = max(min(len(typed), 2), len(typed) // 3)
    first = next(
        (i for i, line in enumerate(lines[:_OPENING_LINES]) if values(line) >= enough), None
    )
    if first is None:
        raise ValueError(f"no line among the first {_OPENING_LINES} is a whole row of numbers")
    while first and values(lines[first - 1]) >= (width > 1):
        first -= 1
    if first > 1 and not is_comment(lines[first - 1]):
        above = _heading_cells(lines[first - 2], delimiter, width)
        first -= _is_spoilt_row(split(lines[first - 1], delimiter), above, typed)
    filled = max(i + 1 for row in rows for i, cell in enumerate(row) if cell)
    names, units = _heading(lines[:first], delimiter, min(width, filled))
    decimal = decimal or _decimal([cell for row in rows for cell in row], delimiter)
    return Layout(delimiter, decimal, names, units, first, typed)
