r"""A scatter diagram as a matrix: heights along one side, and periods along the other.

    Any title
    Hs\Tp    4-6    6-8    >8    Total      the corner, the columns' bins, and perhaps margins
    0-1       12     30     -       42      a row's bin, its cells, and perhaps its total
    1-2        3     41    14       58
    Total     15     71    14      100      a margin, which is not read

Either side may hold the heights. A bin is a range, a centre, or open at one end.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._formats import bins
from wavecore.io._tables import reports, si
from wavecore.io._tables.cells import is_spreadsheet_error, split

_MOST_LINES = 500  # A longer file is a list of sea states.
_MOST_TITLE_LINES = 12  # in which to look for the columns' bins
_DELIMITERS = ("\t", ";", ",", None)  # in the order to try them; None is any run of blanks
_ROUNDING = 0.03  # how far rounded cells may sum from their totals, or from a whole

# The label of a row or a column of totals, which may be empty.
_MARGIN = re.compile(r"(?i)|tot.*|sum.*|all|Σ|%|cum.*|marginal.*")
# Such as "1,234", in which the mark may be a decimal one or may group thousands.
_PERHAPS_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_HOURS = re.compile(r"(?i)\bhours\b")
_QUANTITY_WORDS = {
    "hs": r"hs|hm0|hsig|h1/3|(?:sig[\w. ]*)?height",
    "tp": r"tp|peak[\w ]*period",
    "te": r"te|energy[\w ]*period",
    "tz": r"tz|tm02|t02|zero[-\w ]*period",
}
_UNIT_IN_BRACKETS = r"[(\[](?P<unit>[^)\]]*)[)\]]"

_WRONG_TOTALS = Kind("rows whose cells do not sum to their total")


class ScatterDiagram(NamedTuple):
    states: pd.DataFrame
    """A row for each cell that is not empty."""
    findings: Findings


class _Row(NamedTuple):
    line: int
    """In the file, from 1."""
    before: list[str]
    """The cells to the left of the label, such as a caption of the rows."""
    label: str
    cells: list[str]
    is_short: bool = False
    """Whether the line ends before the column of the labels."""


@dataclass(frozen=True)
class _Matrix:
    """A text cut into the parts of a scatter matrix, which it may yet prove not to be."""

    title: list[str]
    delimiter: str | None
    header: _Row
    """Its label is the corner, and its cells are the columns' bins and margins."""
    rows: list[_Row]

    @property
    def corner(self) -> str:
        return " ".join([*self.header.before, self.header.label])

    @property
    def captions(self) -> str:
        """The words above the matrix and to its left."""
        return " ".join(self.title + [" ".join(row.before) for row in self.rows])

    @property
    def all_words(self) -> str:
        return f"{self.corner} {self.captions}"

    @property
    def margin_labels(self) -> list[str]:
        """What the header has after its bins."""
        bin_count = sum(bins.is_bin(cell) for cell in self.header.cells)
        return self.header.cells[bin_count:]


def read(
    text: str, chosen: Mapping[str, str | int], units: Mapping[str, str], decimal: str | None
) -> ScatterDiagram | None:
    """The sea states of a scatter matrix; None if the text is something else."""
    matrix = _find_matrix(text)
    if matrix is None or not _is_named_as_scatter(matrix):
        return None
    names_columns_of_a_list = not set(chosen.values()) <= {"rows", "columns"}
    if not _mentions(matrix.corner) and (names_columns_of_a_list or _is_under_names(matrix)):
        return None
    rows = _rows_with_bins(matrix)
    if not rows:
        return None
    for label in matrix.margin_labels:
        if not _MARGIN.fullmatch(label):
            raise _not_a_bin(matrix.header.line, label)
    column_centres = bins.centres(matrix.header.cells)
    if decimal is None:
        _refuse_doubtful_dots(matrix, rows)
    cells, totals = _cells_and_totals(rows, column_centres.size, decimal)
    findings = _check_totals(matrix, cells, totals)
    errors = [cell for row in rows for cell in row.cells if is_spreadsheet_error(cell)]
    findings.add(reports.SPREADSHEET_ERRORS, len(errors))
    row_centres = _row_centres(rows)
    row_quantity, column_quantity = _quantities_of_sides(matrix, chosen)

    row, column = np.nonzero(cells)
    states = {
        row_quantity: row_centres[row] * _factor_to_si(matrix, row_quantity, units),
        column_quantity: column_centres[column] * _factor_to_si(matrix, column_quantity, units),
    }
    height = states.pop("hs")
    occurrence = _occurrence(matrix, cells[row, column])
    return ScatterDiagram(pd.DataFrame({"hs": height, **states, **occurrence}), findings)


# The layout


