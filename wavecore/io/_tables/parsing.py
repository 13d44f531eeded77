"""From text to a `Table`: pick out the rows of data, and split them into columns."""

from __future__ import annotations

import io
import re
from typing import get_args

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import cells, layouts, recipes, reports, si
from wavecore.io._tables.layouts import Heading, Layout
from wavecore.io._tables.separators import DecimalMark
from wavecore.io._tables.table import Table, key

_BLANKS_AND_DELIMITERS = " \t,;|"
_TAIL_LINES = 40  # that show how the rows before a cut last line look
_MOST_FOOTER_LINES = 5  # More text than this at the end is damage, and is refused.
_FEWEST_ALIKE = 8  # rows with the same decimals, before fewer in the last mean that it was cut
_MAX_CELLS = 2**28
# Every row is padded to the widest, so one long line could make a small file fill the memory.
_CELLS_ALWAYS_ALLOWED = 10**6
_MOST_CELLS_PER_CHARACTER = 8

_COMMENTED_OUT = Kind("rows commented out")
_FOOTER = Kind("footer lines")
_CUT_LAST_LINE = Kind("cut last line")


def parse(text: str, decimal: str | None = None) -> Table:
    """The table in `text`. `decimal` is the mark that the user named."""
    if decimal is not None:
        checks.choice("decimal", decimal, get_args(DecimalMark))
    all_lines = text.split("\n")
    metadata, recipe_lines = recipes.from_comments(all_lines)
    lines, line_numbers = _filled_lines(all_lines, recipe_lines)
    layout = layouts.detect(lines, decimal)

    findings = Findings()
    ends_in_newline = not all_lines[-1].strip()
    kept = _data_rows(lines, layout, ends_in_newline, findings)
    rows = [lines[index] for index in kept]
    row_numbers = line_numbers[kept]
    heading_end = line_numbers[layout.first_row - 1] if layout.first_row else line_numbers[0] - 1

    layout = _with_name_for_clock(layout, rows[0])
    errors = _spreadsheet_errors(rows, layout.delimiter)
    findings.add(reports.SPREADSHEET_ERRORS, len(errors))
    frame = _frame(rows, layout, row_numbers, missing=cells.MISSING.union(errors))
    frame = _without_trailing_columns(frame, layout.heading)
    headers, names, units = _describe_columns(layout.heading, frame.shape[1])
    table = Table(
        frame=frame,
        headers=headers,
        names=names,
        keys=[key(name) for name in names],
        units=units,
        lines=row_numbers,
        decimal=layout.decimal,
        decimal_stated=decimal is not None,
        empty_lines=_empty_lines(all_lines, layout.delimiter, row_numbers, heading_end),
        metadata=metadata,
        findings=findings,
    )
    _refuse_numbers_beyond_header(table, layout)
    return table


def _filled_lines(all_lines: list[str], skip: int) -> tuple[list[str], Array]:
    """The lines after the first `skip` that hold anything, and their numbers from 1."""
    indices = [
        index
        for index, line in enumerate(all_lines[skip:], skip)
        if line.strip(_BLANKS_AND_DELIMITERS)
    ]
    if not indices:
        raise ValueError("it is empty")
    return [all_lines[index] for index in indices], np.array(indices, np.int64) + 1


def _data_rows(
    lines: list[str], layout: Layout, ends_in_newline: bool, findings: Findings
) -> list[int]:
    """The indices of the lines that are data: no comment, repeated heading, footer or cut line."""
    heading = set(lines[: layout.first_row])
    kept: list[int] = []
    comments: list[str] = []
    for index, line in enumerate(lines[layout.first_row :], layout.first_row):
        if line in heading:
            continue
        if cells.is_comment(line):
            comments.append(line)
        else:
            kept.append(index)
    commented_rows = [line for line in comments if _is_commented_row(line, layout)]
    findings.add(_COMMENTED_OUT, len(commented_rows))

    tail = [cells.split(lines[index], layout.delimiter) for index in kept[-_TAIL_LINES:]]
    footer = _footer_length(tail, layout)
    if footer:
        findings.add(_FOOTER, footer)
        del kept[-footer:]
        del tail[-footer:]
    if _last_row_is_cut(tail, line_ended=ends_in_newline or footer > 0):
        findings.add(_CUT_LAST_LINE)
        del kept[-1]
    return kept


