"""The advice of the readers of records, and of their analysis."""

import numpy as np
import pytest
from scipy.io import savemat

import wavecore as wc
from tests.advice import advises, command_advises, warns_to
from wavecore.io import read_record, record_blocks

pytestmark = pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")

TIME = np.arange(1600) / 4
WAVE = np.cos(2 * np.pi * TIME / 8)  # 2 m high, with an Hm0 of √8 m


def table(header, *columns):
    rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([header, *rows, ""])


def is_the_wave(record):
    return record.dt == 0.25 and np.allclose(record.elevation, WAVE)


def test_keep_a_spike_that_is_a_wave(sea):
    eta = wc.synthesize(sea, duration=1800, dt=0.25, seed=1)
    eta[3000:3021] += 15 * np.hanning(21)
    with warns_to("are waves, keep them with screen=False"):
        wc.analyze(eta, dt=0.25)
    found = wc.analyze(eta, dt=0.25, screen=False)
    assert found.waves.max_crest == pytest.approx(eta.max(), rel=0.01)


def test_pass_the_mean_as_the_level():
    eta = 0.9 + WAVE
    with warns_to("pass the mean as level=, or use analyze"):
        wc.wave_statistics(eta, dt=0.25)
    for waves in (
        wc.wave_statistics(eta, dt=0.25, level=eta.mean()),
        wc.analyze(eta, dt=0.25).waves,
    ):
        assert (waves.max_crest, waves.hmax, waves.tz) == pytest.approx((1, 2, 8), rel=1e-3)


def test_leave_noise_out_with_a_threshold():
    eta = np.r_[np.zeros(800), WAVE] + 0.002 * np.random.default_rng(1).normal(size=2400)
    with warns_to("may be noise; leave them out with threshold="):
        wc.wave_statistics(eta, dt=0.25)
    waves = wc.wave_statistics(eta, dt=0.25, threshold=0.02)
    assert (waves.h13, waves.tz) == pytest.approx((2, 8), rel=0.01)


def test_choose_a_probe(save, cli):
    path = save(table("t,fore,aft", TIME, 3 * WAVE, WAVE))
    with advises("; choose one with columns="):
        wc.analyze_blocks(record_blocks(path, 200))
    states = wc.analyze_blocks(record_blocks(path, 200, columns="aft"))
    assert states["hmax"].tolist() == pytest.approx([2, 2])

    with command_advises("probes; choose another with ") as lines:
        lines += cli("analyze", path)[2]
    assert cli.json("analyze --columns aft", path)["hmax"] == pytest.approx(2)


def test_name_the_elevation_in_netcdf(tmp_path):
    xr = pytest.importorskip("xarray")
    variables = {"a": ("time", 100 * WAVE, {"units": "cm"}), "b": ("time", TIME)}
    xr.Dataset(variables, {"time": TIME}).to_netcdf(tmp_path / "a.nc")
    with advises("name the elevation with columns="):
        read_record(tmp_path / "a.nc")
    assert is_the_wave(read_record(tmp_path / "a.nc", columns="a"))


def test_name_the_probes_among_motions(save):
    path = save(table("t,surge (m),heave (m),S1 (mm)", TIME, 2 * WAVE, 3 * WAVE, 1000 * WAVE))
    with advises("name the probes with columns="):
        read_record(path)
    assert is_the_wave(read_record(path, columns="S1"))


def test_name_a_probe_that_looks_like_another_quantity(save):
    path = save(table("t,windward,force (N)", TIME, WAVE, 5 * WAVE))
    with advises("); name it with columns="):
        read_record(path)
    assert is_the_wave(read_record(path, columns="windward"))
    with pytest.raises(ValueError, match="'N'"):
        read_record(path, columns="force")


def test_choose_probes_of_one_unit(save):
    path = save(table("t,a (cm),b (mm),c", TIME, 100 * WAVE, 1000 * WAVE, WAVE))
    with advises("choose those of one unit with columns="):
        read_record(path)
    assert is_the_wave(read_record(path, columns="b"))


def test_give_the_step(save, tmp_path):
    bare = save(table("eta", WAVE), "bare.csv")
    with advises("so the step must be given with dt="):
        read_record(bare)
    counted = save(table("sample,eta", range(1600), WAVE), "counted.csv")
    savemat(tmp_path / "a.mat", {"eta": WAVE, "fs": np.inf})
    for path in (counted, tmp_path / "a.mat"):
        with advises("; give the step with dt="):
            read_record(path)
    for path in (bare, counted, tmp_path / "a.mat"):
        assert is_the_wave(read_record(path, dt=0.25))


def test_give_the_step_of_times_that_run_out(save, cli):
    path = save(table("t,eta", [*TIME[:1000], *[""] * 600], WAVE))
    with advises("if the rows go on evenly, give their step with dt="):
        read_record(path)
    assert is_the_wave(read_record(path, dt=0.25))
    found = cli.json("analyze --dt 0.25", path)
    assert (found["samples"], found["tz"]) == pytest.approx((1600, 8))


def test_a_lone_matrix_of_a_time_and_two_probes(tmp_path):
    savemat(tmp_path / "run.mat", {"data": np.c_[TIME, WAVE, 2 * WAVE]})
    with advises("if they are a time and two probes, say so with time=1"):
        read_record(tmp_path / "run.mat")
    record = read_record(tmp_path / "run.mat", time=1)
    assert record.dt == 0.25 and np.array_equal(record.elevation, [WAVE, 2 * WAVE])
