"""The table that every text reader stands on."""

from __future__ import annotations

import io
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import layouts, recipes, si
from wavecore.io._tables.layouts import MISSING, Layout

_BLANK = " \t,;|"
_MAX_CELLS = 2**28
# The keys of columns that number or label the rows, and of those that say how good each is.
LABEL = re.compile(
    r"index|idx|row|rowid|id|no|nr|n|samples?|count|record|unnamed\d*|millis|callsign|sourcefile"
)
FLAG = re.compile(r".*(status|flag|quality)|qc.*")
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+"
_CELLS_TO_JUDGE = 200  # enough of a column to tell numbers from text
_TAIL_LINES = 40  # that show how the rows before a cut last line look
_MOST_FOOTER_LINES = 5  # More text than this at the end is damage, and is refused.
_FEWEST_ALIKE = 8  # rows with the same decimals, before fewer in the last mean that it was cut

_COLUMNS_NOT_READ = Kind("columns not read ({})", additive=False)
_LABELS_NOT_READ = Kind("label columns not read ({})", harmless=True, additive=False)
_COMMENTED_OUT = Kind("rows commented out")
_FOOTER = Kind("footer lines")
_CUT_LAST_LINE = Kind("cut last line")


def key(name: str) -> str:
    """A name without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


@dataclass
class Table:
    frame: pd.DataFrame
    headers: list[str]
    """As written; "" where a column has none."""
    names: list[str]
    units: list[str]
    lines: Array
    """Each row's line in the file."""
    decimal: str
    metadata: dict[str, Any]
    findings: Findings = field(default_factory=Findings)
    decimal_stated: bool = False
    """Whether the user named the decimal mark, so that the other mark can only group thousands."""
    empty_lines: Array = field(default_factory=lambda: np.zeros(0, int))
    """The lines under the header that are a row of empty cells."""

    def __post_init__(self) -> None:
        self.keys = [key(name) for name in self.names]

    def label(self, column: int) -> str:
        return self.headers[column] or f"column {column + 1}"

    def index(self, wanted: str | int) -> int:
        """The column that a user named, or numbered from 1."""
        text = str(wanted)
        for names, name in ((self.headers, text), (self.names, text), (self.keys, key(text))):
            if name and names.count(name) == 1:
                return names.index(name)
        if text.isdecimal() and 1 <= int(text) <= len(self.names):
            return int(text) - 1
        raise ValueError(f"there is no single column {wanted!r}; {self.listing()}")

    def listing(self) -> str:
        labels = [repr(self.label(i)[:40]) for i in range(len(self.names))]
        return f"the columns are {', '.join(labels[:20])}{', ...' if labels[20:] else ''}"

    def find(self, what: str, aliases: Collection[str]) -> int | None:
        """The one column with any of these keys, if there is one."""
        found = [i for i, name in enumerate(self.keys) if name in aliases]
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

        Those with an `expected` key are of the format, and are labels as far as waves go.
        """
        labels: list[str] = []
        others: list[str] = []
        for i, name in enumerate(self.keys):
            if i in read or self.frame[i].isna().all():
                continue
            is_label = (
                name in expected or LABEL.fullmatch(name) or (not name and self.counts_rows(i))
            )
            idle_flag = FLAG.fullmatch(name) and self.frame[i].nunique(dropna=False) == 1
            (labels if is_label or idle_flag else others).append(self.label(i))
        findings = Findings()
        findings.add_names(_COLUMNS_NOT_READ, others)
        findings.add_names(_LABELS_NOT_READ, labels)
        return findings

    def override_units(self, units: Mapping[str, str] | None, roles: Mapping[str, int]) -> None:
        """Apply a user's units, each given for a role or for a column."""
        for name, unit in checks.instance("units", units or {}, Mapping).items():  # type: ignore[type-abstract]
            self.units[roles[name] if name in roles else self.index(name)] = unit
            checks.instance("each of units", unit, str)

    def is_numeric(self, column: int) -> bool:
        """Whether most of a column's values are numbers."""
        if self.frame[column].dtype.kind in "fiu":
            return True
        cells = self.text(column).dropna()[:_CELLS_TO_JUDGE]
        # "3.000" among decimal commas is a number too, if one that `numbers` will ask about.
        numeric = self._parse(cells).notna() | cells.str.fullmatch(_GROUPED).astype(bool)
        return 2 * numeric.sum() >= len(cells)

    def text(self, column: int) -> pd.Series:
        cells = self.frame[column].astype("string").str.strip()
        return cells.mask(cells.isin(MISSING))

    def _parse(self, cells: pd.Series) -> pd.Series:
        # A lone "1.234" among decimal commas might be either kind of mark, so it is not read.
        group = r"[ ']|,(?=\d{3}(?:\D|$))" if self.decimal == "." else r"[ ']|\.(?=\d{3}[.,])"
        if self.decimal == "," and self.decimal_stated:
            group = r"[ ']|\.(?=\d{3}(?:\D|$))"
        bare = cells.str.replace(rf"(?<=\d)(?:{group})(?=\d{{3}})", "", regex=True)
        if self.decimal == ",":
            bare = bare.mask(bare.str.contains(".", regex=False)).str.replace(",", ".")
        bare = bare.str.replace(r"(?<=\d)[dD](?=[-+]\d)", "e", regex=True)
        return pd.to_numeric(bare.astype(object), errors="coerce")

    def numbers(self, column: int) -> Array:
        """A column as floats, with NaN for missing marks. Anything else is an error."""
        given = self.frame[column]
        if given.dtype.kind in "fiu":
            values = given.to_numpy(np.float64, copy=True)
            bad = np.isinf(values)
        else:
            given = self.text(column)
            values = self._parse(given).to_numpy(np.float64, na_value=np.nan, copy=True)
            bad = ~np.isfinite(values) & given.notna().to_numpy()
            if self.decimal == "," and bad.any():
                self.refuse(
                    bad & given.str.fullmatch(_GROUPED).to_numpy(bool, na_value=False),
                    column,
                    "has a dot among decimal commas; if it groups thousands, confirm the comma "
                    "with decimal=",
                )
        self.refuse(bad, column, f"is not a finite number (the decimal mark is {self.decimal!r})")
        return values

    def require_sure_unit(self, column: int) -> None:
        """Refuse a column of lengths whose name may or may not end in a unit."""
        if ending := si.doubtful_length(self.names[column], self.names):
            raise ValueError(
                f"the {ending!r} in {self.label(column)!r} may be a unit or a word; give the unit "
                "with units="
            )

    def si(self, column: int, kind: str, default: str) -> Array:
        unit = self.units[column] or default
        return self.numbers(column) * si.factor(kind, unit, self.label(column))

    def refuse(self, bad: Array | pd.Series, column: int, reason: str) -> None:
        """Raise for the first row that is `bad`."""
        if np.any(bad):
            row = int(np.argmax(bad))
            cell = self.frame[column].iloc[row]
            shown = "a missing value" if pd.isna(cell) else checks.show(cell)
            raise ValueError(f"line {self.lines[row]}: {shown} in {self.label(column)!r} {reason}")


