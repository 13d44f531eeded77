"""A scatter diagram as a matrix: heights along one side, and periods along the other."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import layouts, si

_MOST_LINES, _TITLE_LINES = 500, 12
_NUMBER = r"((?:\d+(?:[.,]\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?)"
_UNIT = r"\s*(?:m|s|ft|cm)?\s*"
_UP_TO = rf"(?:(?:-|–|—|to|;|, |\.\.)\s*{_NUMBER}{_UNIT})?"
_LABEL = re.compile(rf"[\[(]?\s*([<>≤≥]=?)?\s*{_NUMBER}{_UNIT}{_UP_TO}(\+?)[\])\[]?")
_MARGIN = re.compile(r"(?i)|tot.*|sum.*|all|Σ|%|cum.*|marginal.*")
_NAMES = {
    "hs": r"hs|hm0|hsig|h1/3|(?:sig[\w. ]*)?height",
    "tp": r"tp|peak[\w ]*period",
    "te": r"te|energy[\w ]*period",
    "tz": r"tz|tm02|t02|zero[-\w ]*period",
}
_AGREES = 0.03  # how far rounded cells may sum from their totals, or from a whole

_WRONG_TOTALS = Kind("rows whose cells do not sum to their total")


def _label(cell: str) -> re.Match[str] | None:
    """Some programs put a bin's own total after a bar."""
    return _LABEL.fullmatch(cell.partition("|")[0].strip())


def _centres(cells: list[str]) -> Array:
    """A bin that is open at one end is taken to be as wide as its neighbour."""
    found = [match for cell in cells if (match := _label(cell))]
    ends = np.array([[float((m[i] or m[2]).replace(",", ".")) for i in (2, 3)] for m in found])
    centres, widths = ends.mean(axis=1), np.ptp(ends, axis=1)
    for i, match in enumerate(found):
        if side := (match[1] or match[4])[:1]:
            width = widths[i - 1 if i else 1]
            centres[i] += width / 2 if side in ">≥+" else -min(width, centres[i]) / 2
    return centres


def _header(rows: list[list[str]]) -> tuple[int, int] | None:
    """The row of the labels, and the column before their first."""
    for i, row in enumerate(rows[:_TITLE_LINES]):
        labelled = [j for j, cell in enumerate(row) if _label(cell)]
        if len(labelled) < 2:
            continue
        steps = np.diff(_centres(row))
        orderly = (np.diff(labelled) == 1).all() and ((steps > 0).all() or (steps < 0).all())
        return (i, labelled[0] - 1) if orderly and labelled[0] > 0 else None
    return None


def _named(text: str) -> dict[str, tuple[int, str]]:
    """Where each quantity is first named, and the unit after it."""
    pattern = r"(?i)(?<![a-z])(?:{})(?![a-z])\s*(?:[(\[]([^)\]]*)[)\]])?"
    found = {name: re.search(pattern.format(words), text) for name, words in _NAMES.items()}
    return {name: (match.start(), match[1] or "") for name, match in found.items() if match}


def _axes(corner: str, around: str, chosen: Mapping[str, str | int]) -> dict[str, str]:
    """The quantity of the rows and then that of the columns, each with its unit."""
    own, named = _named(corner), _named(around) | _named(corner)
    if sorted(map(str, chosen.values())) == ["columns", "rows"]:
        order = sorted(chosen, key=lambda name: chosen[name] != "rows")
    else:
        order = sorted(own, key=lambda name: own[name]) + [
            name for name in named if name not in own
        ]
    if len(order) != 2 or "hs" not in order or not set(order) <= set(_NAMES) or not (own or chosen):
        raise ValueError(
            "it is a scatter matrix, but its corner does not name its sides as Hs/Tp would; say "
            "what they are with columns=, as hs=rows and tp=columns, or te or tz"
        )
    return {name: named.get(name, (0, ""))[1] for name in order}


