"""Files in each released format version still open. Never regenerate those in tests/stored."""

import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavecore as wc
from tests import released

STORED = Path(__file__).with_name("stored")


@pytest.mark.parametrize("name", ["record-1.csv", "record-1.nc"])
def test_a_record_regenerates(name):
    record = wc.io.read_record(STORED / name)
    sea = wc.Spectrum.from_dict(record.metadata["spectrum"])
    assert_allclose(wc.synthesize(sea, **record.metadata["settings"]), record.elevation, atol=1e-8)


def test_a_checkpoint_resumes_with_nothing_left_to_do(tmp_path):
    sea = wc.Spectrum.from_dict(json.loads((STORED / "spectrum-1.json").read_text()))
    path = Path(shutil.copy(STORED / "checkpoint-1.jsonl", tmp_path))
    before, study = path.read_bytes(), {"duration": 80, "dt": 0.5, "x": 10, "realizations": 4}
    table = wc.monte_carlo(sea, checkpoint=path, **study)
    assert path.read_bytes() == before
    assert_allclose(table, wc.monte_carlo(sea, seed=1, **study))


def test_a_newer_record_is_refused(save):
    text = (STORED / "record-1.csv").read_text().replace('"version":1', '"version":2', 1)
    with pytest.raises(ValueError, match="newer wavecore"):
        wc.io.read_record(save(text))


@pytest.fixture(scope="module")
def numbers():
    with np.load(STORED / "numbers-0.1.0.npz") as stored:
        return dict(stored)


def assert_same(got, expected, share):
    """Each row is within a share of its standard deviation."""
    assert got.shape == expected.shape
    assert (np.abs(got - expected).max(axis=-1) <= share * expected.std(axis=-1)).all()


def assert_same_changing_sea(got, expected):
    """The release let a response's variance stray in a blend, so only the elevation is the same."""
    assert_same(got[0], expected[0], 1e-3)
    assert_same(got, expected, 0.05)


def tolerance(name):
    """Streams are promised to 0.1%, a forecast solves equations, and the rest is to rounding."""
    return 1e-3 if "stream" in name else 1e-5 if "forecast" in name else 1e-9


@pytest.mark.heavy
@pytest.mark.parametrize("name", released.CALLS)
def test_the_same_seed_gives_the_same_sea(numbers, name):
    if name == "changing_stream":
        assert_same_changing_sea(released.CALLS[name](), numbers[name])
    else:
        assert_same(released.CALLS[name](), numbers[name], tolerance(name))


def test_a_half_finished_checkpoint_resumes(numbers, tmp_path):
    path, added = shutil.copy(STORED / "checkpoint-1-half.jsonl", tmp_path), []
    study = released.STUDY | {"statistic": np.ptp, "checkpoint": path, "progress": added.append}
    assert_allclose(wc.monte_carlo(released.SPREAD, **study), numbers["study"], rtol=1e-9)
    assert added == [1] * 6 + [6]


def unpickled(name):
    return pickle.loads((STORED / f"{name}-0.1.0.pickle").read_bytes())


def test_pickled_spectra(numbers):
    sea = unpickled("spectrum")
    assert sea.to_dict() == json.loads((STORED / "spectrum-1.json").read_text())
    assert_same(wc.synthesize(sea, x=10, **released.RECORD), numbers["pickled_spectrum"], 1e-9)
    measured = unpickled("series")[1:].at(3600)
    assert_same(wc.synthesize(measured, y=10, **released.RECORD), numbers["pickled_series"], 1e-9)


def test_a_pickled_field(numbers):
    field, t = unpickled("field"), released.TIMES
    assert_same(field.elevation(t, 10, 20), numbers["field"], 1e-9)
    pressure = field.response(wc.responses.pressure(z=-3), t, 5 * t)
    assert_same(pressure, numbers["field_on_a_ship"], 1e-9)


@pytest.mark.heavy
def test_pickled_streams(numbers, tmp_path):
    assert_same(unpickled("steady").read(10**9, 400), numbers["steady_stream"], 1e-3)
    assert_same_changing_sea(unpickled("changing").read(1000, 400), numbers["changing_stream"])
    fresh = wc.stream(released.STORM, dt=0.5, seed=7).read(0, 2400)
    used = pickle.loads(pickle.dumps(unpickled("changing-after-a-read")))
    wc.io.write_record(tmp_path / "sea.npy", used, duration=1200)
    assert_same(np.load(tmp_path / "sea.npy"), fresh, 1e-3)


def test_released_modules_import():
    from wavecore.crossings import WaveStatistics, wave_statistics
    from wavecore.dispersion import wavenumber
    from wavecore.responses import Response, velocity

    assert (WaveStatistics, wave_statistics) == (wc.WaveStatistics, wc.wave_statistics)
    assert wavenumber is wc.wavenumber and isinstance(velocity(), Response)
