"""Split a line of text into cells, and tell values from words."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence

_MISSING_WORDS = ("nan", "na", "n/a", "null", "none", "mm", "#n/a", "nat")
MISSING = frozenset(
    {"", "-", "--", "---", "?", "NaN", "NaT"}
    | {case(word) for word in _MISSING_WORDS for case in (str.lower, str.upper, str.title)}
)
"""The cells that stand for a missing value."""

# What a spreadsheet shows for a formula that fails. Each language has its own words, in capitals.
_CAPITAL = r"[^\W\da-z]"
_SPREADSHEET_ERROR = (
    rf"#[¡¿]?{_CAPITAL}+(?:/(?:0|{_CAPITAL}))?[!?]"  # #DIV/0!, #WERT!, #¿NOMBRE?
    rf"|#{_CAPITAL}/{_CAPITAL}"  # #N/A, #N/B, #I/T
    r"|#(?:NV|YOK|SAKNAS|PUUTTUU|HIÁNYZIK|NEDOSTUPNÉ|NENÍ_K_DISPOZICI|GETTING_DATA)"
    r"|Err:\d{3}"  # LibreOffice's
)
is_spreadsheet_error = re.compile(_SPREADSHEET_ERROR).fullmatch

_COMMENT = re.compile(rf'[ "]*(?:(?!(?:{_SPREADSHEET_ERROR})(?!\w))#|!|%|//)')
is_comment = _COMMENT.match  # Not wrapped in a function, since every line of a file is tested.

_NUMBER = re.compile(r"[-+]?(\d[\d.,' ]{0,40}|[.,]\d{1,40})([eEdD][-+]?\d{1,4})?")
# "(0.5)" and "0.5-" are refused as numbers, but a row of them must not pass for a title.
_ACCOUNTING_NEGATIVE = re.compile(r"\(\d+[.,]\d+\)|\d+[.,]\d+-")
_DATE_OR_CLOCK = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d"  # 2024-03-12
    r"|\d{1,2}:\d"  # 08:30 or 8:0
    r"|\d{8}T"  # 20240312T0830
    r"|(\w{3,9},? )?\d{1,2}\.?[- ]?[A-Za-z]{3,9}\.?[- ,]*\d"  # Tue, 12 Mar 2024
    r"|(\w{3,9},? )?[A-Za-z]{3,9}\.? \d{1,2},? \d{4}"  # Tue, March 12, 2024
)
_SUMMARY_ROWS = ("total", "sum", "mean", "average")


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells of a line. A delimiter of None is any run of blanks."""
    if delimiter is None:
        if '"' not in line:
            return line.split()
        return split(" ".join(line.split()), " ")
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise ValueError(f"a line cannot be split into fields ({error})") from None
    return [cell.strip() for cell in cells]


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time of day."""
    return bool(
        _NUMBER.fullmatch(cell)
        or _DATE_OR_CLOCK.match(cell)
        or _ACCOUNTING_NEGATIVE.fullmatch(cell)
    )


def is_missing(cell: str) -> bool:
    return cell in MISSING or bool(is_spreadsheet_error(cell))


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)


def is_data(row: Sequence[str], value_columns: Sequence[int]) -> bool:
    """Whether a row has values where the table has them. One bad cell does not make it a title."""
    holds_text = [is_text(row[column]) for column in value_columns if column < len(row)]
    if not holds_text or holds_text[0] or row[0].lower() in _SUMMARY_ROWS:
        return False
    return holds_text.count(True) <= len(holds_text) / 2
