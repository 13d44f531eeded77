"""Units as headers spell them, and their factors to SI."""

from __future__ import annotations

import math
import re
from collections.abc import Collection

_FOOT, _KNOT = 0.3048, 1852 / 3600


def _spellings(*groups: tuple[float, str]) -> dict[str, float]:
    return {word: factor for factor, words in groups for word in words.split()}


FACTORS = {
    "length": _spellings(
        (1, "m meter meters metre metres"),
        (0.1, "dm decimeter decimeters decimetre decimetres"),
        (0.01, "cm centimeter centimeters centimetre centimetres"),
        (0.001, "mm millimeter millimeters millimetre millimetres"),
        (1e-6, "um μm micron microns"),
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
        (0.001, "ms msec millis millisecond milliseconds"),
        (1e-6, "us μs µs microsecond microseconds"),
        (1e-9, "ns nanosecond nanoseconds"),
        (60, "min mins minute minutes"),
        (3600, "h hr hrs hour hours"),
        (86400, "d day days"),
    ),
    "angle": _spellings(
        (1, "deg degr degt degn degree degrees degreestrue degreetrue degtrue ° °t"),
        (180 / math.pi, "rad radian radians"),
    ),
    "pressure": _spellings((100, "hpa mb mbar millibar millibars"), (1, "pa"), (1000, "kpa")),
    "temperature": _spellings(
        (1, "degc °c c celsius degreec degreesc degreecelsius degreescelsius")
    ),
    "frequency": _spellings((1, "hz hertz 1/s s-1"), (1 / math.tau, "rad/s rads-1 rad/sec")),
    "density": _spellings(
        (1, "m2/hz m2hz-1 m2s mm/hz"),  # "m*m/Hz" loses its star
        (math.tau, "m2s/rad m2srad-1 m2/rad/s"),
        (1e-4, "cm2/hz cm2s"),
        (1e-6, "mm2/hz mm2s"),
        (_FOOT**2, "ft2/hz ft2s"),
        (_FOOT**2 * math.tau, "ft2s/rad ft2/rad/s"),
    ),
}
_OTHERS = {
    "utc",
    "gmt",
    "yr",
    "mo",
    "dy",
    "mn",
    "nmi",
    "mi",
    "%",
    "percent",
    "degf",
    "n",
    "m/s2",
    "deg/s",
}
_OTHERS |= {"degreeseast", "degreesnorth"}
_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]\s*$")
_INNER_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]](.+)")
_TIME_AND_UNIT = re.compile(
    r"(?i)(elapsed.?time|elapsed|time(?:stamp)?|t(?=[\W_]))[\W_]*(?:in )?(\w+)"
)
# Endings that are as likely to be words, as in "hs_min", "probe_d" and "wave_dm".
_ALSO_WORDS = {"c", "d", "h", "n", "in", "min", "dm", "ns", "um"}
_SURE_LENGTHS = {"cm", "mm", "ft", "feet", "inch", "inches"}
_NAUTICAL = {"degt", "degn", "degtrue", "degreetrue", "degreestrue", "°t"}


def normal(unit: str) -> str:
    return re.sub(r"[\s_^*·.()\[\]]", "", unit.casefold().translate(str.maketrans("²¹⁻−", "21--")))


def is_known(unit: str) -> bool:
    word = normal(unit)
    return word in _OTHERS or any(word in table for table in FACTORS.values())


def is_row_of_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    known = sum(is_known(cell) or cell[0] in "([" for cell in filled)
    return bool(filled) and 2 * known >= len(filled)


def is_kind(unit: str, kind: str) -> bool:
    return normal(unit) in FACTORS[kind]


def is_nautical(unit: str) -> bool:
    """Whether an angle's unit says that it is measured clockwise from north."""
    return normal(unit) in _NAUTICAL


def split(header: str) -> tuple[str, str]:
    """A header's name and unit: "Hs (m)", "Hs [m]", "hs_m", "Hs in m", "HsCm" or "hs_cm_2"."""
    text = header[:400]
    if found := _BRACKETED.match(text):
        return found[1], found[2].strip()
    if (found := _INNER_BRACKETS.fullmatch(text)) and is_known(found[2]):
        return found[1] + found[3], found[2].strip()
    if (found := _TIME_AND_UNIT.fullmatch(text)) and is_kind(found[2], "time"):
        return found[1], found[2]
    found = re.fullmatch(r"(.+?)(?: in |[_ ,/]+)([^_ ,]+)", text)
    if found and is_known(found[2]) and normal(found[2]) not in _ALSO_WORDS:
        return found[1], found[2]
    for word in re.finditer(
        r"(?<=[_ .-])[A-Za-z]+(?![a-z])|(?<=[a-z\d])[A-Z][A-Za-z]+?(?![a-z])", text
    ):
        sure = word[0].lower() in _SURE_LENGTHS or (len(word[0]) > 2 and is_kind(word[0], "speed"))
        if sure and not re.search("(?i)yy|dd|hh", text):
            return (text[: word.start()].rstrip("_ .-") + text[word.end() :]), word[0]
    return header, ""


def doubtful_length(name: str, others: Collection[str]) -> str:
    """An ending that may be a unit of length or a word, as in "eta_in"; otherwise ""."""
    found = re.fullmatch(r"(?i)(.+)[_ ](in|dm|um)", name)
    paired = found and any(
        re.fullmatch(rf"(?i){re.escape(found[1])}[_ ](out|re\w*)", each) for each in others
    )
    return found[2] if found and not paired else ""


def density_parts(unit: str) -> tuple[float, bool, list[str]]:
    """A variance density's factor to m², whether it is per hertz, and the angles that it is per."""
    words = re.findall(r"[a-zμ°]+", unit.casefold())
    lengths = {FACTORS["length"][word] for word in words if word in FACTORS["length"]}
    angles = ["rad" if word[0] == "r" else "deg" for word in words if word in FACTORS["angle"]]
    known = {*FACTORS["length"], *FACTORS["angle"], "hz", "hertz", "s", "sec", "second", "per"}
    if len(lengths) != 1 or not set(words) <= known:
        raise ValueError(
            f"the density has the unit {unit!r}, which is not a known one such as m2/Hz, cm2/Hz or "
            "m2 s rad-1; set its `units`, or for a file give it with units="
        )
    return lengths.pop() ** 2, "hz" in words or "hertz" in words, angles


def factor(kind: str, unit: str, column: str) -> float:
    """What turns a column in `unit` into SI."""
    if (found := FACTORS[kind].get(normal(unit))) is None:
        usual = {value: word for word, value in reversed(FACTORS[kind].items())}
        raise ValueError(
            f"column {column!r} has the unit {unit!r}, which is not a known {kind} unit "
            f"({', '.join(reversed(usual.values()))}); give the right one with units="
        )
    return found
