"""Only the sea's surface is saved under the name of the sea's surface."""

import numpy as np
import pytest
import xarray

import wavecore as wc

SURFACE = "sea_surface_height_above_mean_sea_level"

pytestmark = pytest.mark.usefixtures("cli")  # for its empty folder


def saved(path="a.nc"):
    data = xarray.load_dataset(path)
    assert data.title and "wavecore" in data.history
    (variable,) = data.data_vars.values()
    return variable.name, variable.attrs.get("standard_name")


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (None, ("elevation", SURFACE)),
        (["WG1", "probe 2"], ("elevation", SURFACE)),
        (["fore", "aft"], ("elevation", None)),
        (["Surge", "float_heave"], ("response", None)),
        (["elevation", "surge"], ("response", None)),
        (["elevation at position 1", "wave probe, offset 5 m"], ("elevation", SURFACE)),
        (["Wave1Elev", "WG2_ETA"], ("elevation", SURFACE)),
        (["PtfmSurge", "fore"], ("response", None)),
        (["position probe", "elevation"], ("response", None)),
        (["wave-induced offset", "elevation"], ("response", None)),
        (["wave drift", "elevation"], ("response", None)),
        (["relative wave elevation", "elevation"], ("response", None)),
    ],
)
def test_an_array_goes_by_its_names(names, expected):
    wc.io.write_record("a.nc", np.eye(2, 9), dt=0.5, names=names)
    assert saved() == expected


def test_a_body_s_motion(cli, sea, save):
    table = save("T (s),RAO (m/m),Phase (deg)\n0.5,0.5,-90\n50,1,-90\n", "float.csv")
    motion = wc.io.read_response(table)
    stream = wc.stream(sea, dt=0.5, seed=1, response=motion)
    wc.io.write_record("a.nc", stream, duration=100)
    assert saved() == ("response", None)
    assert xarray.load_dataset("a.nc").response.long_name == motion.name
    record = wc.io.read_record("a.nc")
    assert (list(record.names), record.unit) == ([motion.name], "m")
    for method in ("synthesize", "stream"):
        words = f"synth --hs 4 --tp 10 --duration 100 --dt 0.5 --method {method} -o a.nc"
        cli.json(words, "--response", table)
        assert saved() == ("response", None)
        cli.json(words, "--x", "0,10")
        assert saved() == ("elevation", SURFACE)


def test_a_surface():
    wc.io.write_surface("a.nc", wc.WaveField(frequency=0.1, amplitude=1), 0, [0, 1], [0, 1])
    assert saved() == ("elevation", SURFACE)


def test_a_file_that_is_held_open_can_be_replaced():
    wc.io.write_record("a.nc", np.zeros((2, 9)), dt=0.5)
    with xarray.open_dataset("a.nc") as held:
        wc.io.write_record("a.nc", np.ones((2, 9)), dt=0.5)
        assert not held.elevation.any()
    assert xarray.load_dataset("a.nc").elevation.all()
