"""The quantities that a buoy's table may hold: their names, units, ranges and missing marks."""

from __future__ import annotations

from typing import Literal, NamedTuple

_NINES = (99.0, 99.9, 99.99, 999.0, 999.9, 9999.0)


class Quantity(NamedTuple):
    kind: Literal["speed", "angle", "length", "time", "pressure", "temperature"]
    default_unit: str
    """Taken where the file names none."""
    possible: tuple[float, float]
    """The lowest and the highest value that it can have, in SI."""
    usual_keys: str
    """The spellings of its header, as keys with blanks between them."""
    long_name: str = ""
    """A pattern for the keys of longer headers."""
    missing_marks: tuple[float, ...] = _NINES
    """As written, whatever the unit."""

    @property
    def is_period(self) -> bool:
        return self.kind == "time"


QUANTITIES = {
    "wind_speed": Quantity(
        "speed",
        "m/s",
        possible=(0, 90),
        usual_keys="wspd windsp windspeed wind ws u10 meanwindspeed windspd",
        long_name="wind.*(speed|spd)|(speed|spd).*wind",
    ),
    "wind_gust": Quantity(
        "speed",
        "m/s",
        possible=(0, 120),
        usual_keys="gst gust windgust gustspeed",
    ),
    "wind_direction": Quantity(
        "angle",
        "deg",
        possible=(0, 360),
        usual_keys="wd wdir winddir winddirection",
        missing_marks=(999.0,),
    ),
    "wave_height": Quantity(
        "length",
        "m",
        possible=(0, 35),
        usual_keys="wvht hm0 hs hsig hsign swh vhm0 vcar waveheight significantwaveheight",
        long_name="sig.*(height|hgt)|height.*sig",
    ),
    "max_wave_height": Quantity(
        "length",
        "m",
        possible=(0, 60),
        usual_keys="hmax maxwaveheight",
    ),
    "mean_period": Quantity(
        "time",
        "s",
        possible=(0, 60),
        usual_keys="apd tm02 tz t02 vtm02 meanperiod waveperiod period averageperiod "
        "meanwaveperiod averagewaveperiod",
        long_name="zero.*cross.*period|period.*zero.*cross",
    ),
    "energy_period": Quantity(
        "time",
        "s",
        possible=(0, 60),
        usual_keys="te tm10 tmm10 vtm10 energyperiod",
        long_name="energy.*period",
    ),
    "peak_period": Quantity(
        "time",
        "s",
        possible=(0, 60),
        usual_keys="dpd tp vtpk peakperiod dominantperiod peakwaveperiod",
        long_name="(peak|dominant).*period|period.*(peak|dominant)",
    ),
    "wave_direction": Quantity(
        "angle",
        "deg",
        possible=(0, 360),
        usual_keys="mwd mdir meanwavedirection wavedirection",
        missing_marks=(999.0,),
    ),
    "pressure": Quantity(
        "pressure",
        "hPa",
        possible=(8e4, 1.1e5),
        usual_keys="bar pres airpressure atmosphericpressure",
        missing_marks=(9999.0,),
    ),
    "air_temperature": Quantity(
        "temperature",
        "degC",
        possible=(-70, 60),
        usual_keys="atmp airtemp airtemperature",
    ),
    "sea_temperature": Quantity(
        "temperature",
        "degC",
        possible=(-5, 45),
        usual_keys="wtmp seatempaa seatemperature watertemperature",
    ),
}

ALWAYS_GIVEN = ("wind_speed", "wave_height", "mean_period", "peak_period")
"""The columns that a station's table has even if its file lacks them."""

ESSENTIAL = (*ALWAYS_GIVEN, "energy_period")
"""A doubt about one of these is an error. Any other quantity is then only left unread."""
