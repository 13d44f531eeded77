"""The NetCDF of SWAN, WWM and WAVEWATCH III, made here of one sea that is known."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest

from wavecore.io import from_xarray, read_buoy, read_spectra

xr = pytest.importorskip("xarray")
pytest.importorskip("netCDF4")
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::wavecore.WaveWarning")

TIME = pd.date_range("2022-02-01", periods=2, freq="h")
FREQUENCY = np.array([0.08, 0.1, 0.12])
TOWARDS = np.radians(np.arange(0, 360, 30))  # anticlockwise from east
# All of the variance lies in one band of 0.02 Hz, and in the sector that goes towards 60°.
VARIANCE = np.array([0.25, 1])  # at two stations, whose Hm0 are 2 m and 4 m
ENERGY = np.zeros((2, 2, 3, 12))  # m²/Hz/rad, by time, station, frequency and direction
ENERGY[:, :, 1, 2] = VARIANCE / 0.02 / math.radians(30)
DENSITY = {"units": "m2 s rad-1"}


def swan(convention="nautical", packed=False):
    is_nautical = convention == "nautical"
    angles = (1.5 * math.pi - TOWARDS) % math.tau if is_nautical else TOWARDS
    name = f"sea_surface_wave_{'from' if is_nautical else 'to'}_direction"
    axes = ("time", "points", "frequency", "direction")
    variables = {
        "density": (axes, ENERGY, DENSITY),
        "latitude": ("points", [50.0, 51.0]),
        "longitude": ("points", [1.0, 2.0]),
    }
    if packed:
        scale = ENERGY.max(axis=(2, 3)) / 30000
        variables["density"] = (axes, np.int16(np.rint(ENERGY / scale[..., None, None])), DENSITY)
        variables["scale_density"] = (axes[:2], scale)
    coords = {
        "time": TIME,
        "frequency": ("frequency", FREQUENCY, {"units": "s-1"}),
        "direction": ("direction", angles, {"units": "radians", "standard_name": name}),
    }
    return xr.Dataset(variables, coords, {"Directional_convention": convention})


def wwm():
    sigma = math.tau * FREQUENCY
    action = ENERGY / math.tau / sigma[:, None]
    variables = {
        "AC": (("ocean_time", "nbstation", "nfreq", "ndir"), action, {"units": "unk"}),
        "SPSIG": ("nfreq", sigma, {"units": "list of wave frequencies"}),
        "SPDIR": ("ndir", TOWARDS, {"units": "list of wave directions"}),
        "lat": ("nbstation", [50.0, 51.0]),
        "lon": ("nbstation", [1.0, 2.0]),
        "DEP": ("nbstation", [30.0, 30.0]),
    }
    return xr.Dataset(variables, {"ocean_time": TIME}).transpose(..., "nfreq", "nbstation")


def wavewatch():
    labels = {
        "units": "degree",
        "standard_name": "sea_surface_wave_to_direction",
        "globwave_name": "direction",
    }
    variables = {
        "efth": (("time", "station", "frequency", "direction"), ENERGY, DENSITY),
        "latitude": (("time", "station"), [[50, 9.97e36], [50, 51]]),
        "longitude": (("time", "station"), [[1, np.nan], [1, 2]]),
    }
    direction = ("direction", (90 - np.degrees(TOWARDS)) % 360, labels)
    coords = {"time": TIME, "station": [1, 2], "frequency": FREQUENCY, "direction": direction}
    return xr.Dataset(variables, coords)


def saved(data, folder):
    data.to_netcdf(folder / "model.nc")
    return folder / "model.nc"


def assert_second_station(series):
    assert list(series.time) == list(TIME.tz_localize("UTC"))
    assert (series[1].hm0, series[1].mean_direction) == pytest.approx((4, 60), rel=1e-4)


@pytest.mark.parametrize("place", [{"station": 2}, {"near": (51.1, 2)}])
@pytest.mark.parametrize(
    "model", [swan, lambda: swan("cartesian"), lambda: swan(packed=True), wwm, wavewatch]
)
def test_each_model_gives_the_same_sea(tmp_path, model, place):
    assert_second_station(read_spectra(saved(model(), tmp_path), **place))


def test_a_model_s_spectra_are_a_buoy_too(tmp_path):
    buoy = read_buoy(saved(wwm(), tmp_path), near=(50, 1))
    assert buoy["wave_height"].tolist() == pytest.approx([2, 2])


def test_a_point_on_the_far_side_of_the_earth(tmp_path):
    path = saved(swan().isel(points=[0]).astype("f4"), tmp_path)
    with pytest.warns(UserWarning, match="nearest point: 20015"):
        read_spectra(path, near=(-50, -179))


def through_wavespectra(data):
    wavespectra = pytest.importorskip("wavespectra")
    with warnings.catch_warnings(action="ignore"):
        return wavespectra.read_dataset(data).isel(site=1)


@pytest.mark.parametrize("model", [swan, wavewatch])
def test_labels_that_wavespectra_leaves_on_converted_directions(model):
    assert_second_station(from_xarray(through_wavespectra(model().copy(deep=True))))


@pytest.mark.parametrize("model", [swan, wavewatch])
def test_converted_directions_after_arithmetic_has_dropped_the_unit(model):
    density = through_wavespectra(model().copy(deep=True)).efth
    assert_second_station(from_xarray(density.drop_attrs(deep=False)))


def test_wavewatch_s_labels_under_another_unit_per_degree_are_doubted():
    density = through_wavespectra(wavewatch().copy(deep=True)).efth
    density = density.assign_attrs(units="m2/Hz/deg")
    density["dir"].attrs = wavewatch().direction.attrs
    with pytest.warns(UserWarning, match="if wavespectra has read them"):
        from_xarray(density)


def test_rounding_below_zero_is_no_negative_density():
    density = wavewatch().efth.isel(station=1)
    assert_second_station(from_xarray(density.copy(data=density.values - 1e-13)))
    with pytest.raises(ValueError, match="at least 0"):
        from_xarray(density.copy(data=density.values - 1e-3))


def test_real_files(data):
    first = read_spectra(data / "users/swanfile.nc")[0]
    assert (first.hm0, (270 - first.mean_direction) % 360) == pytest.approx((0.2033, 292), rel=5e-3)
    # The swell at Port Phillip Heads runs north into the bay.
    first = read_spectra(data / "users/wwmfile.nc")[0]
    assert first.hm0 == pytest.approx(1.916, rel=5e-3) and 45 < first.mean_direction < 90
    first = read_spectra(data / "users/ww3file.nc", near=(19.95, 92.1))[0]
    assert first.hm0 == pytest.approx(0.74347, rel=5e-3)
