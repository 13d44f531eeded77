"""Find a table's delimiter and its decimal mark. A comma can be either, or can group thousands."""

from __future__ import annotations

import re
from typing import Literal

from wavecore.io._tables.cells import is_missing

DecimalMark = Literal[".", ","]

_DELIMITERS = ";|\t,"  # The comma is tried last, since it also occurs inside numbers.
_QUOTED = re.compile(r'"[^"]*"')
_NUMBER_OR_TIME = re.compile(r"[-+]?\d*[.,]?\d+([eE][-+]?\d+)?|[-/.:T\dZ]{5,30}|\d\d?:\d\d?")
_NUMBERS_WITH_SPACES_BETWEEN = re.compile(r"\d +[-+.\d]+(\s|$)")
_COMMA_NUMBER = re.compile(r"[-+]?\d*(\.\d{3})*,\d+([eE][-+]?\d+)?")
_DOT_NUMBER = re.compile(r"[-+]?\d*\.\d+([eE][-+]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # such as 1,250 or 1.250


def find_delimiter(rows: list[str], heading: list[str], decimal: str | None) -> str | None:
    """The mark between the cells of some rows, or None for any run of blanks.

    `heading` holds the lines above the data, and `decimal` is the mark that the user named.
    """
    unquoted = [_QUOTED.sub("0", row).strip(" ") for row in rows]
    for mark in _DELIMITERS:
        marked = [row for row in unquoted if mark in row]
        if len(marked) < len(unquoted) / 2:
            continue
        if mark == "\t" and _mixes_tabs_and_spaces(marked):
            return None
        if mark == "," and _splits_into_values_at_blanks(marked):
            return _delimiter_if_commas_may_be_decimal(marked, heading, decimal)
        return mark
    return None


def _splits_into_values_at_blanks(rows: list[str]) -> bool:
    words_of_rows = [row.split() for row in rows]
    return all(words_of_rows) and all(
        is_missing(word) or _NUMBER_OR_TIME.fullmatch(word)
        for words in words_of_rows
        for word in words
    )


def _mixes_tabs_and_spaces(rows: list[str]) -> bool:
    has_spaces = any(_NUMBERS_WITH_SPACES_BETWEEN.search(row) for row in rows)
    return has_spaces and _splits_into_values_at_blanks(rows)


def _delimiter_if_commas_may_be_decimal(
    rows: list[str], heading: list[str], decimal: str | None
) -> str | None:
    """The delimiter of rows such as "0,25 -1,3", or such as "1,25" alone."""
    if decimal == "," or any(len(row.split()) > 1 for row in rows):
        return None
    if decimal == "." or (heading and "," in heading[-1]):
        return ","
    if heading:
        # It names one column. Spreadsheets that write decimal commas delimit with semicolons.
        return ";"
    raise ValueError(
        f"{rows[0]!r} could be one number or two columns; say which mark is the decimal "
        "one with decimal="
    )


def find_decimal_mark(cells: list[str], delimiter: str | None) -> DecimalMark:
    with_commas = [cell for cell in cells if _COMMA_NUMBER.fullmatch(cell)]
    if not with_commas:
        return "."
    if not all(_MAYBE_THOUSANDS.fullmatch(cell) for cell in with_commas):
        return ","
    if any(_DOT_NUMBER.fullmatch(cell) and not _MAYBE_THOUSANDS.fullmatch(cell) for cell in cells):
        return "."
    if delimiter == ";":
        return ","
    raise ValueError(
        f"the comma in {with_commas[0]!r} could mark decimals or thousands; say which mark is the "
        "decimal one with decimal="
    )
