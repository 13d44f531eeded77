"""Units that are products of powers, as UDUNITS, pint and people spell them.

"meter/second", "metres per second", "m.s^-1" and "meter second-1" are all a length over a time.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

_TERM = re.compile(
    r"[\s*·.]*(?P<over>/|per\s)?\s*"
    r"(?:1(?=\s*/)"  # the 1 of 1/s
    r"|(?P<square>square\s+)?(?P<word>[^\W\d]+)"
    r"(?:(?P<squared>\s+squared)|\s*(?:\^|\*\*)?\s*[({]?(?P<power>-?\d)[)}]?)?)"
)


class Unit(NamedTuple):
    factor: float
    """What turns it into SI."""
    powers: Mapping[str, int]
    """Of each dimension that it has, such as {"length": 1, "time": -1}."""


def parse(text: str, words: Mapping[str, Unit]) -> Unit | None:
    """The unit that lower-case `text` makes of these words; None if it has anything else."""
    text = text.replace("_", " ").strip()
    factor = 1.0
    powers: Counter[str] = Counter()
    position = 0
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None:
            return None
        position = term.end()
        if term["word"] is None:
            continue
        unit = words.get(term["word"])
        if unit is None:
            return None
        power = _power(term)
        factor *= unit.factor**power
        powers.update({dimension: power * each for dimension, each in unit.powers.items()})
    return Unit(factor, {dimension: power for dimension, power in powers.items() if power})


def _power(term: re.Match[str]) -> int:
    power = 2 if term["square"] or term["squared"] else int(term["power"] or 1)
    return -power if term["over"] else power
