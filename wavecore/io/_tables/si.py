"""Units as headers spell them, and their factors to SI."""

from __future__ import annotations

import math
import re

_FOOT, _KNOT = 0.3048, 1852 / 3600


def _spellings(*groups: tuple[float, str]) -> dict[str, float]:
    return {word: factor for factor, words in groups for word in words.split()}


FACTORS = {
    "length": _spellings(
        (1, "m meter meters metre metres"),
        (0.01, "cm centimeter centimeters centimetre centimetres"),
        (0.001, "mm millimeter millimeters millimetre millimetres"),
        (_FOOT, "ft foot feet"),
        (0.0254, "in inch inches"),
    ),
    "speed": _spellings(
        (1, "m/s ms-1 m/sec mps meters/second metres/second meterspersecond metrespersecond"),
        (_KNOT, "kn kt kts knot knots"),
        (1 / 3.6, "km/h kmh-1 kmh kph km/hr"),
        (0.44704, "mph mi/h"),
        (0.01, "cm/s cms-1"),
        (_FOOT, "ft/s"),
    ),
    "time": _spellings(
        (1, "s sec secs second seconds"),
        (0.001, "ms msec millis milliseconds"),
        (1e-6, "us μs µs microseconds"),
        (60, "min mins minute minutes"),
        (3600, "h hr hrs hour hours"),
        (86400, "d day days"),
    ),
    "angle": _spellings(
        (1, "deg degt degn degree degrees degreestrue degreetrue degtrue ° °t"),
        (180 / math.pi, "rad radian radians"),
    ),
    "pressure": _spellings((100, "hpa mb mbar millibar millibars"), (1, "pa"), (1000, "kpa")),
    "temperature": _spellings(
        (1, "degc °c c celsius degreec degreesc degreecelsius degreescelsius")
    ),
    "frequency": _spellings((1, "hz 1/s s-1"), (1 / math.tau, "rad/s rads-1 rad/sec")),
    "density": _spellings(
        (1, "m2/hz m2hz-1 m2s mm/hz"),  # "m*m/Hz" loses its star
        (math.tau, "m2s/rad m2srad-1 m2/rad/s"),
        (1e-4, "cm2/hz cm2s"),
        (1e-6, "mm2/hz mm2s"),
        (_FOOT**2, "ft2/hz ft2s"),
        (_FOOT**2 * math.tau, "ft2s/rad ft2/rad/s"),
    ),
}
_OTHERS = {"utc", "gmt", "yr", "mo", "dy", "mn", "nmi", "mi", "%", "percent", "degf", "n"}
_OTHERS |= {"degreeseast", "degreesnorth"}
_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]\s*$")


def normal(unit: str) -> str:
    return re.sub(r"[\s_^*·.()\[\]]", "", unit.casefold().translate(str.maketrans("²¹⁻−", "21--")))


def is_known(unit: str) -> bool:
    word = normal(unit)
    return word in _OTHERS or any(word in table for table in FACTORS.values())


def is_row_of_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    known = sum(is_known(cell) or cell[0] in "([" for cell in filled)
    return bool(filled) and 2 * known >= len(filled)


def split(header: str) -> tuple[str, str]:
    """A header's name and unit: "Hs (m)", "Hs [m]", "hs_m" or "Hs in m"."""
    if found := _BRACKETED.match(header[:400]):
        return found[1], found[2].strip()
    found = re.fullmatch(r"(.+?)(?: in |[_ ,/]+)([^_ ,]+)", header[:400])
    if found and is_known(found[2]) and normal(found[2]) not in {"c", "d", "h", "n", "in", "min"}:
        return found[1], found[2]
    return header, ""


def factor(kind: str, unit: str, column: str) -> float:
    """What turns a column in `unit` into SI."""
    if (found := FACTORS[kind].get(normal(unit))) is None:
        usual = {value: word for word, value in reversed(FACTORS[kind].items())}
        raise ValueError(
            f"column {column!r} has the unit {unit!r}, which is not a known {kind} unit "
            f"({', '.join(reversed(usual.values()))}); give the right one with units="
        )
    return found
