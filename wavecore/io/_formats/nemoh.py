"""NEMOH's forces in Tecplot's layout: a zone for each heading, in SI and with e^(-iωt)."""

from __future__ import annotations

import collections
import math
import re
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings
from wavecore._support.types import Array
from wavecore.io._formats import coefficients
from wavecore.io._formats.coefficients import MOTIONS, Coefficients, Mode
from wavecore.io._tables import cells, si

_FIRST_VARIABLE = re.compile(r'(?i)VARIABLES\s*=\s*"+[^"(]*\((?P<unit>[^")]*)\)')
_FORCE = re.compile(r"(?i)abs\(F\s*(?P<body>\d+)\s+(?P<number>\d+)\)")
_ZONE = re.compile(r'(?i)[\s"]*zone\b')
_ROW_OF_NUMBERS = re.compile(r"\s*[-+]?\d*\.\d[-+.\deE\s]*")
_HEADING = re.compile(r"(?i)beta\s*=\s*(?P<degrees>[-+]?\d+(\.\d*)?)")
_ROW_COUNT = re.compile(r"(?i)\bI\s*=\s*(?P<rows>\d+)")
_LONGEST_HEADER = 4096  # characters in which the variables must start
# The zones of these files have the same titles as those of the whole force.
_PART_OF_FILE_NAME = {"diffractionforce": "scattered ", "fkforce": "Froude-Krylov "}


class _Zone(NamedTuple):
    line: int
    title: str
    numbers: list[float]


def is_tecplot(text: str) -> bool:
    """Whether it has Tecplot's variables, and NEMOH's forces or zones."""
    start = text[:_LONGEST_HEADER]
    has_nemohs_words = _FORCE.search(start) or re.search("(?i)zone.*(beta|motion of body)", start)
    return bool(_FIRST_VARIABLE.search(start) and has_nemohs_words)


def read(text: str, mode: str | int | None, file_name: str) -> Coefficients:
    header, zones = _split(text)
    modes = _modes(header)
    if not modes or not zones:
        raise ValueError(
            "it is one of NEMOH's files, but not one of forces such as ExcitationForce.tec"
        )
    chosen = coefficients.choose(modes, mode)
    blocks = [_rows(zone, width=1 + 2 * len(modes)) for zone in zones]
    rows = np.vstack(blocks)
    modulus = rows[:, 1 + 2 * modes.index(chosen)]
    angle = rows[:, 2 + 2 * modes.index(chosen)]
    part = _PART_OF_FILE_NAME.get(file_name.partition(".")[0], "")
    return Coefficients(
        frequency=_frequency(rows[:, 0], header),
        heading=np.repeat([_heading(zone) for zone in zones], [len(block) for block in blocks]),
        values=modulus * np.exp(-1j * angle),  # The sign turns the time factor into e^(+iωt).
        name=f"{chosen.name} {part}excitation",
        unit=coefficients.unit_of("force", chosen.motion),
        motion=chosen.motion,
        findings=Findings(),
    )


def _split(text: str) -> tuple[str, list[_Zone]]:
    """The header and the zones. NEMOH wraps a long row, so a zone's numbers are one list."""
    header: list[str] = []
    zones: list[_Zone] = []
    for number, line in enumerate(text.split("\n"), start=1):
        if _ZONE.match(line):
            zones.append(_Zone(number, line, []))
        elif not zones:
            if _ROW_OF_NUMBERS.fullmatch(line):
                raise ValueError(f"line {number}: it has numbers before the title of any zone")
            header.append(line)
        elif not line.lstrip().startswith("#"):
            zones[-1].numbers.extend(_number(word, number) for word in line.split())
    return "\n".join(header), zones


def _number(word: str, line: int) -> float:
    if word in cells.MISSING:
        return math.nan
    try:
        return float(word)
    except ValueError:
        raise ValueError(
            f"line {line}: {checks.show(word)} is not a number as NEMOH writes them"
        ) from None


def _modes(header: str) -> list[Mode]:
    """The mode of each pair of columns.

    NEMOH numbers each body's forces from 1, in the order of its input file. So fewer than six say
    nothing of their motions, unless another program has left gaps in the numbers.
    """
    numbers_of_body = collections.defaultdict(list)
    for force in _FORCE.finditer(header):
        numbers_of_body[int(force["body"])].append(int(force["number"]))
    modes: list[Mode] = []
    for body, numbers in numbers_of_body.items():
        if numbers == list(range(1, len(numbers) + 1)):
            modes += coefficients.modes_of_body(body - 1, len(numbers), first=len(modes) + 1)
        else:
            modes += [Mode.rigid(len(MOTIONS) * (body - 1) + number) for number in numbers]
    return modes


def _rows(zone: _Zone, width: int) -> Array:
    stated = _ROW_COUNT.search(zone.title)
    count = int(stated["rows"]) if stated else len(zone.numbers) // width
    if len(zone.numbers) != count * width:
        raise ValueError(
            f"line {zone.line}: the zone should have {count} rows of {width} numbers, but it has "
            f"{len(zone.numbers)} numbers; the file is cut short or has been changed"
        )
    return np.reshape(zone.numbers, (count, width))


def _heading(zone: _Zone) -> float:
    found = _HEADING.search(zone.title)
    if not found:
        raise ValueError(f"line {zone.line}: the zone's title has no heading, such as beta = 0")
    return float(found["degrees"])


def _frequency(written: Array, header: str) -> Array:
    """In Hz. NEMOH 3 may write rad/s, Hz or periods, and names the unit."""
    found = _FIRST_VARIABLE.search(header)
    unit = found["unit"] if found else ""
    if not (np.isfinite(written) & (written > 0)).all():
        raise ValueError("its first column must hold positive frequencies or periods")
    if si.is_kind(unit, "time"):
        return 1 / (written * si.factor("time", unit, ""))
    if si.is_kind(unit, "frequency"):
        return written * si.factor("frequency", unit, "")
    raise ValueError(f"its first variable is in {unit!r}, but NEMOH's is in rad/s, Hz or s")
