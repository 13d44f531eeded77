"""The table that every reader of columns stands on."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import si
from wavecore.io._tables.cells import MISSING, is_spreadsheet_error

LABEL = re.compile(
    r"index|idx|row|rowid|id|no|nr|n|samples?|count|record|unnamed\d*|millis|callsign|sourcefile"
)
"""The keys of columns that number or label the rows."""
FLAG = re.compile(r".*(status|flag|quality)|qc.*")
"""The keys of columns that say how good each row is."""

CELLS_TO_JUDGE = 200  # enough of a column to tell what it holds
_MOST_LISTED = 20  # columns in one message
_LONGEST_LABEL = 40  # characters
_DOTTED_THOUSANDS = r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+"  # such as 3.000
_FORTRAN_EXPONENT = r"(?<=\d)[dD](?=[-+]\d)"  # the D of 1.5D+02

_COLUMNS_NOT_READ = Kind("columns not read ({})", additive=False)
_LABELS_NOT_READ = Kind("label columns not read ({})", harmless=True, additive=False)


def key(name: str) -> str:
    """A name without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


@dataclass
class Table:
    """A file's cells, with what its header says of each column. Columns are numbered from 0.

    The header "Wave height (cm)" gives the name "Wave height", the key "waveheight" and the unit
    "cm". Each is "" where a column has none. A reader that knows the format better may correct
    them.
    """

    frame: pd.DataFrame
    headers: list[str]
    names: list[str]
    keys: list[str]
    units: list[str]
    lines: Array
    """Each row's line in the file, from 1."""
    decimal: str = "."
    decimal_stated: bool = False
    """Whether the user named the decimal mark, so that the other mark can only group thousands."""
    empty_lines: Array = field(default_factory=lambda: np.zeros(0, int))
    """The lines under the header that are a row of empty cells."""
    metadata: dict[str, Any] = field(default_factory=dict)
    """The recipe at the top of a file that wavecore wrote."""
    findings: Findings = field(default_factory=Findings)

    @property
    def width(self) -> int:
        return len(self.names)

    def label(self, column: int) -> str:
        """What a message calls a column."""
        return self.headers[column] or f"column {column + 1}"

    def listing(self) -> str:
        """A clause for a message that asks the user to choose a column."""
        labels = [repr(self.label(column)[:_LONGEST_LABEL]) for column in range(self.width)]
        if len(labels) > _MOST_LISTED:
            labels[_MOST_LISTED:] = ["..."]
        return f"the columns are {', '.join(labels)}"

    def index(self, wanted: str | int) -> int:
        """The column that a user named, or numbered from 1."""
        text = str(wanted)
        for known, name in ((self.headers, text), (self.names, text), (self.keys, key(text))):
            if name and known.count(name) == 1:
                return known.index(name)
        if text.isdecimal() and 1 <= int(text) <= self.width:
            return int(text) - 1
        raise ValueError(f"there is no single column {wanted!r}; {self.listing()}")

    def find(self, what: str, aliases: Collection[str]) -> int | None:
        """The one column with any of these keys, if there is one."""
        found = [column for column, name in enumerate(self.keys) if name in aliases]
        if len(found) > 1:
            labels = " and ".join(f"{self.label(i)!r} (column {i + 1})" for i in found)
            raise ValueError(f"{labels} could each be the {what}; choose with columns=")
        return found[0] if found else None

    def counts_rows(self, column: int) -> bool:
        """Whether a column holds whole numbers that rise, mostly by 1."""
        values = self.frame[column].to_numpy()
        if values.dtype.kind not in "fiu" or values.size < 2 or (values % 1).any():
            return False
        steps = np.diff(values)
        return bool((steps > 0).all() and np.median(steps) == 1)

    def unread(self, read: Collection[int], expected: Collection[str] = ()) -> Findings:
        """Findings that name the columns with values that are not `read`.

        Those with an `expected` key belong to the format, and are labels as far as waves go.
        """
        labels: list[str] = []
        measurements: list[str] = []
        for column in range(self.width):
            if column in read or self.frame[column].isna().all():
                continue
            if self.keys[column] in expected or self._is_label(column):
                labels.append(self.label(column))
            else:
                measurements.append(self.label(column))
        findings = Findings()
        findings.add_names(_COLUMNS_NOT_READ, measurements)
        findings.add_names(_LABELS_NOT_READ, labels)
        return findings

    def _is_label(self, column: int) -> bool:
        """Whether a column only numbers or names the rows, or is a flag that never changes."""
        name = self.keys[column]
        if not name:
            return self.counts_rows(column)
        if FLAG.fullmatch(name):
            return bool(self.frame[column].nunique(dropna=False) == 1)
        return bool(LABEL.fullmatch(name))

    def override_units(self, units: Mapping[str, str] | None, roles: Mapping[str, int]) -> None:
        """Apply a user's units, each given for a role or for a column."""
        if not units:
            return
        if not isinstance(units, Mapping):
            raise TypeError(f"units must be a Mapping, got {checks.show(units)}")
        for name, unit in units.items():
            column = roles[name] if name in roles else self.index(name)
            self.units[column] = checks.instance("each of units", unit, str)

    def require_sure_unit(self, column: int) -> None:
        """Refuse a column of lengths whose name may or may not end in a unit."""
        ending = si.doubtful_length(self.names[column], self.names)
        if ending:
            raise ValueError(
                f"the {ending!r} in {self.label(column)!r} may be a unit or a word; give the unit "
                "with units="
            )

    def text(self, column: int) -> pd.Series:
        """A column as strings, with NA for missing marks."""
        cells = self.frame[column].astype("string").str.strip()
        # pandas has already taken out the errors, but for those with blanks after them.
        suspects = cells[cells.str.startswith(("#", "Err:"), na=False)].unique()
        return cells.mask(cells.isin(MISSING.union(filter(is_spreadsheet_error, suspects))))

    def is_numeric(self, column: int) -> bool:
        """Whether most of a column's values are numbers."""
        if self.frame[column].dtype.kind in "fiu":
            return True
        cells = self.text(column).dropna()[:CELLS_TO_JUDGE]
        readable = self._to_numbers(cells).notna()
        # "3.000" among decimal commas is a number too, if one that `numbers` will ask about.
        doubtful = cells.str.fullmatch(_DOTTED_THOUSANDS).astype(bool)
        return bool((readable | doubtful).sum() >= len(cells) / 2)

    def numbers(self, column: int) -> Array:
        """A column as floats, with NaN for missing marks. Anything else is an error."""
        values: Array
        if self.frame[column].dtype.kind in "fiu":
            values = self.frame[column].to_numpy(np.float64, copy=True)
            bad = np.isinf(values)
        else:
            cells = self.text(column)
            values = self._to_numbers(cells).to_numpy(np.float64, na_value=np.nan, copy=True)
            bad = ~np.isfinite(values) & cells.notna().to_numpy()
            if self.decimal == "," and bad.any():
                dotted = cells.str.fullmatch(_DOTTED_THOUSANDS).to_numpy(bool, na_value=False)
                self.refuse(
                    bad & dotted,
                    column,
                    "has a dot among decimal commas; if it groups thousands, confirm the comma "
                    "with decimal=",
                )
        self.refuse(bad, column, f"is not a finite number (the decimal mark is {self.decimal!r})")
        return values

    def _to_numbers(self, cells: pd.Series) -> pd.Series:
        """Strings as numbers, with NaN for those that are not."""
        thousands_mark = rf"(?<=\d)(?:[ ']|{self._grouping_punctuation()})(?=\d{{3}})"
        plain = cells.str.replace(thousands_mark, "", regex=True)
        if self.decimal == ",":
            plain = plain.mask(plain.str.contains(".", regex=False))
            plain = plain.str.replace(",", ".")
        plain = plain.str.replace(_FORTRAN_EXPONENT, "e", regex=True)
        return pd.to_numeric(plain.astype(object), errors="coerce")

    def _grouping_punctuation(self) -> str:
        """A pattern for a comma or a dot that surely groups thousands."""
        if self.decimal == ".":
            return r",(?=\d{3}(?:\D|$))"
        if self.decimal_stated:
            return r"\.(?=\d{3}(?:\D|$))"
        # A lone "1.234" among decimal commas might have either kind of mark, so it is not read.
        return r"\.(?=\d{3}[.,])"

    def si(self, column: int, kind: str, default: str) -> Array:
        """A column of this kind of quantity in SI. If it names no unit, it is in `default`."""
        unit = self.units[column] or default
        return self.numbers(column) * si.factor(kind, unit, self.label(column))

    def refuse(self, bad: Array | pd.Series, column: int, reason: str) -> None:
        """Raise for the first row that is `bad`."""
        if np.any(bad):
            row = int(np.argmax(bad))
            cell = self.frame[column].iloc[row]
            shown = "a missing value" if pd.isna(cell) else checks.show(cell)
            raise ValueError(f"line {self.lines[row]}: {shown} in {self.label(column)!r} {reason}")


def of_columns(columns: Mapping[str, Array], units: list[str] | None = None) -> Table:
    """The table of a file that holds arrays, and not text. `units` go before those in the names."""
    headers = list(columns)
    labels = [si.split(header) for header in headers]
    stated_units = units or [""] * len(headers)
    frame = pd.DataFrame(dict(enumerate(columns.values())))
    return Table(
        frame=frame,
        headers=headers,
        names=[label.name for label in labels],
        keys=[key(label.name) for label in labels],
        units=[stated or label.unit for stated, label in zip(stated_units, labels, strict=True)],
        lines=np.arange(1, len(frame) + 1),
    )
