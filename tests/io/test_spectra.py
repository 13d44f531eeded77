import numpy as np
import pandas as pd
import pytest
from pytest import approx

import wavecore as wc
from tests.io.samples import NDBC, REALTIME_SPECTRA, SPECTRA
from wavecore.io import from_xarray, read_spectra, to_xarray

ANGLE = np.arange(360.0) + 0.25


@pytest.mark.parametrize("text", [SPECTRA, REALTIME_SPECTRA])
@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
def test_ndbc_layouts(save, text):
    series = read_spectra(save(text))
    assert series.time.equals(pd.date_range("1996-01-15 12:00", periods=2, freq="h", tz="UTC"))
    assert [sea.moment(0) for sea in series] == approx([0.08, 0.16])
    assert series.at("1996-01-15T14:00+01:00").time == series.time[1]
    assert series.report == ({"missing spectra": 1} if text is SPECTRA else {})
    with pytest.raises(ValueError, match="no spectrum at 1996-01-15 11:00.*nearest is at .*12:00"):
        series.at("1996-01-15T11:00")


def circular_moments(sea, f):
    density = sea.directional(f, ANGLE)
    assert density.min() >= 0 and density.sum() == approx(sea(f))
    return np.exp(1j * np.radians([ANGLE, 2 * ANGLE])) @ density / density.sum()


@pytest.mark.parametrize("realtime", [False, True])
@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
def test_directional_files(save, realtime):
    rows = [(1, 2, 1), (300, 180, 999), (300, 190, 999), (0.99, 0.8, 999), (0.01, 0.5, 999)]
    names = ["41010.data_spec", "41010.swdir", "41010.swdir2", "41010.swr1", "41010.swr2"]
    if not realtime:
        names = [f"41010{letter}1996.txt" for letter in "wdijk"]
        rows[3:] = (99, 80, 999), (1, 50, 999)
    paths = []
    for name, (a, b, c) in zip(names, rows, strict=True):
        old = f"#YY MM DD hh mm .08 .1 .12\n1996 01 15 12 00 {a} {b} {c}\n"
        new = "".join(f"1996 01 15 {h} 00 {a} (0.08) {b} (0.1) {c} (0.12)\n" for h in (13, 12))
        paths.append(save(new if realtime else old, name))
    sea = read_spectra(paths[0], directional=True)[0]
    assert sea.moment(0) == approx(0.08)
    expected = [0.8j, 0.5 * np.exp(2j * np.radians(80))]
    assert circular_moments(sea, 0.1) == approx(expected, abs=5e-3)
    assert circular_moments(sea, 0.12) == approx(expected, abs=5e-3)
    assert np.degrees(np.angle(circular_moments(sea, 0.08)[0])) == approx(-30, abs=1)
    with pytest.raises(ValueError, match="directions, not densities"):
        read_spectra(paths[1])


def test_other_files_are_refused(save):
    with pytest.raises(ValueError, match="not a file of spectra"):
        read_spectra(save(NDBC))


@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
def test_real_files(data):
    folder = data / "ndbc-spectra"
    year = read_spectra(folder / "46042w1996.txt.gz")
    assert len(year) == 8600 and year.report == {"missing spectra": 112}
    series = read_spectra(folder / "41010.data_spec", directional=True)
    summary = np.loadtxt(folder / "41010.spec", usecols=(5, 14))[::-1]
    misses = np.array([sea.hm0 for sea in series]) - summary[:, 0]
    assert abs(misses.mean()) < 0.025 and np.abs(misses).max() < 0.12
    towards = np.array([circular_moments(sea, 1 / sea.tp)[0] for sea in series])
    off = np.angle(towards * np.exp(-1j * np.radians(270 - summary[:, 1])), deg=True)
    assert np.median(np.abs(off)) < 3
    measured = read_spectra(folder / "41013w2020.txt.gz", directional=True)[100]
    assert wc.synthesize(measured, duration=1800, dt=0.5, seed=1, y=70).std() == approx(
        measured.hm0 / 4, 0.01
    )
    p = wc.Predictor(measured, dt=0.5, sensors=[(0, 0), (9, 9)], target=(5, 0), horizon=2)
    assert p.std[0] < measured.hm0 / 8


