import inspect
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wavecore as wc
from wavecore.analysis import _analyze
from wavecore.io import _sources, read_record, record_blocks
from wavecore.io._tables import blocks

pytestmark = pytest.mark.heavy


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(_sources, "_PIECE_VALUES", 1500)
    for name, size in (("_HEAD_BYTES", 2**13), ("_BLOCK_BYTES", 2**14), ("_TAIL_BYTES", 2**11)):
        monkeypatch.setattr(blocks, name, size)


@pytest.fixture(scope="module")
def written(sea, tmp_path_factory):
    folder = tmp_path_factory.mktemp("long")
    eta = wc.synthesize(sea, duration=2000, dt=0.25, seed=1, x=[0, 50])
    for suffix in ("csv", "nc", "npy"):
        wc.io.write_record(folder / f"a.{suffix}", eta, dt=0.25, start="2020-01-01")
    return folder, eta


@settings(max_examples=15)
@given(st.sampled_from(["csv", "nc", "npy"]), st.integers(0, 7000), st.integers(1, 999))
def test_a_part_and_the_blocks_are_slices_of_the_whole(written, small_pieces, suffix, first, count):
    (folder, eta), dt = written, 0.25
    part = read_record(folder / f"a.{suffix}", dt=dt, start=first * dt, duration=count * dt)
    assert part.elevation == pytest.approx(eta[:, first : first + count], abs=1e-8)
    if suffix != "npy":
        assert part.start == pd.Timestamp("2020", tz="UTC") + pd.Timedelta(seconds=first * dt)
    found = list(record_blocks(folder / f"a.{suffix}", count + 50, dt=dt, start=first * dt))
    assert np.hstack([each.elevation for each in found]) == pytest.approx(eta[:, first:], abs=1e-8)


@pytest.mark.parametrize("dated", [False, True])
def test_a_long_untidy_table_reads_as_a_short_one_does(save, small_pieces, monkeypatch, dated):
    seconds = np.arange(6000) / 2
    times = (pd.Timestamp("2020") + pd.to_timedelta(seconds, "s")).strftime("%Y-%m-%d %H:%M:%S.%f")
    times = times if dated else [f"{t:.1f}".replace(".", ",") for t in seconds]
    rows = [
        f"{t};{np.sin(i / 3):.4f};a".replace(
            f"{np.sin(i / 3):.4f}", f"{np.sin(i / 3):.4f}".replace(".", ",")
        )
        for i, t in enumerate(times)
    ]
    rows[3000], rows[4000] = rows[3000].split(";")[0] + ";;a", "# paused"
    del rows[700:1900]
    path = save("Basin\r\ntime;eta (cm);note\r\n" + "\r\n".join(rows))
    with pytest.warns(wc.WaveWarning, match="left as NaN: 1202"):
        found = read_record(path)
    monkeypatch.setattr(blocks, "is_long_and_plain", lambda _: False)
    with pytest.warns(wc.WaveWarning):
        expected = read_record(path)
    assert np.array_equal(found.elevation, expected.elevation, equal_nan=True)
    assert (found.dt, found.start, found.report) == (0.5, expected.start, expected.report)


def test_a_long_datawell_file(save, small_pieces):
    heave = np.arange(5000) % 201 - 100
    record = read_record(save("".join(f"0, {each}, 5, -7\n" for each in heave), "buoy.raw"))
    assert record.dt == 1 / 1.28 and record.elevation == pytest.approx(heave / 100)


def test_blocks_take_the_keywords_and_defaults_of_a_whole_record():
    whole, in_blocks = (dict(inspect.signature(f).parameters) for f in (read_record, record_blocks))
    del in_blocks["window"]
    assert in_blocks == whole


def test_a_part_past_the_end(written):
    with pytest.raises(ValueError, match="lasts only 2000 s"):
        read_record(written[0] / "a.nc", start=2500)
    with pytest.warns(wc.WaveWarning, match="beyond its end: 400"):
        read_record(written[0] / "a.nc", start=1900, duration=200)


@pytest.mark.parametrize("suffix", ["csv", "nc", "npy"])
def test_memory_does_not_grow_with_the_file(sea, tmp_path, small_pieces, suffix):
    peaks = []
    for hours in (2, 2, 16):
        path = tmp_path / f"{hours}.{suffix}"
        wc.io.write_record(path, wc.stream(sea, dt=0.5, seed=1), duration=3600 * hours)
        tracemalloc.start()
        count = sum(block.elevation.size for block in record_blocks(path, 1800, dt=0.5))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert count == 16 * 7200 and peaks[2] < peaks[1] + 3e5