def _decimals(cell: str) -> int:
    found = re.search(r"[.,](.*)", cell)
    return len(found[1].replace("-", "+")) if found else -1


def _is_cut(rows: list[list[str]], ended: bool) -> bool:
    """Whether the last row has lost fields, or digits that all the rows before it have."""
    *before, last = rows
    if not before:
        return False
    if len(last) < min(map(len, before)):
        return True
    if ended or last[-1] in MISSING - {"", "-"}:
        return False
    above = [row[len(last) - 1] for row in before if len(row) >= len(last)]
    if not above or not all(map(layouts.is_value, above)):
        return False
    places = set(map(_decimals, above))
    fewer = len(places) == 1 and len(above) >= _FEWEST_ALIKE and _decimals(last[-1]) < places.pop()
    return fewer or not layouts.is_value(last[-1])


def _body(lines: list[str], layout: Layout, ended: bool, findings: Findings) -> list[int]:
    """The indices of the lines that are data."""
    heading = set(lines[: layout.first])
    keep = [
        i
        for i, line in enumerate(lines[layout.first :], layout.first)
        if line not in heading and not layouts.is_comment(line)
    ]
    if len(keep) < len(lines) - layout.first:
        comments = (
            line
            for line in lines[layout.first :]
            if line not in heading and layouts.is_comment(line)
        )
        rows = (layouts.split(line.lstrip(' "#!%/'), layout.delimiter) for line in comments)
        findings.add(
            _COMMENTED_OUT,
            sum(
                len(cells) > layout.typed[-1] and layouts.is_data(cells, layout.typed)
                for cells in rows
            ),
        )
    tail = [layouts.split(lines[i], layout.delimiter) for i in keep[-_TAIL_LINES:]]
    while (
        len(tail) > 1
        and findings.count(_FOOTER) < _MOST_FOOTER_LINES
        and not layouts.is_data(tail[-1], layout.typed)
    ):
        findings.add(_FOOTER)
        del keep[-1], tail[-1]
        ended = True
    if _is_cut(tail, ended):
        findings.add(_CUT_LAST_LINE)
        del keep[-1]
    return keep


def _check_widths(widths: Array, names: list[str], numbers: Array) -> None:
    """With blanks for a delimiter, a lost field would shift the rest of its row unseen."""
    changes = np.flatnonzero(np.diff(widths)) + 1
    grows = bool(names) and key(names[-1]) in ("vis", "tide")  # NDBC added TIDE in mid-2000.
    if grows and np.ptp(widths) <= 1 and abs(widths - len(names)).max() <= 1:
        runs = np.diff(np.r_[0, changes, widths.size])
        if runs.min() > 1 or not changes.size:
            return
    usual = len(names) or int(np.median(widths))
    if (odd := np.flatnonzero(widths != usual)).size:
        whose = "the header has" if names else "most rows have"
        raise ValueError(f"line {numbers[odd[0]]} has {widths[odd[0]]} fields, but {whose} {usual}")


