"""Units, dates and failed formulas, as programs and spreadsheets write them."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest

import wavecore as wc
from wavecore.io import read_buoy, read_record, read_sea_states, read_spectra

ERRORS = (
    "#DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #N/A #SPILL! #WERT! #NV #¡DIV/0! #¿NOMBRE? #DEEL/0! "
    "#N/B #N/D! #I/T #ДЕЛ/0! #Н/Д #DĚLENÍ_NULOU! #VÆRDI! #PUUTTUU Err:502"
)
COUNTED = "spreadsheet errors taken as missing"


def utc(*times):
    return [pd.Timestamp(time, tz="UTC") for time in times]


@pytest.mark.parametrize("error", ERRORS.split())
def test_a_failed_formula_is_a_missing_value_and_is_counted(save, error):
    rows = f"Hs;time\n1,5;2021-03-14 00:00\n{error};2021-03-14 01:00\n2,5;2021-03-14 02:00\n"
    with pytest.warns(wc.WaveWarning, match=f"{COUNTED}: 1"):
        buoy = read_buoy(save(rows))
    np.testing.assert_array_equal(buoy["wave_height"], [1.5, np.nan, 2.5])


@pytest.mark.parametrize("delimiter", [",", " , ", "\t", "  "])
@pytest.mark.parametrize("row", [0, 1, 3])
def test_a_failed_formula_in_any_row(save, delimiter, row):
    periods = [7.5, 8.5, 9.5, 10.5]
    cells = ["#DIV/0!" if i == row else period for i, period in enumerate(periods)]
    lines = [f"hs{delimiter}tp", *(f"1.5{delimiter}{cell} " for cell in cells)]
    with pytest.warns(wc.WaveWarning, match=f"{COUNTED}: 1"):
        states = read_sea_states(save("\n".join(lines)))
    periods[row] = np.nan
    np.testing.assert_array_equal(states["tp"], periods)


def test_a_failed_formula_keeps_its_place_in_a_record(save):
    with pytest.warns(wc.WaveWarning, match=f"{COUNTED}: 1"):
        record = read_record(save("eta\n0.1\n#WERT!\n#NOTE the gain\n-0.3\n0.2\n"), dt=0.5)
    np.testing.assert_array_equal(record.elevation, [0.1, np.nan, -0.3, 0.2])


@pytest.mark.parametrize(
    ("unit", "metres_per_second"),
    [
        *((unit, 1) for unit in ("meter/second", "meter second-1", "metres per sec", "m.sec^-1")),
        *((unit, 1) for unit in ("meter / second", "Meters_Per_Second", "meter * second ** -1")),
        ("centimeter/second", 0.01),
        ("kilometre per hour", 1000 / 3600),
        ("miles/hour", 5280 * 0.3048 / 3600),
        ("feet per second", 0.3048),
        ("nautical_mile / hour", 1852 / 3600),
    ],
)
def test_a_speed_in_words(save, unit, metres_per_second):
    buoy = read_buoy(save(f"time,wind [{unit}]\n2021-03-14,10\n2021-03-15,20\n"))
    assert buoy["wind_speed"].iloc[0] == pytest.approx(10 * metres_per_second)


def test_a_speed_in_words_at_the_end_of_a_name(save):
    buoy = read_buoy(save("time,wind_speed_km_per_hour\n2021-03-14,36\n2021-03-15,20\n"))
    assert buoy["wind_speed"].iloc[0] == pytest.approx(10)


@pytest.mark.parametrize("unit", ["meter second", "meter/second2", "meter/fortnight", "meter/"])
def test_other_products_are_no_speed(save, unit):
    with pytest.raises(ValueError, match="not a known speed unit"):
        read_buoy(save(f"time,wind [{unit}]\n2021-03-14,10\n2021-03-15,20\n"))


@pytest.mark.parametrize(
    ("frequency", "density", "variance"),
    [
        ("1/second", "meter^2/hertz", 0.4),
        ("cycles per second", "square centimeters per hertz", 0.4e-4),
        ("radian/second", "meter2 second", 0.4),
        ("hertz", "meter**2 * second / radian", 0.4 * math.tau),
    ],
)
def test_a_spectrum_in_words(save, frequency, density, variance):
    table = f"f [{frequency}],S [{density}]\n0.4,1\n0.5,2\n0.6,1\n"
    assert read_spectra(save(table))[0].hm0 == pytest.approx(4 * math.sqrt(variance))


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("DateTime,Hs", "2021-3-14 {}:5:7,1.5"),
        ("when,Hs", "3/14/2021 {}:5:7 AM,1.5"),
        ("Date,Time,Hs", "14.3.2021,{}:5:7,1.5"),
        ("time Hs", "2021-3-14 {}:5:7 1.5"),
        ("time;Hs", "14.3.2021 {}.05.07;1,5"),
        ("time,Hs", "2021-3-14T{}:5:7Z,1.5"),
        ("hh mm ss DD MM YYYY Hs", "{} 5 7 14 3 2021 1.5"),
    ],
)
def test_clocks_without_padding(save, header, stamp):
    buoy = read_buoy(save("\n".join([header, stamp.format(9), stamp.format(10), ""])))
    assert list(buoy.index) == utc("2021-03-14 09:05:07", "2021-03-14 10:05:07")


@pytest.mark.parametrize("read", [read_buoy, read_sea_states])
@pytest.mark.parametrize("time", [{}, {"time": 1}, {"time": "1-6"}])
@pytest.mark.parametrize("date", ["03 14 2021", "14 3 2021", "2021 03 14"])
def test_a_date_in_six_columns_without_names(save, read, time, date):
    path = save("".join(f"{date} {hour} 15 30 1.5 8\n" for hour in (1, 2, 4)))
    waves = {"hs": 7, "tp": 8} if read is read_sea_states else {"wave_height": 7, "peak_period": 8}
    table = read(path, columns=waves | time)
    assert list(table.index) == utc(*(f"2021-03-14 0{hour}:15:30" for hour in (1, 2, 4)))


def test_a_date_in_columns_that_reads_both_ways_is_asked_about(save):
    path = save("03 04 2021 1 1.5\n03 04 2021 2 1.6\n")
    with pytest.raises(ValueError, match="dayfirst="):
        read_buoy(path, columns={"wave_height": 5})
    assert read_buoy(path, columns={"wave_height": 5}, dayfirst=True).index[0].month == 4


def test_a_whole_measurement_after_the_hour_is_not_the_minute(save):
    path = save(
        "".join(f"2021 3 14 {hour} {wind} 1.5\n" for hour, wind in enumerate((7, 9, 8, 12)))
    )
    with pytest.warns(wc.WaveWarning, match=r"not read \(column 5\)"):
        buoy = read_buoy(path, columns={"wave_height": 6})
    assert list(buoy.index) == utc(*(f"2021-03-14 0{hour}:00" for hour in range(4)))


def test_a_record_timed_in_six_columns(save):
    times = pd.date_range("2021-03-14 23:59:58", periods=8, freq="500ms")
    rows = [f"{time:%Y %m %d %H %M %S.%f} {(-1) ** i * 0.5}\n" for i, time in enumerate(times)]
    with warnings.catch_warnings(action="error"):
        record = read_record(save("".join(rows)))
    assert (record.dt, record.elevation.shape, [record.start]) == (0.5, (8,), utc(times[0]))
