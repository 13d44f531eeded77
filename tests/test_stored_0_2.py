"""What release 0.2.0 computed, saved and pickled. Never regenerate tests/stored/0.2.0."""

import gzip
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import wavecore as wc
from tests import released_0_2 as released

STORED = Path(__file__).with_name("stored") / "0.2.0"
STREAMS = ["stretched_stream", "stream_on_a_current", "stretched_changing_stream"]
RAMPED_AND_STRETCHED = {"wheeler_stream": 40, "stretched_stream": 20}  # samples in the ramp

pytestmark = pytest.mark.heavy


@pytest.fixture(scope="module")
def numbers():
    with np.load(STORED / "numbers.npz") as stored:
        return dict(stored)


def tolerance(name):
    """As a share of each row's size.

    Long-crested second order is promised to 1e-5, and may work in single precision. A forecast
    solves equations, and the rest is to rounding.
    """
    low_rank = ("long_crested", "study_second_order", "wheeler_stream", "stretched_stream")
    return 1e-5 if name in low_rank or name.startswith("forecast") else 1e-9


def assert_as_released(got, numbers, name):
    expected = numbers[name]
    assert got.shape == expected.shape
    if name in RAMPED_AND_STRETCHED:  # The release stretched them to the surface without its ramp.
        past_the_ramp = np.s_[..., RAMPED_AND_STRETCHED[name] :]
        got, expected = got[past_the_ramp], expected[past_the_ramp]
    size = np.sqrt(np.mean(expected**2, axis=-1))
    assert (np.abs(got - expected).max(axis=-1) <= tolerance(name) * size).all()


def unpickled(name):
    return pickle.loads(gzip.decompress((STORED / f"{name}.pickle.gz").read_bytes()))


def pickled_again(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("name", released.CALLS)
def test_the_same_call_gives_the_same_numbers(numbers, name):
    assert_as_released(released.CALLS[name](), numbers, name)


@pytest.mark.parametrize("name", released.STUDIES)
def test_a_half_finished_checkpoint_resumes(numbers, name, tmp_path):
    path = Path(shutil.copy(STORED / f"checkpoint-{name}.jsonl", tmp_path))
    before = path.read_bytes()
    table = released.study(name, checkpoint=path, workers=2)
    assert_as_released(table.to_numpy().T, numbers, f"study_{name}")
    assert json.loads(str(numbers[f"attrs_{name}"])).items() <= table.attrs.items()

    after = path.read_bytes()
    assert after.startswith(before)
    first_rows = [json.loads(line)["first"] for line in after.splitlines()[1:]]
    assert len(first_rows) > len(before.splitlines()[1:])
    assert len(set(first_rows)) == len(first_rows), "finished rows were stored again"


@pytest.mark.parametrize("name", released.PREDICTORS)
def test_a_saved_predictor_carries_on(numbers, name):
    predictor = wc.Predictor.load(STORED / f"predictor-{name}.npz")
    assert_as_released(released.carried_on(predictor, name), numbers, f"forecast_{name}")


@pytest.mark.parametrize("name", released.PREDICTORS)
def test_a_pickled_predictor_carries_on(numbers, name):
    predictor = unpickled(f"predictor-{name}")
    for each in (pickled_again(predictor), predictor):
        assert_as_released(released.carried_on(each, name), numbers, f"forecast_{name}")


@pytest.mark.parametrize("name", STREAMS)
def test_a_pickled_stream_is_the_same_sea(numbers, name):
    stream = unpickled(name)
    for each in (pickled_again(stream), stream):
        assert_as_released(released.ends_of(each), numbers, name)


def test_a_pickled_field_is_the_same_sea(numbers):
    field = unpickled("field")
    elevation = field.elevation(released.TIMES, 30, ramp=10)
    assert_as_released(elevation, numbers, "field_on_a_current")
    fresh = released.field(current=released.CURRENT)
    assert_allclose(field.elevation(3, order=2), fresh.elevation(3, order=2), rtol=1e-9)


def test_pickled_responses_give_the_same_records():
    fresh = [*released.KINEMATICS[1:], *released.STRETCHED, released.FORCE, released.SURGE]
    fresh += [released.FORCE * wc.responses.slope("y"), wc.responses.transfer(np.tanh)]
    stored = unpickled("responses")
    assert [(each.name, each.unit) for each in stored] == [(each.name, each.unit) for each in fresh]
    assert_array_equal(
        wc.synthesize(released.SPREAD, response=stored, **released.RECORD),
        wc.synthesize(released.SPREAD, response=fresh, **released.RECORD),
    )


def test_pickled_spectra_keep_their_curves():
    crossing, storm, *others = unpickled("spectra")
    frequency = np.linspace(0.03, 0.5, 40)
    assert_allclose(
        crossing.directional(frequency, 10), released.CROSSING.directional(frequency, 10)
    )
    assert_allclose(storm.at(600)(frequency), released.STORM.at(600)(frequency))
    for sea in others:
        assert sea.hm0 > 0
        assert_allclose(wc.Spectrum.from_dict(sea.to_dict())(frequency), sea(frequency))


def test_pickled_results_keep_their_values(numbers):
    results = unpickled("results")
    gauge = released.gauges()[0, :400]
    analysis = wc.analyze(gauge, dt=0.5)
    assert_allclose(results["analysis"].waves.height, analysis.waves.height)
    assert results["analysis"].report == analysis.report
    assert_allclose(results["record"].elevation, gauge, atol=1e-7)
    assert results["record"].report == {}

    wind = results["wind"].velocity
    assert_allclose(results["levy"].gamma, wc.levy_index(wind))
    assert_allclose(results["tracker"].update(wind[100]), numbers["tracker"][0])
    assert_allclose(results["law"].predict(1.3).energy, results["estimate"].energy)
    assert_allclose(results["scores"].error, wc.prediction.score(gauge, 0.9 * gauge).error)