def _frame(body: list[str], layout: Layout, numbers: Array) -> pd.DataFrame:
    if layout.delimiter is None:
        quoted = '"' in body[0]
        widths = np.array([len(layouts.split(b, None) if quoted else b.split()) for b in body])
        first = body[0].split()
        if len(first) == len(layout.names) + 1 > 2 and re.match(r"\d+:\d\d", first[1]):
            layout.names[:1] = "date", "time"
            layout.units[:0] = [""] * bool(layout.units)
        _check_widths(widths, layout.names, numbers)
        width = int(widths.max())
    else:
        width = 1 + max(line.count(layout.delimiter) for line in body)
    width = max(width, len(layout.names))
    if width * len(body) > min(_MAX_CELLS, 10**6 + 8 * sum(map(len, body))):
        raise ValueError(f"{len(body):,} rows, some with {width:,} fields, are over the size limit")
    separator = layout.delimiter or r"\s+"
    # A first row of full width stops pandas from guessing the width or an index.
    padding = (layout.delimiter or " ").join(["0"] * width)
    try:
        frame = pd.read_csv(
            io.BytesIO("\n".join([padding, *body]).encode(errors="replace")),
            sep=separator,
            header=None,
            decimal="." if layout.decimal == separator else layout.decimal,
            na_values=list(MISSING),
            keep_default_na=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    except (pd.errors.ParserError, OverflowError) as error:
        raise ValueError(f"the rows cannot be split into fields ({str(error).strip()})") from None
    if len(frame) != len(body) + 1:
        odd = next((n for n, line in zip(numbers, body, strict=True) if line.count('"') % 2), "?")
        raise ValueError(f"line {odd} opens a quote that does not close on that line")
    return frame.iloc[1:].reset_index(drop=True)


def _empty_lines(every: list[str], layout: Layout, numbers: Array, under: int) -> Array:
    """The numbers of the lines after line `under` that have cells, all empty.

    In a file of one column that is a blank line among the rows, unless all the rows are spaced so.
    """
    if numbers[-1] - under == numbers.size and not "".join(every[numbers[-1] :]).strip():
        return np.zeros(0, int)
    others = np.setdiff1d(np.arange(under + 1, len(every) + 1), numbers)
    lines = [every[number - 1] for number in others]
    empty = np.array([not line.strip(_BLANK) for line in lines], bool)
    if len(layouts.split(every[numbers[0] - 1], layout.delimiter)) > 1:
        mark = layout.delimiter or "\t"
        return others[empty & np.array([mark in line for line in lines], bool)]
    spaced = numbers.size > 2 and np.diff(numbers).min() > 1
    return others[empty & (others > numbers[0]) & (others < numbers[-1]) & (not spaced)]


def parse(text: str, decimal: str | None = None) -> Table:
    """The table in `text`."""
    if decimal is not None:
        checks.choice("decimal", decimal, (".", ","))
    every = text.split("\n")
    metadata, skipped = recipes.from_comments(every)
    numbers = np.array(
        [i for i, line in enumerate(every) if i >= skipped and line.strip(_BLANK)], np.int64
    )
    lines = [every[i] for i in numbers]
    if not lines:
        raise ValueError("it is empty")
    layout, findings = layouts.detect(lines, decimal), Findings()
    keep = _body(lines, layout, not every[-1].strip(), findings)
    under = numbers[layout.first - 1] + 1 if layout.first else numbers[0]
    numbers = numbers[keep] + 1
    frame = _frame([lines[i] for i in keep], layout, numbers)
    width = frame.shape[1]
    headers, units = ((row + [""] * width)[:width] for row in (layout.names, layout.units))
    while width > 1 and not headers[width - 1] and frame[width - 1].isna().all():
        width -= 1
    names = [si.split(header.removeprefix("'")) for header in headers[:width]]
    table = Table(
        frame.iloc[:, :width],
        headers[:width],
        [name for name, _ in names],
        [own or unit.strip("()[]- ") for (_, own), unit in zip(names, units, strict=False)],
        numbers,
        layout.decimal,
        metadata,
        findings,
        decimal is not None,
        _empty_lines(every, layout, numbers, under),
    )
    for extra in range(len(layout.names), width) if layout.names and layout.delimiter else ():
        if table.is_numeric(extra):
            table.refuse(frame[extra].notna(), extra, "lies beyond the last column of the header")
    return table


def of_columns(columns: Mapping[str, Array], units: list[str] | None = None) -> Table:
    """The table of a file that holds arrays, and not text."""
    headers, frame = list(columns), pd.DataFrame(dict(enumerate(columns.values())))
    names, own = zip(*map(si.split, headers), strict=True)
    stated = [unit or its for unit, its in zip(units or own, own, strict=True)]
    return Table(frame, headers, list(names), stated, np.arange(1, len(frame) + 1), ".", {})
