import copy
import pickle

import numpy as np
import pytest

import wavecore as wc

PLACE = {"dt": 0.25, "sensors": [(0, 0)], "target": (100, 0), "horizon": 5}
pytestmark = [pytest.mark.heavy, pytest.mark.filterwarnings("ignore:.*a sample was dropped")]


@pytest.fixture(scope="module")
def records():
    sea = wc.spectra.jonswap(hs=2, tp=8)
    clean = wc.stream(sea, dt=0.25, seed=2, x=[0, 30, 100]).read(0, 12000)
    return clean + 0.005 * np.random.default_rng(1).normal(size=clean.shape)


def test_a_fit_on_a_tide_still_sees_a_stuck_sensor(records):
    truth = records + 2 * np.sin(2 * np.pi * np.arange(12000) / 4 / 44712)
    readings = truth[:2].copy()
    p = wc.Predictor.fit(readings[:, :8000], **PLACE | {"sensors": [(0, 0), (30, 0)]})
    readings[1, 8500:] = readings[1, 8500]
    p.reset(readings[:, :8000])
    forecast = np.array([p.update(sample)[-1] for sample in readings[:, 8000:].T])
    error = np.sqrt(np.mean((forecast[1000:-20] - truth[2, 9020:]) ** 2))
    assert p.sea.tp == pytest.approx(8, rel=0.05) and p.degraded and error < 2 * p.std[-1]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))])
def test_a_copy_during_a_gap_goes_on_and_refits(records, duplicate):
    gauge = records[0] + 10
    p = wc.Predictor.fit(gauge[:4000], **PLACE)
    p.reset(gauge[:4000])
    p.update(np.nan)
    q = duplicate(p)
    assert (q.std == p.std).all() and q.update(gauge[4001]) == pytest.approx(p.update(gauge[4001]))
    q.refit(gauge[:4000]).result()
    assert np.mean([q.update(v)[0] for v in gauge[4002:6000]][500:]) == pytest.approx(10, abs=0.02)


@pytest.mark.parametrize("order", [1, 3])
def test_a_pickle_taken_while_a_refit_fades_in_goes_on(records, order):
    gauge, target = records[0], records[2]
    p = wc.Predictor.fit(gauge[:3000], order=order, memory=30, **PLACE)
    p.reset(gauge[:3000])
    p.refit(1 + gauge[:4000], observed=target[:4000]).result()
    for sample in (gauge[3000], np.nan, gauge[3002]):
        p.update(sample)
    p.station = "north"
    pickled = pickle.dumps(p)
    q = pickle.loads(pickled)
    assert q.degraded and q.station == "north"
    for sample in gauge[3003:3200]:
        assert q.update(sample) == pytest.approx(p.update(sample), abs=1e-9)
    # Only the public class is named, so its working parts are free to change.
    assert pickled.count(b"wavecore.prediction") == 1


def test_a_pickle_keeps_a_users_function(records):
    p = wc.Predictor(
        wc.spectra.jonswap(hs=2, tp=8), response=wc.responses.transfer(np.tanh), memory=30, **PLACE
    )
    q = pickle.loads(pickle.dumps(p))
    for each in (p, q):
        each.refit(records[0, :3000]).result()
    assert q.run(records[0, :300]) == pytest.approx(p.run(records[0, :300]), abs=1e-12)


@pytest.mark.parametrize("response", [None, wc.responses.pressure()])
def test_observed_in_any_unit(records, response):
    target = records[2] * (1 if response is None else 1025 * 9.80665)
    place = PLACE | {"sensors": [(0, 0), (30, 0)], "response": response, "memory": 30}

    def error(scales):
        readings = records[:2] * np.array(scales)[:, None]
        p = wc.Predictor.fit(readings[:, :6000], observed=target[:6000], **place)
        return np.std(p.run(readings)[-1, 6000:-20] - target[6020:]), p.std[-1]

    for scales in ([1e3, 1e3], [1, 1e4], [1 / 0.3048, 100]):
        assert error(scales) == pytest.approx(error([1, 1]), rel=0.1)


def test_sensors_in_different_units_are_warned_of(records):
    place = PLACE | {"sensors": [(0, 0), (30, 0)]}
    with pytest.warns(wc.WaveWarning, match="row 1 of history is 100 times as large"):
        p = wc.Predictor.fit(records[:2] * [[1], [100]], **place)
    assert p.std == pytest.approx(wc.Predictor.fit(records[:2], **place).std, rel=1e-3)


LOOP = """
import sys, warnings
import numpy as np, wavecore as wc
from numba.core.dispatcher import Dispatcher
warnings.simplefilter("ignore")
history = np.load("records.npy")[:SENSORS]
sensors = [(0, 0), (30, 0)][:SENSORS]
sea = wc.spectra.jonswap(hs=2, tp=8)
p = wc.Predictor(sea, dt=0.25, sensors=sensors, target=(100, 0), horizon=5, memory=60)
modules, kernels, load = set(sys.modules), [], Dispatcher.compile
Dispatcher.compile = lambda self, types: kernels.append(self) or load(self, types)
history[0, 2500] = np.nan
p.update(history[:, 0]), p.reset(history[:, :2000]), p.run(history[:, 2400:2600])
p.refit(history, observed=np.load("records.npy")[2]).result()
for sample in history[:, 2000:2600].T:
    p.update(sample), p.std
print(sorted(set(sys.modules) - modules), kernels)
"""


@pytest.mark.parametrize("sensors", [1, 2])
def test_nothing_compiles_or_imports_in_the_loop(python, records, tmp_path, sensors):
    np.save(tmp_path / "records.npy", records[:, :6000])
    assert python(LOOP.replace("SENSORS", str(sensors))) == "[] []\n"