def _value(cell: str, line: int, decimal: str | None) -> float:
    text = cell.rstrip("% ")
    if grouped := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", text):
        if decimal is None and grouped[1] == ",":
            raise ValueError(
                f"line {line}: the comma in {cell!r} could mark decimals or thousands; say which "
                "mark is the decimal one with decimal="
            )
        if decimal not in (None, grouped[1]):
            text = text.replace(grouped[1], "")
    try:
        value = float(text.replace(",", ".") if cell.strip("-–. ") else 0)
    except ValueError:
        value = -1.0
    if not 0 <= value < np.inf:
        raise ValueError(f"line {line}: {cell!r} is not plainly a count or a share")
    return value


def _occurrence(values: Array, in_hours: bool) -> dict[str, Array]:
    if in_hours:
        return {"hours": values}
    whole = next((w for w in (1, 100) if abs(values.sum() / w - 1) < _AGREES), values.sum())
    return {"probability": values / whole}


def read(
    text: str, chosen: Mapping[str, str | int], units: Mapping[str, str], decimal: str | None
) -> tuple[pd.DataFrame, Findings] | None:
    """A row for each cell that is not empty; None if the text is no matrix."""
    if text.count("\n") > _MOST_LINES:
        return None
    lines = text.split("\n")
    for delimiter in ("\t", ";", ",", None):
        rows = [layouts.split(line.lstrip("#%"), delimiter) for line in lines]
        if (found := _header(rows)) is not None:
            break
    else:
        return None
    top, side = found
    around = " ".join(lines[:top] + [" ".join(row[:side]) for row in rows[top + 1 :]])
    corner, head = " ".join(rows[top][: side + 1]), rows[top][side + 1 :]
    if not (
        _named(corner).keys() & {"hs"}
        or len(_named(corner + " " + around)) > 1
        or not corner.strip()
    ):
        return None
    if side and sum(bool(_label(row[side - 1])) for row in rows[top + 1 :] if row[side:]) > 1:
        raise ValueError(
            f"line {top + 1}: column {side + 1} of the scatter matrix has {rows[top][side]!r} for "
            "a label, which is not a bin; the rows' own bins must fill one column"
        )
    body = [
        (n, row[side:]) for n, row in enumerate(rows[top + 1 :], top + 2) if any(row[side + 1 :])
    ]
    if odd := [(n, row[0]) for n, row in body if not (_label(row[0]) or _MARGIN.fullmatch(row[0]))]:
        if len(odd) == len(body):
            return None
        raise ValueError(f"line {odd[0][0]}: {odd[0][1]!r} is not a bin of the scatter matrix")
    body, across = [(n, row) for n, row in body if _label(row[0])], _centres(head)
    if not body:
        return None
    if strange := [cell for cell in head[across.size :] if not _MARGIN.fullmatch(cell)]:
        raise ValueError(f"line {top + 1}: {strange[0]!r} is not a bin of the scatter matrix")
    width = across.size + 1  # with the row's total, if it has one
    cells = np.array(
        [[_value(cell, n, decimal) for cell in (row[1:] + [""] * width)[:width]] for n, row in body]
    )
    values, totals, findings = cells[:, :-1], cells[:, -1], Findings()
    if not values.any():
        raise ValueError("every cell of its scatter matrix is empty")
    if totals.any():
        apart = np.abs(totals / totals.sum() - values.sum(axis=1) / values.sum())
        if not "".join(head[across.size :]) and (totals < values.max(axis=1)).any():
            raise ValueError(
                f"line {top + 1}: the last column of the scatter matrix has no label, so it is "
                "not a bin, and it does not hold the rows' totals"
            )
        findings.add(_WRONG_TOTALS, (apart > _AGREES).sum())
    i, j = np.nonzero(values)
    sides = _centres([row[0] for _, row in body])[i], across[j]
    states = {}
    for (name, unit), centres in zip(_axes(corner, around, chosen).items(), sides, strict=True):
        kind, usual = ("length", "m") if name == "hs" else ("time", "s")
        states[name] = centres * si.factor(kind, units.get(name) or unit or usual, name)
    in_hours = bool(re.search(r"(?i)\bhours\b", corner + " " + around))
    return pd.DataFrame(
        {"hs": states.pop("hs"), **states, **_occurrence(values[i, j], in_hours)}
    ), findings