@settings(max_examples=15)
@given(st.integers(0, 999), st.floats(5, 16), st.sampled_from([0.1, 0.5]))
def test_the_quick_way_through_a_clean_record_changes_nothing(seed, tp, dt):
    eta = 3 + wc.stream(wc.spectra.jonswap(hs=2, tp=tp).band(high=0.9), dt=dt, seed=seed).read(
        0, 6000
    )
    quick = _analyze.examine(eta, dt).analysis
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_analyze, "_if_plain", lambda *_: None)
        careful = _analyze.examine(eta, dt).analysis
    assert (
        quick.waves.height == pytest.approx(careful.waves.height) and quick.report == careful.report
    )
    assert quick.spectrum.te == pytest.approx(careful.spectrum.te)


def test_windows_are_each_analysed_alone(cli):
    storm = wc.SpectrumSeries.from_table([0, 4 * 3600], hs=[1, 5], tp=[7, 11])
    eta = wc.stream(storm, dt=0.25, seed=1).read(0, 57_600)
    eta[7200:14_400], eta[20_000] = np.nan, 40
    np.save("a.npy", eta)
    result = cli.json("analyze a.npy --dt 0.25 --window 30min -o a.csv --plot a.png")
    table, last = pd.read_csv("a.csv"), wc.analyze(eta[-7200:], dt=0.25)
    assert result["windows"] == 8 and np.isnan(table["hm0"][1]) and table["spikes"][2] == 1
    expected = [last.spectrum.hm0, last.spectrum.tp, last.spectrum.energy_flux(), last.waves.hmax]
    assert table.iloc[-1][["hm0", "tp", "energy_flux", "hmax"]].tolist() == pytest.approx(expected)
    assert Path("a.png").exists()
    part = cli.json("analyze a.npy --dt 0.25 --start 3.5h --duration 30min")
    assert part["hm0"] == pytest.approx(last.spectrum.hm0)


def test_batches(sea):
    eta = wc.synthesize(sea, duration=900, dt=0.5, seed=1, realizations=3, x=[0, 9])
    waves = wc.wave_statistics(eta, dt=0.5)
    assert waves.hmax.shape == waves.count.shape == (3, 2)
    assert waves[2][1].hmax == waves.hmax[2, 1] == wc.wave_statistics(eta[2, 1], dt=0.5).hmax
    assert wc.analyze(eta[:, 0], dt=0.5).spectrum.hm0 == pytest.approx(4 * eta[:, 0].std(axis=1))


def test_a_cluster_reduces_a_stream_without_storing_it(sea):
    distributed = pytest.importorskip("distributed")
    flow = wc.stream(sea, dt=0.5, seed=1, x=[0, 50], response=[None, wc.responses.pressure(z=-5)])
    century = flow.to_xarray(100 * 365 * 86400)
    assert century.dims == ("response", "point", "time") and float(century.time[-1]) > 3e9
    day, expected = flow.to_xarray(86_400, chunk=20_000), flow.read(0, 172_800)
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, dashboard_address=None
        ) as cluster,
        distributed.Client(cluster),
    ):
        assert day.max("time").values == pytest.approx(expected.max(axis=-1))
        assert century[0, 1, -5:].values == pytest.approx(flow.read(century.shape[-1] - 5, 5)[0, 1])


def test_the_picture_of_a_long_record_shows_all_of_it(cli, monkeypatch):
    from wavecore.plot import _histories

    drawn = []
    monkeypatch.setattr("wavecore.cli._synth_record._MOST_DRAWN", 10_000)
    monkeypatch.setattr(_histories, "overview", lambda spans, *_: drawn.append(spans))
    cli.json("synth --hs 4 --tp 10 --dt 0.5 --duration 5d --method stream -o a.npy --plot a.png")
    halves = np.load("a.npy").reshape(240, -1)
    expected = [halves.min(axis=1), halves.max(axis=1), 4 * np.sqrt((halves**2).mean(axis=1))]
    assert drawn[0][1:] == pytest.approx(np.array(expected))


def test_a_block_takes_the_keywords_of_analyze_and_of_the_flux(sea, tmp_path):
    eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
    np.save(path := tmp_path / "sea.npy", eta)
    water = {"depth": 30, "rho": 1000, "g": 9.7}
    table = wc.analyze_blocks(wc.io.record_blocks(path, 1800, dt=0.5), resolution=0.01, **water)
    alone = wc.analyze(eta, dt=0.5, resolution=0.01).spectrum
    assert table["energy_flux"].item() == pytest.approx(alone.energy_flux(**water), rel=1e-12)