def _find_matrix(text: str) -> _Matrix | None:
    """The text cut up by the first delimiter that shows a header of bins."""
    if text.count("\n") > _MOST_LINES:
        return None
    lines = text.split("\n")
    for delimiter in _DELIMITERS:
        grid = [split(line.lstrip("#%"), delimiter) for line in lines]
        corner = _find_corner(grid)
        if corner is None:
            continue
        top, side = corner
        header, *rows = (
            _as_row(line, cells, side) for line, cells in enumerate(grid[top:], start=top + 1)
        )
        return _Matrix(lines[:top], delimiter, header, rows)
    return None


def _find_corner(grid: list[list[str]]) -> tuple[int, int] | None:
    """The row of the columns' bins, and the column before the first of them.

    That is the first row with two bins, if they adjoin, are in order, and leave room for a corner.
    """
    for row, cells in enumerate(grid[:_MOST_TITLE_LINES]):
        bin_columns = [column for column, cell in enumerate(cells) if bins.is_bin(cell)]
        if len(bin_columns) < 2:
            continue
        steps = np.diff(bins.centres(cells))
        in_order = (steps > 0).all() or (steps < 0).all()
        adjoin = (np.diff(bin_columns) == 1).all()
        if adjoin and in_order and bin_columns[0] > 0:
            return row, bin_columns[0] - 1
        return None
    return None


def _as_row(line: int, cells: list[str], label_column: int) -> _Row:
    if len(cells) <= label_column:
        return _Row(line, before=cells, label="", cells=[], is_short=True)
    return _Row(line, cells[:label_column], cells[label_column], cells[label_column + 1 :])


def _is_under_names(matrix: _Matrix) -> bool:
    """Whether a line above gives each "bin" a name of its own, as the header of a list does.

    The first row of a list can pass for bins, if its numbers happen to ascend.
    """
    header = matrix.header
    first_bin = len(header.before) + 1
    bin_count = len(header.cells) - len(matrix.margin_labels)
    for line in matrix.title:
        names = split(re.sub(_UNIT_IN_BRACKETS, "", line.lstrip("#%")), matrix.delimiter)
        over_bins = names[first_bin : first_bin + bin_count]
        distinct = {name for name in over_bins if name and not bins.is_bin(name)}
        fits_the_row = not any(names[first_bin + len(header.cells) :])
        if fits_the_row and len(distinct) == bin_count:
            return True
    return False


def _row_centres(rows: list[_Row]) -> Array:
    if len(rows) == 1 and bins.is_open(rows[0].label):
        raise ValueError(
            f"line {rows[0].line}: the scatter matrix's only row, {rows[0].label!r}, is open at "
            "one end, so it has no middle; write it as a range or as one value"
        )
    return bins.centres([row.label for row in rows])


def _rows_with_bins(matrix: _Matrix) -> list[_Row]:
    """The rows of sea states, without margins or empty ones. There are none in another table."""
    _refuse_second_column_of_bins(matrix)
    filled = [row for row in matrix.rows if any(row.cells)]
    with_bins = [row for row in filled if bins.is_bin(row.label)]
    strange = [
        row for row in filled if not (bins.is_bin(row.label) or _MARGIN.fullmatch(row.label))
    ]
    if strange and with_bins:
        raise _not_a_bin(strange[0].line, strange[0].label)
    return with_bins


def _refuse_second_column_of_bins(matrix: _Matrix) -> None:
    """If bins lie left of the labels, the corner is really a first bin that could not be read."""
    header = matrix.header
    if not header.before:
        return
    bins_before_labels = sum(bins.is_bin(row.before[-1]) for row in matrix.rows if not row.is_short)
    if bins_before_labels > 1:
        raise ValueError(
            f"line {header.line}: column {len(header.before) + 1} of the scatter matrix has "
            f"{header.label!r} for a label, which is not a bin; the rows' own bins must fill one "
            "column"
        )


def _not_a_bin(line: int, label: str) -> ValueError:
    return ValueError(f"line {line}: {label!r} is not a bin of the scatter matrix")


# The quantities along the sides


class _Mention(NamedTuple):
    position: int
    unit: str


def _mentions(text: str) -> dict[str, _Mention]:
    """Where each quantity is first named as a whole word, and the unit after it."""
    mentions = {}
    for quantity, words in _QUANTITY_WORDS.items():
        match = re.search(rf"(?i)(?<![a-z])(?:{words})(?![a-z])\s*(?:{_UNIT_IN_BRACKETS})?", text)
        if match:
            mentions[quantity] = _Mention(match.start(), match["unit"] or "")
    return mentions


def _is_named_as_scatter(matrix: _Matrix) -> bool:
    """Any table may have numbers in its header, so its words must fit a scatter diagram too."""
    has_blank_corner = not matrix.corner.strip()
    names_both_sides = len(_mentions(matrix.all_words)) > 1
    return has_blank_corner or names_both_sides or "hs" in _mentions(matrix.corner)