def test_xarray_both_ways(sea, tmp_path):
    array = to_xarray(sea.spread(wc.spectra.cos2s(20), direction=30))
    assert array.dims == ("freq", "dir") and array.freq[0] > 0
    assert array.sum("freq").idxmax() == 240
    in_radians = (array * 180 / np.pi).assign_attrs(units="m2 s rad-1").rename(freq="Frequency").T
    array.to_netcdf(tmp_path / "sea.nc")
    for back in (from_xarray(array), from_xarray(in_radians), read_spectra(tmp_path / "sea.nc")[0]):
        assert back.hm0 == approx(4, rel=1e-4)
        assert circular_moments(back, 0.1)[0] == approx(20 / 21 * np.exp(1j * np.pi / 6), abs=5e-3)
    series = wc.SpectrumSeries.from_table(["2020-01-01", "2020-01-02"], hs=[1, 2], tp=8)
    again = from_xarray(to_xarray(series).to_dataset())
    assert again.time.equals(series.time) and again[1].hm0 == approx(2, rel=1e-4)
    with pytest.raises(ValueError, match="'site': 2"):
        from_xarray(array.expand_dims(site=2))


@pytest.mark.peers
class TestPeers:
    def test_wavespectra(self, sea):
        pytest.importorskip("wavespectra")
        from wavespectra.construct import construct_partition

        theirs = to_xarray(sea.spread(wc.spectra.cos2s(20), direction=30)).spec
        assert (
            float(theirs.hs(tail=False)) == approx(4, rel=1e-4) == float(to_xarray(sea).spec.hs())
        )
        assert float(theirs.dm()) == approx(240, abs=0.01)
        made = construct_partition(
            freq_kwargs={"freq": np.geomspace(0.03, 0.8, 60), "hs": 3, "fp": 0.1},
            dir_kwargs={"dir": np.arange(0, 360, 10), "dm": 180, "dspr": 20},
        )
        ours = from_xarray(made)
        assert ours.hm0 == approx(float(made.spec.hs(tail=False)), rel=1e-4)
        assert np.angle(circular_moments(ours, 0.1)[0], deg=True) == approx(90, abs=0.6)

    def test_mhkit(self, sea):
        resource = pytest.importorskip("mhkit.wave.resource")
        assert np.ravel(resource.significant_wave_height(to_xarray(sea))) == approx([4], rel=1e-3)
        for as_pandas in (True, False):
            made = resource.jonswap_spectrum(np.arange(1, 400) / 400, 9, 3, to_pandas=as_pandas)
            expected = np.ravel(resource.significant_wave_height(made))
            assert [from_xarray(made).hm0] == approx(expected, rel=1e-4)

    def test_mhkit_directional(self):
        ndbc = pytest.importorskip("mhkit.wave.io.ndbc")
        xarray = pytest.importorskip("xarray")
        values = {"swden": 2.0, "swdir": 180.0, "swdir2": 180.0, "swr1": 0.8, "swr2": 0.5}
        given = xarray.Dataset(
            {name: ("frequency", np.full(3, v)) for name, v in values.items()},
            {"frequency": [0.08, 0.1, 0.12]},
        )
        with pytest.warns(wc.WaveWarning, match="MHKiT"):
            ours = from_xarray(ndbc.create_directional_spectrum(given, np.arange(0, 360, 2.0)))
        assert ours.moment(0) == approx(0.12)
        assert np.angle(circular_moments(ours, 0.1)[0], deg=True) == approx(90, abs=0.5)


def test_ndbc_bands_have_their_published_widths(save):
    f = np.r_[
        0.02, np.arange(325, 926, 50) / 1e4, np.arange(10, 36) / 100, np.arange(365, 486, 20) / 1e3
    ]
    head = "#YY MM DD hh mm " + " ".join(f"{each:.4f}" for each in f)
    rows = [
        f"2020 01 01 0{i} 00 " + " ".join("1.50" if j == at else "0.00" for j in range(47))
        for i, at in enumerate([13, 14, 39, 40])
    ]
    series = wc.io.read_spectra(save("\n".join([head, *rows, ""])))
    assert [sea.moment(0) / 1.5 for sea in series] == approx([0.005, 0.01, 0.01, 0.02])