def _is_commented_row(comment: str, layout: Layout) -> bool:
    row = cells.split(comment.lstrip(' "#!%/'), layout.delimiter)
    return len(row) > layout.value_columns[-1] and cells.is_data(row, layout.value_columns)


def _footer_length(tail: list[list[str]], layout: Layout) -> int:
    longest = min(_MOST_FOOTER_LINES, len(tail) - 1)
    length = 0
    while length < longest and not cells.is_data(tail[-1 - length], layout.value_columns):
        length += 1
    return length


def _last_row_is_cut(tail: list[list[str]], line_ended: bool) -> bool:
    """Whether the last row has lost fields, or the end of its last field."""
    *earlier, last = tail
    if not earlier:
        return False
    if len(last) < min(map(len, earlier)):
        return True
    if line_ended:
        return False
    column = len(last) - 1
    return _cell_is_cut(last[column], above=[row[column] for row in earlier if column < len(row)])


def _cell_is_cut(cell: str, above: list[str]) -> bool:
    """Whether a cell is no value, or lacks digits, unlike all those above it."""
    could_start_a_number = cell in ("", "-")
    if cells.is_missing(cell) and not could_start_a_number:
        return False
    if not above or not all(map(cells.is_value, above)):
        return False
    if not cells.is_value(cell):
        return True
    lengths = set(map(_length_after_decimal_mark, above))
    fixed_format = len(lengths) == 1 and len(above) >= _FEWEST_ALIKE
    return fixed_format and _length_after_decimal_mark(cell) < min(lengths)


def _length_after_decimal_mark(cell: str) -> int:
    """In characters; -1 if there is no mark."""
    found = re.search(r"[.,](.*)", cell)
    return len(found[1]) if found else -1


def _with_name_for_clock(layout: Layout, first_row: str) -> Layout:
    """Among blanks, "2024-01-02 10:00" is two cells under one name, so give it two names."""
    if layout.delimiter is not None:
        return layout
    names, units = layout.heading
    row = first_row.split()
    one_name_short = len(names) > 1 and len(row) == len(names) + 1
    if not (one_name_short and re.match(r"\d+:\d", row[1])):
        return layout
    heading = Heading(names=["date", "time", *names[1:]], units=["", *units] if units else [])
    return layout._replace(heading=heading)


def _spreadsheet_errors(rows: list[str], delimiter: str | None) -> list[str]:
    """Every cell such as "#DIV/0!"."""
    suspects = [row for row in rows if "#" in row or "Err:" in row]
    return [
        cell
        for row in suspects
        for cell in cells.split(row, delimiter)
        if cells.is_spreadsheet_error(cell)
    ]


