"""Units as headers spell them, and their factors to SI."""

from __future__ import annotations

import math
import re
from collections.abc import Collection
from typing import NamedTuple

from wavecore.io._tables import compound_units
from wavecore.io._tables.compound_units import Unit

_INCH = 0.0254  # m
_FOOT = 0.3048  # m
_MILE = 1609.344  # m
_NAUTICAL_MILE = 1852  # m
_KNOT = _NAUTICAL_MILE / 3600  # m/s: a nautical mile an hour
_MILE_PER_HOUR = 0.44704  # m/s: 5,280 feet an hour


def _spellings(*units: tuple[float, str]) -> dict[str, float]:
    """The factor for each spelling. Each unit is its factor and its spellings, the usual first."""
    return {word: factor for factor, words in units for word in words.split()}


# The spellings of degrees that are measured clockwise from north.
_NAUTICAL = (
    "degt degn degtrue degreetrue degreestrue °t degreesfromnorth degreesfromtruenorth "
    "degreesclockwisefromnorth degreesclockwisefromtruenorth"
)
# For each kind of quantity, what turns a unit into wavecore's. That is SI, but with angles in
# degrees and temperatures in °C. The spellings are as `normal` gives them.
FACTORS = {
    "length": _spellings(
        (1, "m meter meters metre metres"),
        (0.1, "dm decimeter decimeters decimetre decimetres"),
        (0.01, "cm centimeter centimeters centimetre centimetres"),
        (0.001, "mm millimeter millimeters millimetre millimetres"),
        (1e-6, "um μm micron microns"),
        (_FOOT, "ft foot feet"),
        (_INCH, "in inch inches"),
    ),
    "speed": _spellings(
        (1, "m/s ms-1 m/sec mps meters/second metres/second meterspersecond metrespersecond"),
        (_KNOT, "kn kt kts knot knots"),
        (1 / 3.6, "km/h kmh-1 kmh kph km/hr"),
        (_MILE_PER_HOUR, "mph mi/h"),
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
        (1, f"deg degs degr degree degrees arcdeg arcdegree angulardegree ° {_NAUTICAL}"),
        (180 / math.pi, "rad radian radians"),
    ),
    "pressure": _spellings(
        (100, "hpa mb mbar millibar millibars hectopascal hectopascals"),
        (1, "pa pascal pascals"),
        (1000, "kpa kilopascal kilopascals"),
    ),
    "temperature": _spellings(
        (1, "degc °c c celsius degreec degreesc degreecelsius degreescelsius degcelsius")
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
# The words of which other spellings are made, such as "meter/second".
_OTHER_LENGTHS = _spellings(
    (1000, "km kilometer kilometers kilometre kilometres"),
    (_MILE, "mi mile miles"),
    (_NAUTICAL_MILE, "nmi"),
)
_WORDS = {
    **{word: Unit(size, {"length": 1}) for word, size in FACTORS["length"].items()},
    **{word: Unit(size, {"length": 1}) for word, size in _OTHER_LENGTHS.items()},
    **{word: Unit(size, {"time": 1}) for word, size in FACTORS["time"].items()},
    **dict.fromkeys(("hz", "hertz"), Unit(1, {"time": -1})),
    **dict.fromkeys(("cycle", "cycles"), Unit(1, {})),
    **dict.fromkeys(("rad", "radian", "radians"), Unit(1 / math.tau, {"turn": 1})),
}
_POWERS_OF_KIND = {
    "speed": [{"length": 1, "time": -1}],
    "frequency": [{"time": -1}, {"turn": 1, "time": -1}],
    "density": [{"length": 2, "time": 1}, {"length": 2, "time": 1, "turn": -1}],
}
# Units that are never converted, but which show that a word in a header is a unit.
_OTHER_UNITS = {
    *("utc", "gmt", "yr", "mo", "dy", "mn"),
    *("nmi", "mi", "%", "percent", "degf", "n", "m/s2", "deg/s", "degreeseast", "degreesnorth"),
}
# Endings that are as likely to be words, as in "hs_min", "probe_d" and "wave_dm".
_ALSO_WORDS = {"c", "d", "h", "n", "in", "min", "dm", "ns", "um"}
# Lengths that are taken as units even in the middle of a name.
_SURE_LENGTHS = {"cm", "mm", "ft", "feet", "inch", "inches"}
_WORDS_OF_A_DENSITY = {
    *FACTORS["length"],
    *FACTORS["angle"],
    *("hz", "hertz", "s", "sec", "second", "seconds", "per", "square", "squared"),
}

_SUPERSCRIPTS = str.maketrans("²¹⁻−", "21--")
_LONGEST_HEADER = 400  # characters, which bounds the time that the patterns can take
_FINAL_BRACKETS = re.compile(r"(?P<name>.*?)\s*[(\[](?P<unit>.*)[)\]]\s*$")
_INNER_BRACKETS = re.compile(r"(?P<before>.+?)\s*[(\[](?P<unit>[^()\[\]]+)[)\]](?P<after>.+)")
_TIME_AND_UNIT = re.compile(
    r"(?i)(?P<name>elapsed.?time|elapsed|time(?:stamp)?|t(?=[\W_]))[\W_]*(?:in )?(?P<unit>\w+)"
)
_RATIO_IN_WORDS = re.compile(r"(?i)(?P<name>.+?)(?: in |[_ ,]+)(?P<unit>[a-z]+[_ ]per[_ ][a-z]+)")
_LAST_WORD = re.compile(r"(?P<name>.+?)(?: in |[_ ,/]+)(?P<unit>[^_ ,]+)")
_INNER_WORD = re.compile(
    r"(?<=[_ .-])[A-Za-z]+(?![a-z])"  # after a separator, as in hs_cm_2
    r"|(?<=[a-z\d])[A-Z][A-Za-z]+?(?![a-z])"  # in camel case, as in HsCm
)


def normal(unit: str) -> str:
    """A unit without case, superscripts, brackets, or the marks between its factors."""
    return re.sub(r"[\s_^*·.()\[\]]", "", unit.casefold().translate(_SUPERSCRIPTS))


def _factor_if_known(kind: str, unit: str) -> float | None:
    listed = FACTORS[kind].get(normal(unit))
    if listed is not None or kind not in _POWERS_OF_KIND:
        return listed
    text = unit[:_LONGEST_HEADER].casefold().translate(_SUPERSCRIPTS)
    compound = compound_units.parse(re.sub("nautical[ _]miles?", "nmi", text), _WORDS)
    if compound is None or compound.powers not in _POWERS_OF_KIND[kind]:
        return None
    return compound.factor


def is_known(unit: str) -> bool:
    return normal(unit) in _OTHER_UNITS or any(is_kind(unit, kind) for kind in FACTORS)


def is_kind(unit: str, kind: str) -> bool:
    return _factor_if_known(kind, unit) is not None


def is_nautical(unit: str) -> bool:
    """Whether an angle's unit says that it is measured clockwise from north."""
    return normal(unit) in _NAUTICAL.split()


def is_row_of_units(cells: list[str]) -> bool:
    """Whether at least half of the filled cells are known units, or are in brackets."""
    filled = [cell for cell in cells if cell.strip("-")]
    units = [cell for cell in filled if is_known(cell) or cell.startswith(("(", "["))]
    return bool(filled) and len(units) >= len(filled) / 2


def factor(kind: str, unit: str, column: str) -> float:
    """What turns a column in `unit` into SI."""
    known = _factor_if_known(kind, unit)
    if known is not None:
        return known
    usual_spellings: dict[float, str] = {}
    for word, value in FACTORS[kind].items():
        usual_spellings.setdefault(value, word)
    raise ValueError(
        f"column {column!r} has the unit {unit!r}, which is not a known {kind} unit "
        f"({', '.join(usual_spellings.values())}); give the right one with units="
    )


class NameAndUnit(NamedTuple):
    name: str
    unit: str


def split(header: str) -> NameAndUnit:
    """A header's name and unit: "Hs (m)", "Hs [m]", "hs_m", "Hs in m", "HsCm" or "hs_cm_2"."""
    text = header[:_LONGEST_HEADER]
    return (
        _unit_in_brackets(text)
        or _unit_after_time(text)
        or _unit_as_last_word(text)
        or _unit_inside_name(text)
        or NameAndUnit(header, "")
    )


def _unit_in_brackets(header: str) -> NameAndUnit | None:
    """Anything in brackets at the end, or a known unit in brackets before it."""
    final = _FINAL_BRACKETS.match(header)
    if final:
        return NameAndUnit(final["name"], final["unit"].strip())
    inner = _INNER_BRACKETS.fullmatch(header)
    if inner and is_known(inner["unit"]):
        return NameAndUnit(inner["before"] + inner["after"], inner["unit"].strip())
    return None


def _unit_after_time(header: str) -> NameAndUnit | None:
    """After a name of the time, even "min", "h" and "d" are units."""
    found = _TIME_AND_UNIT.fullmatch(header)
    if found and is_kind(found["unit"], "time"):
        return NameAndUnit(found["name"], found["unit"])
    return None


def _unit_as_last_word(header: str) -> NameAndUnit | None:
    for ending in (_RATIO_IN_WORDS, _LAST_WORD):
        found = ending.fullmatch(header)
        if found and is_known(found["unit"]) and normal(found["unit"]) not in _ALSO_WORDS:
            return NameAndUnit(found["name"], found["unit"])
    return None


def _unit_inside_name(header: str) -> NameAndUnit | None:
    if re.search("(?i)yy|dd|hh", header):
        return None  # In the format of a date, "mm" is no length.
    for found in _INNER_WORD.finditer(header):
        word = found[0]
        is_sure_speed = len(word) > 2 and is_kind(word, "speed")
        if is_sure_speed or word.lower() in _SURE_LENGTHS:
            before = header[: found.start()].rstrip("_ .-")
            after = header[found.end() :]
            return NameAndUnit(before + after, word)
    return None


def doubtful_length(name: str, others: Collection[str]) -> str:
    """An ending that may be a unit of length or a word, as in "eta_in"; otherwise "".

    Beside one of the `others` such as "eta_out" or "eta_reflected", it is a word.
    """
    found = re.fullmatch(r"(?i)(?P<stem>.+)[_ ](?P<ending>in|dm|um)", name)
    if not found:
        return ""
    counterpart = re.compile(rf"(?i){re.escape(found['stem'])}[_ ](out|re\w*)")
    return "" if any(map(counterpart.fullmatch, others)) else found["ending"]


class DensityUnit(NamedTuple):
    to_square_metres: float
    per_hertz: bool
    per_angles: list[str]
    """Each angle that it is per, as "rad" or "deg"."""


def density_parts(unit: str) -> DensityUnit:
    """What the unit of a variance density is made of."""
    words = re.findall(r"[a-zμ°]+", unit.casefold())
    lengths = {FACTORS["length"][word] for word in words if word in FACTORS["length"]}
    if len(lengths) != 1 or not set(words) <= _WORDS_OF_A_DENSITY:
        raise ValueError(
            f"the density has the unit {unit!r}, which is not a known one such as m2/Hz, cm2/Hz or "
            "m2 s rad-1; set its `units`, or for a file give it with units="
        )
    angles = [word for word in words if word in FACTORS["angle"]]
    return DensityUnit(
        to_square_metres=lengths.pop() ** 2,
        per_hertz="hz" in words or "hertz" in words,
        per_angles=["rad" if angle.startswith("rad") else "deg" for angle in angles],
    )
