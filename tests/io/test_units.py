"""Every unit that a header may name has the factor of its definition."""

import math

import pytest

from wavecore.io import read_buoy
from wavecore.io._tables import si

MINUTE = 60
HOUR = 60 * MINUTE
YARD = 0.9144  # m, by the international agreement of 1959
FOOT = YARD / 3
MILE = 1760 * YARD
NAUTICAL_MILE = 1852  # m
RADIANS_PER_CYCLE = 2 * math.pi

DEFINITIONS = {
    "length": {
        "m meter meters metre metres": 1,
        "dm decimeter decimeters decimetre decimetres": 1 / 10,
        "cm centimeter centimeters centimetre centimetres": 1 / 100,
        "mm millimeter millimeters millimetre millimetres": 1 / 1000,
        "um μm micron microns": 1 / 10**6,
        "ft foot feet": FOOT,
        "in inch inches": FOOT / 12,
    },
    "speed": {
        "m/s ms-1 m/sec mps meters/second metres/second meterspersecond metrespersecond": 1,
        "kn kt kts knot knots": NAUTICAL_MILE / HOUR,
        "km/h kmh-1 kmh kph km/hr": 1000 / HOUR,
        "mph mi/h": MILE / HOUR,
        "cm/s cms-1": 1 / 100,
        "ft/s": FOOT,
    },
    "time": {
        "s sec secs second seconds": 1,
        "ms msec millis millisecond milliseconds": 1 / 1000,
        "us μs µs microsecond microseconds": 1 / 10**6,
        "ns nanosecond nanoseconds": 1 / 10**9,
        "min mins minute minutes": MINUTE,
        "h hr hrs hour hours": HOUR,
        "d day days": 24 * HOUR,
    },
    "angle": {
        "deg degr degt degn degree degrees degreestrue degreetrue degtrue ° °t": 1,
        "degs arcdeg arcdegree angulardegree degreesfromnorth degreesfromtruenorth": 1,
        "degreesclockwisefromnorth degreesclockwisefromtruenorth": 1,
        "rad radian radians": 360 / RADIANS_PER_CYCLE,
    },
    "pressure": {
        "pa pascal pascals": 1,
        "hpa hectopascal hectopascals": 100,
        "kpa kilopascal kilopascals": 1000,
        "mb mbar millibar millibars": 10**5 / 1000,
    },
    "temperature": {
        "degc °c c celsius degreec degreesc degreecelsius degreescelsius degcelsius": 1
    },
    "frequency": {"hz hertz 1/s s-1": 1, "rad/s rads-1 rad/sec": 1 / RADIANS_PER_CYCLE},
    # S(f) df = S(ω) dω, so a density for each rad/s grows by 2π.
    "density": {
        "m2/hz m2hz-1 m2s mm/hz": 1,  # The last is "m*m/Hz".
        "m2s/rad m2srad-1 m2/rad/s": RADIANS_PER_CYCLE,
        "cm2/hz cm2s": 1 / 100**2,
        "mm2/hz mm2s": 1 / 1000**2,
        "ft2/hz ft2s": FOOT**2,
        "ft2s/rad ft2/rad/s": FOOT**2 * RADIANS_PER_CYCLE,
    },
}


@pytest.mark.parametrize("kind", si.FACTORS)
def test_each_spelling_has_the_factor_of_its_definition(kind):
    defined = {unit: size for units, size in DEFINITIONS[kind].items() for unit in units.split()}
    found = {unit: si.factor(kind, unit, "column") for unit in si.FACTORS[kind]}
    assert found == pytest.approx(defined, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("header", "metres_an_hour"),
    [("Wind speed (mph)", MILE), ("wind_speed_mph", MILE), ("Wind speed [kt]", NAUTICAL_MILE)],
)
def test_miles_an_hour_are_not_knots(save, header, metres_an_hour):
    found = read_buoy(save(f"time,{header},Hs (m)\n2024-03-12 23:00,20,1.5\n"))
    assert found["wind_speed"].item() == pytest.approx(20 * metres_an_hour / HOUR, rel=1e-14)