def _frame(
    rows: list[str], layout: Layout, line_numbers: Array, missing: frozenset[str]
) -> pd.DataFrame:
    """The cells of the rows. pandas makes numbers of each column that holds nothing else."""
    width = max(_widest_row(rows, layout, line_numbers), len(layout.heading.names))
    allowed_cells = _CELLS_ALWAYS_ALLOWED + _MOST_CELLS_PER_CHARACTER * sum(map(len, rows))
    if width * len(rows) > min(_MAX_CELLS, allowed_cells):
        raise ValueError(f"{len(rows):,} rows, some with {width:,} fields, are over the size limit")
    separator = layout.delimiter or r"\s+"
    # A first row of full width stops pandas from guessing the width or an index.
    padding = (layout.delimiter or " ").join(["0"] * width)
    try:
        padded = pd.read_csv(
            io.BytesIO("\n".join([padding, *rows]).encode(errors="replace")),
            sep=separator,
            header=None,
            decimal="." if layout.decimal == separator else layout.decimal,
            na_values=list(missing),
            keep_default_na=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    except (pd.errors.ParserError, OverflowError) as error:
        raise ValueError(f"the rows cannot be split into fields ({str(error).strip()})") from None
    if len(padded) != len(rows) + 1:
        unclosed = (line_numbers[i] for i, row in enumerate(rows) if row.count('"') % 2)
        line = next(unclosed, "?")
        raise ValueError(f"line {line} opens a quote that does not close on that line")
    return padded.iloc[1:].reset_index(drop=True)


def _widest_row(rows: list[str], layout: Layout, line_numbers: Array) -> int:
    if layout.delimiter is not None:
        return 1 + max(row.count(layout.delimiter) for row in rows)
    if '"' in rows[0]:
        widths = np.array([len(cells.split(row, None)) for row in rows])
    else:
        widths = np.array([len(row.split()) for row in rows])
    if not _is_ndbc_gaining_a_column(widths, layout.heading.names):
        _require_equal_widths(widths, layout.heading.names, line_numbers)
    return int(widths.max())


def _is_ndbc_gaining_a_column(widths: Array, names: list[str]) -> bool:
    """NDBC added TIDE after VIS in mid-2000, so whole runs of rows differ from their header."""
    if not names or key(names[-1]) not in ("vis", "tide"):
        return False
    if np.ptp(widths) > 1 or np.abs(widths - len(names)).max() > 1:
        return False
    changes = np.flatnonzero(np.diff(widths)) + 1
    run_lengths = np.diff([0, *changes, widths.size])
    return changes.size == 0 or bool(run_lengths.min() > 1)


def _require_equal_widths(widths: Array, names: list[str], line_numbers: Array) -> None:
    """With blanks for a delimiter, a lost field would shift the rest of its row unseen."""
    usual = len(names) or int(np.median(widths))
    odd_rows = np.flatnonzero(widths != usual)
    if odd_rows.size:
        row = odd_rows[0]
        whose = "the header has" if names else "most rows have"
        raise ValueError(f"line {line_numbers[row]} has {widths[row]} fields, but {whose} {usual}")


def _padded(row: list[str], width: int) -> list[str]:
    return (row + [""] * width)[:width]


def _without_trailing_columns(frame: pd.DataFrame, heading: Heading) -> pd.DataFrame:
    """Drop the columns with no name and no value, which delimiters at the ends of lines make."""
    width = frame.shape[1]
    headers = _padded(heading.names, width)
    while width > 1 and not headers[width - 1] and frame[width - 1].isna().all():
        width -= 1
    return frame.iloc[:, :width]


def _describe_columns(heading: Heading, width: int) -> tuple[list[str], list[str], list[str]]:
    """Each column's header, name and unit. A unit in the header goes before the row of units."""
    headers = _padded(heading.names, width)
    names = []
    units = []
    for header, unit_cell in zip(headers, _padded(heading.units, width), strict=True):
        # An apostrophe in front keeps a spreadsheet from taking a header for a formula.
        name, unit = si.split(header.removeprefix("'"))
        names.append(name)
        units.append(unit or unit_cell.strip("()[]- "))
    return headers, names, units


def _refuse_numbers_beyond_header(table: Table, layout: Layout) -> None:
    """Such a number shows that a row has been split wrongly, as at a decimal comma."""
    if not layout.heading.names or layout.delimiter is None:
        return
    for column in range(len(layout.heading.names), table.width):
        if table.is_numeric(column):
            filled = table.frame[column].notna()
            table.refuse(filled, column, "lies beyond the last column of the header")


def _empty_lines(
    all_lines: list[str], delimiter: str | None, row_numbers: Array, heading_end: int
) -> Array:
    """The numbers of the lines under the heading that have cells, all empty.

    In a file of one column that is a blank line among the rows, unless all the rows are spaced so.
    """
    first_row = row_numbers[0]
    last_row = row_numbers[-1]
    unbroken = last_row - heading_end == row_numbers.size
    if unbroken and not "".join(all_lines[last_row:]).strip():
        return np.zeros(0, int)
    not_rows = np.setdiff1d(np.arange(heading_end + 1, len(all_lines) + 1), row_numbers)
    blank = [line for line in not_rows if not all_lines[line - 1].strip(_BLANKS_AND_DELIMITERS)]
    if len(cells.split(all_lines[first_row - 1], delimiter)) > 1:
        mark = delimiter or "\t"
        return np.array([line for line in blank if mark in all_lines[line - 1]], int)
    double_spaced = row_numbers.size > 2 and np.diff(row_numbers).min() > 1
    if double_spaced:
        return np.zeros(0, int)
    return np.array([line for line in blank if first_row < line < last_row], int)