def _quantities_of_sides(matrix: _Matrix, chosen: Mapping[str, str | int]) -> tuple[str, str]:
    """The quantity of the rows and that of the columns: as the user says, or else the corner."""
    in_corner = _mentions(matrix.corner)
    if sorted(map(str, chosen.values())) == ["columns", "rows"]:
        quantity_of = {side: quantity for quantity, side in chosen.items()}
        sides = [quantity_of["rows"], quantity_of["columns"]]
    elif in_corner or chosen:
        sides = sorted(in_corner, key=lambda quantity: in_corner[quantity].position)
        sides += [quantity for quantity in _mentions(matrix.captions) if quantity not in in_corner]
    else:
        sides = []
    if len(sides) != 2 or "hs" not in sides or not set(sides) <= set(_QUANTITY_WORDS):
        raise ValueError(
            "it is a scatter matrix, but its corner does not name its sides as Hs/Tp would; say "
            "what they are with columns=, as hs=rows and tp=columns, or te or tz"
        )
    return sides[0], sides[1]


def _factor_to_si(matrix: _Matrix, quantity: str, units: Mapping[str, str]) -> float:
    """By the user's unit, or else the one that the matrix gives, or else m and s."""
    mentions = _mentions(matrix.captions) | _mentions(matrix.corner)
    written_unit = mentions[quantity].unit if quantity in mentions else ""
    unit = units.get(quantity) or written_unit
    if quantity == "hs":
        return si.factor("length", unit or "m", quantity)
    return si.factor("time", unit or "s", quantity)


# The cells


def _refuse_doubtful_dots(matrix: _Matrix, rows: list[_Row]) -> None:
    """A "1.200" may be a count, if it stands among whole counts or among decimal commas."""
    cells = [cell for row in rows for cell in row.cells]
    dotted = [cell for cell in cells if re.search(r"\.\d", cell)]
    if not dotted or not all(map(_PERHAPS_THOUSANDS.fullmatch, dotted)):
        return
    labels = [*matrix.header.cells, *(row.label for row in rows)]
    has_counts = any(cell.isdecimal() and int(cell) > 0 for cell in cells)
    if has_counts or any(re.search(r"\d,\d", text) for text in labels + cells):
        raise ValueError(
            f"the dot in {dotted[0]!r} could mark decimals or thousands; say which mark is the "
            "decimal one with decimal="
        )


def _cells_and_totals(rows: list[_Row], bin_count: int, decimal: str | None) -> tuple[Array, Array]:
    """The (row, column) cells under the bins, and the column after them, which may hold totals."""
    numbers = np.zeros((len(rows), bin_count + 1))
    for place, row in enumerate(rows):
        for column, cell in enumerate(row.cells[: bin_count + 1]):
            numbers[place, column] = _parse_cell(cell, row.line, decimal)
    cells = numbers[:, :-1]
    if not cells.any():
        raise ValueError("every cell of its scatter matrix is empty")
    return cells, numbers[:, -1]


def _parse_cell(cell: str, line: int, decimal: str | None) -> float:
    is_empty = not cell.strip("-–. ")
    if is_empty or is_spreadsheet_error(cell):
        return 0.0
    text = _without_thousands_mark(cell, line, decimal)
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise ValueError(f"line {line}: {cell!r} is not plainly a count or a share")
    return value


def _without_thousands_mark(cell: str, line: int, decimal: str | None) -> str:
    """The cell's number. Unless the user says otherwise, a dot is a decimal mark."""
    text = re.sub(r"(?<=\d)[ '](?=\d{3})", "", cell.rstrip("% "))
    match = _PERHAPS_THOUSANDS.fullmatch(text)
    if match is None:
        return text
    mark = match["mark"]
    if decimal is None and mark == ",":
        raise ValueError(
            f"line {line}: the comma in {cell!r} could mark decimals or thousands; say which "
            "mark is the decimal one with decimal="
        )
    return text if decimal in (None, mark) else text.replace(mark, "")


def _check_totals(matrix: _Matrix, cells: Array, totals: Array) -> Findings:
    """Count the rows that disagree with their totals, which may be in another unit, such as %."""
    findings = Findings()
    if not totals.any():
        return findings
    is_labelled = any(matrix.margin_labels)
    if not is_labelled and (totals < cells.max(axis=1)).any():
        raise ValueError(
            f"line {matrix.header.line}: the last column of the scatter matrix has no label, so "
            "it is not a bin, and it does not hold the rows' totals"
        )
    stated_share = totals / totals.sum()
    summed_share = cells.sum(axis=1) / cells.sum()
    findings.add(_WRONG_TOTALS, (np.abs(stated_share - summed_share) > _ROUNDING).sum())
    return findings


def _occurrence(matrix: _Matrix, values: Array) -> dict[str, Array]:
    """The column `hours` if the matrix speaks of hours, and otherwise `probability`."""
    if _HOURS.search(matrix.all_words):
        return {"hours": values}
    total = values.sum()
    # Fractions and percentages keep their own values, though rounding spoils their sum.
    for whole in (1, 100):
        if abs(total / whole - 1) < _ROUNDING:
            return {"probability": values / whole}
    return {"probability": values / total}
