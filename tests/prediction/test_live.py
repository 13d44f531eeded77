"""`wavecore predict --live` on the input that real loggers give, and what the command saves."""

import io
import sys

import numpy as np
import pytest

import wavecore as wc

SEA = wc.spectra.jonswap(hs=3, tp=9)
PLACE = {"dt": 0.5, "target": (100, 0), "horizon": 1, "memory": 20}
pytestmark = pytest.mark.filterwarnings("always::wavecore.WaveWarning")


@pytest.fixture
def live(cli, monkeypatch):
    """Feeds bytes to a predictor, and gives the status, the forecasts and the messages."""

    def run(predictor, content):
        predictor.save("p.npz")
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content), encoding="utf-8"))
        status, out, err = cli("predict --live --load p.npz")
        return status, np.array([line.split(",") for line in out.splitlines()], float), err

    return run


def as_lines(records):
    return b"".join(",".join(map(str, row)).encode() + b"\n" for row in np.atleast_2d(records).T)


def forecasts_with_gaps(predictor, records):
    with pytest.warns(wc.WaveWarning, match="dropped"):
        return predictor.run(records).T


@pytest.mark.parametrize("line", [0, 2])
@pytest.mark.parametrize(
    "bad",
    [b"\xff0.3,0.1", b"0.3,\xe2\x82", b"e-2,0.1", b"0.1", b"\0" * 70_000, b"0.1,0." + b"1" * 2**17],
    ids=["not UTF-8", "half a character", "torn", "too few", "NULs", "endless digits"],
)
def test_an_unreadable_line_is_one_dropped_sample(live, line, bad):
    p = wc.Predictor(SEA, sensors=[(0, 0), (9, 0)], **PLACE)
    records = np.array([[0.1, 0.2, 0.3, 0.4], [0.0, 0.1, 0.2, 0.3]])
    lines = as_lines(records).splitlines()
    lines[line] = bad
    records[:, line] = np.nan
    status, forecasts, err = live(p, b"\r\n".join(lines))
    assert status == 0 and f"line {line + 1}," in err[0]
    assert forecasts == pytest.approx(forecasts_with_gaps(p, records), abs=1e-5)


@pytest.mark.parametrize("content", [b"0,0.1\n" * 3, b"12:00 a\n" * 3, b"12:00 a\n" * 99 + b"0\n"])
def test_the_wrong_input_is_refused(live, content):
    status, _, err = live(wc.Predictor(SEA, sensors=[(0, 0)], **PLACE), content)
    assert status != 0 and "line 1" in err[-1] and "one for each sensor" in err[-1]


@pytest.mark.parametrize(("scale", "wild"), [(1, 9999), (1, -99.9), (0.01, 9.999), (1, 1e30)])
@pytest.mark.parametrize("where", [slice(0, 1), slice(50, 51), slice(40, 100)])
def test_a_wild_reading_is_dropped_from_its_sensor_alone(live, scale, wild, where):
    sea = wc.spectra.jonswap(hs=3 * scale, tp=9)
    p = wc.Predictor(sea, sensors=[(0, 0), (9, 0)], **PLACE)
    records = wc.synthesize(sea, duration=60, dt=0.5, seed=1, x=[0, 9])
    records[1, where] = wild
    status, forecasts, err = live(p, as_lines(records))
    records[1, where] = np.nan
    assert status == 0 and sum("for sensor 2" in line for line in err) == 1
    assert forecasts == pytest.approx(forecasts_with_gaps(p, records), abs=1e-5 * scale)


def test_a_rising_sea_and_a_tide_are_believed(live):
    p = wc.Predictor(SEA, sensors=[(0, 0)], **PLACE)
    waves = wc.synthesize(SEA, duration=600, dt=0.5, seed=1)
    record = waves * np.linspace(0, 10, waves.size) + np.linspace(0, 20, waves.size)
    status, forecasts, err = live(p, as_lines(record))
    assert (status, err) == (0, []) and forecasts == pytest.approx(p.run(record).T, rel=1e-5)


def test_a_gauge_that_was_moved_is_believed_again(live):
    p = wc.Predictor(SEA, sensors=[(0, 0)], **PLACE)
    record = wc.synthesize(SEA, duration=100, dt=0.5, seed=1)
    record[50:] += 40
    _, forecasts, _ = live(p, as_lines(record))
    assert forecasts[120:] == pytest.approx(p.run(record).T[120:], rel=1e-5)


@pytest.mark.parametrize(("dt", "order"), [(0.1, 1), (0.25, 3)])
def test_a_finely_sampled_gauge_is_saved(tmp_path, sea, dt, order):
    p = wc.Predictor(sea, dt=dt, sensors=[(0, 0)], target=(200, 0), horizon=10, order=order)
    p.save(tmp_path / "p.npz")
    assert wc.Predictor.load(tmp_path / "p.npz").update(0.3) == pytest.approx(p.update(0.3))


def test_the_scores_outlive_a_failure_to_save(cli, monkeypatch):
    def disk_full(*_):
        raise OSError(28, "No space left on device")

    records = wc.synthesize(SEA, duration=900, dt=0.5, seed=1, x=[0, 80])
    wc.io.write_record("r.csv", records, dt=0.5, names=["a", "b"])
    monkeypatch.setattr(wc.Predictor, "save", disk_full)
    status, out, err = cli("predict r.csv --target 80,0 --horizon 2 --save p.npz")
    assert status != 0 and "0 is perfect" in out and "No space" in err[-1]
