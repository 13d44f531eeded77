"""A refit follows what its records show, and keeps what they cannot."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import wavecore as wc

R = wc.responses
SEA = wc.spectra.jonswap(hs=2, tp=8).band(high=0.35)
STEP = {"dt": 1.0, "horizon": 4, "memory": 100}
HALF = 1500
pytestmark = pytest.mark.heavy


def towards(direction, distance):
    return distance * math.cos(math.radians(direction)), distance * math.sin(
        math.radians(direction)
    )


def measured(sea, places, seed=1, **more):
    x, y = np.transpose(places)
    clean = wc.synthesize(sea, duration=2 * HALF, dt=1.0, seed=seed, x=x, y=y, **more)
    noise = np.random.default_rng(seed).normal(size=clean.shape)
    return clean + 0.01 * clean.std(axis=-1, keepdims=True) * noise


def error(p, readings, truth):
    """At the horizon, in the second half of the records, over the standard deviation."""
    missed = p.run(readings)[-1, HALF:-4] - truth[HALF + 4 :]
    return math.sqrt(np.mean(missed**2)) / truth.std()


def refitted(p, readings):
    p.refit(readings[..., :HALF]).result()
    return p


def reloaded(p, folder):
    p.save(folder / "p.npz")
    return pickle.loads(pickle.dumps(wc.Predictor.load(folder / "p.npz")))


@pytest.mark.parametrize("direction", [60, 180])
def test_one_gauge_keeps_the_direction_and_the_current(tmp_path, direction):
    sea = SEA.spread(direction=direction)
    target = towards(direction, 90)
    current = towards(direction, 0.7)
    gauge, truth = measured(sea, [(0, 0), target], current=current)
    p = wc.Predictor(sea, sensors=[(0, 0)], target=target, current=current, **STEP)
    p = refitted(reloaded(p, tmp_path), gauge)
    assert p.sea.mean_direction == pytest.approx(direction) and p.current == current
    assert error(p, gauge, truth) < 0.05


def test_one_gauge_keeps_the_spread_and_the_second_system():
    swell = wc.spectra.jonswap(hs=1.5, tp=14).band(high=0.35)
    sea = SEA.spread(wc.spectra.cos2s(15), direction=30) + swell.spread(direction=-100)
    gauge, truth = measured(sea, [(0, 0), (40, 20)])
    p = wc.Predictor(sea, sensors=[(0, 0)], target=(40, 20), **STEP)
    known = error(p, gauge, truth)
    refitted(refitted(p, 2 * gauge), 2 * gauge)
    assert p.sea.hm0 == pytest.approx(2 * sea.hm0, rel=0.05)
    assert error(p, gauge, truth) == pytest.approx(known, rel=0.1)
    assert p.std[-1] / (2 * truth.std()) == pytest.approx(known, rel=0.2)


@pytest.mark.parametrize(("before", "after"), [(-50, -50), (-50, -70), (12, 12)])
def test_a_line_of_gauges_keeps_the_side_and_follows_a_turn(before, after):
    sensors = [(-20, 0), (0, 0)]
    gauges = measured(SEA.spread(direction=after), sensors)
    p = wc.Predictor(SEA.spread(direction=before), sensors=sensors, target=(50, -50), **STEP)
    refitted(p, gauges)
    assert (p.sea.mean_direction - after + 180) % 360 == pytest.approx(180, abs=1)


@pytest.mark.parametrize("direction", [40, 220])
def test_two_velocities_at_one_place_take_a_direction_and_keep_it(direction):
    both = [R.velocity("x"), R.velocity("y")]
    target = towards(direction, 70)
    records = measured(SEA.spread(direction=direction), [(0, 0), target], response=[*both, None])
    readings, truth = records[:2, 0], records[2, 1]
    place = {"sensors": [(0, 0)] * 2, "measures": both, "target": target, **STEP}
    fitted = wc.Predictor.fit(readings[:, :HALF], direction=direction, **place)
    known = wc.Predictor(SEA.spread(direction=direction + 15), **place)
    assert error(fitted, readings, truth) < 0.06
    assert error(refitted(known, readings), readings, truth) < 0.06


@pytest.mark.parametrize(
    ("of_gauge", "of_target"),
    [
        ((100, 0), (1, 0)),
        ((1, 12), (1, -3)),
        ((1 / 0.3048, 5), (1000, 40)),
        ((1, 0), (0.7, 0)),
        ((1, 0), (-1, 0)),
    ],
)
def test_the_unit_the_datum_and_what_was_learned_stay(tmp_path, of_gauge, of_target):
    """The target is also 6 m from where it is said to be, and the tide then rises by 0.3 m."""
    gauge, truth = measured(SEA, [(0, 0), (96, 0)])

    def as_read(record, instrument):
        return instrument[0] * record + instrument[1]

    history, observed = as_read(gauge[:HALF], of_gauge), as_read(truth[:HALF], of_target)
    p = wc.Predictor.fit(history, observed=observed, sensors=[(0, 0)], target=(90, 0), **STEP)
    tide = 0.3 if of_target[0] >= 1 else 0.0  # One that reads waves low may not read a tide so.
    later = as_read(gauge + tide, of_gauge), as_read(truth + tide, of_target)
    learned = error(p, as_read(gauge, of_gauge), as_read(truth, of_target))
    p = refitted(refitted(reloaded(p, tmp_path), later[0][300:]), later[0])
    assert error(p, *later) < learned + 0.03
    assert p.std[-1] / later[1].std() == pytest.approx(error(p, *later), abs=0.03)


def test_a_calibration_against_the_target_stays():
    records = measured(SEA, [(0, 0), (80, 0)], response=[R.pressure(z=-3), None])
    in_decibars, truth = 3 + records[0, 0] / 1e4, records[1, 1]
    place = {"sensors": [(0, 0)], "measures": R.pressure(z=-3), "target": (80, 0), **STEP}
    p = wc.Predictor.fit(in_decibars[:HALF], observed=truth[:HALF], **place)
    refitted(p, in_decibars[500:])
    assert p.sea.hm0 == pytest.approx(2, rel=0.1) and error(p, in_decibars, truth) < 0.06


@pytest.mark.parametrize("order", [1, 3])
def test_refits_in_the_same_sea_do_not_wear_down_what_was_learned(order):
    pressure = R.pressure(z=-4)
    records = measured(SEA, [(0, 0), (120, 0)], response=[pressure, None])
    readings, truth = records[0, 0], records[1, 1]
    place = {"sensors": [(0, 0)], "measures": pressure, "target": (120, 0), **STEP}
    p = wc.Predictor.fit(readings[:HALF], observed=truth[:HALF], order=order, **place)
    learned = error(p, readings, truth)
    for start in (400, 900, 1500):
        refitted(p, readings[start:])
    assert error(p, readings, truth) < 1.05 * learned
    assert p.std[-1] / truth.std() == pytest.approx(learned, rel=0.25)
    assert refitted(p, 0.5 * readings).sea.hm0 == pytest.approx(2 * truth[:HALF].std(), rel=0.03)


def test_learned_weights_follow_a_sea_that_changes_by_small_steps():
    def gauge_in(tp):
        return measured(wc.spectra.jonswap(hs=2, tp=tp).band(high=2.5 / tp), [(0, 0)])[0]

    place = {"sensors": [(0, 0)], "target": (0, 0), **STEP}
    first = gauge_in(8)[:HALF]
    p = wc.Predictor.fit(first, observed=first, **place)
    for tp in np.linspace(8, 7.2, 12):
        gauge = gauge_in(tp)
        refitted(p, gauge)
    afresh = wc.Predictor.fit(gauge[:HALF], **place)
    assert error(p, gauge, gauge) < 1.15 * error(afresh, gauge, gauge)


@pytest.mark.parametrize(("tp", "most"), [(8.4, 0.05), (9.5, 0.2)])
def test_weights_that_beat_theory_are_held_in_another_sea_and_std_owns_to_the_change(tp, most):
    """The target reads upside down, as a range finder does, which theory cannot explain."""
    gauge, truth = measured(SEA, [(0, 0), (96, 0)])
    place = {"sensors": [(0, 0)], "target": (90, 0), **STEP}
    p = wc.Predictor.fit(gauge[:HALF], observed=-truth[:HALF], **place)
    later = wc.spectra.jonswap(hs=2, tp=tp).band(high=0.35)
    gauge, truth = measured(later, [(0, 0), (96, 0)], seed=2)
    met = error(refitted(p, gauge), gauge, -truth)
    assert met < most and met < 1.3 * p.std[-1] / truth.std()


def test_a_current_that_the_target_showed_stays():
    gauge, truth = measured(SEA, [(0, 0), (60, 0)], current=(0.8, 0))
    place = {"sensors": [(0, 0)], "target": (60, 0), **STEP}
    p = wc.Predictor.fit(gauge[:HALF], observed=truth[:HALF], **place)
    assert refitted(p, gauge).current == pytest.approx((0.8, 0), abs=0.05)


@pytest.mark.parametrize("gain", [1, 0.7])
def test_what_was_learned_does_no_harm_in_another_sea(gain):
    gauge, truth = measured(wc.spectra.jonswap(hs=1, tp=5.5).band(high=0.45), [(0, 0), (90, 0)])
    place = {"sensors": [(0, 0)], "target": (90, 0), **STEP}
    p = wc.Predictor.fit(gauge[:HALF], observed=gain * truth[:HALF], **place)
    gauge, truth = measured(wc.spectra.jonswap(hs=4, tp=13), [(0, 0), (90, 0)], seed=2)
    afresh = wc.Predictor.fit(gauge[:HALF], **place)
    assert error(refitted(p, gauge), gauge, gain * truth) < error(afresh, gauge, truth) + 0.06


def test_a_released_file_keeps_its_directions():
    p = wc.Predictor.load(Path(__file__).parents[1] / "stored/0.2.0/predictor-known_sea.npz")
    sea = p.sea
    setup = p.__getstate__()["settings"]["setup"]
    x, y, measures = zip(*setup["sensors"], strict=True)
    water = {"depth": float(setup["depth"]), "current": p.current, "dt": setup["dt"]}
    records = wc.synthesize(sea, duration=900, seed=1, x=x, y=y, response=list(measures), **water)
    p.refit(np.diagonal(records).T).result()
    assert p.sea.mean_direction == pytest.approx(sea.mean_direction, abs=3)


@pytest.mark.filterwarnings("ignore:.*a sample was dropped")
@pytest.mark.parametrize("last", [0.1, np.nan])
def test_once_a_refit_is_done_everything_describes_it(tmp_path, last):
    (gauge,) = measured(wc.spectra.jonswap(hs=3, tp=12), [(0, 0)])
    place = {"sensors": [(0, 0)], "target": (60, 0), **STEP | {"horizon": 20}}
    p = wc.Predictor(wc.spectra.jonswap(hs=1, tp=7), **place)
    afresh = wc.Predictor.fit(gauge[:HALF], **place)
    for each in (p, afresh):
        each.reset(gauge[:500])
        each.update(last)
    p.refit(2 * gauge).result(), p.refit(gauge[:HALF]).result()
    for each in (p, reloaded(p, tmp_path)):
        assert (each.sea.hm0, each.noise) == pytest.approx((afresh.sea.hm0, afresh.noise))
        assert (
            each.std == pytest.approx(afresh.std) and each.useful_horizon == afresh.useful_horizon
        )
        assert each.export()[0] == pytest.approx(afresh.export()[0], abs=1e-6)
        each.reset()
        steps = np.transpose([each.update(sample) for sample in gauge[:30]])
        assert steps == pytest.approx(afresh.run(gauge[:30]), abs=1e-6)
        assert steps == pytest.approx(each.run(gauge[:30]), abs=1e-9)


def test_the_last_refit_that_was_asked_for_stays():
    (gauge,) = measured(SEA, [(0, 0)])
    p = wc.Predictor(SEA, sensors=[(0, 0)], target=(60, 0), **STEP)
    futures = [p.refit(np.tile(gauge, 30)), p.refit(0.5 * gauge[:400])]
    for future in futures:
        future.result()
    assert p.sea.hm0 == pytest.approx(1, rel=0.2)


def test_a_wild_reading_in_a_history_is_missing():
    gauge, truth = measured(SEA, [(0, 0), (60, 0)])
    history = gauge[:HALF].copy()
    history[700] = 9999
    with pytest.warns(wc.WaveWarning) as caught:
        p = wc.Predictor.fit(history, sensors=[(0, 0)], target=(60, 0), **STEP)
    assert "such as 9999" in str(caught[0].message) and error(p, gauge, truth) < 0.08


@pytest.mark.parametrize(("hs", "distance"), [(3, 160), (1.5, 60), (2, 300)])
def test_order_3_in_a_linear_sea_owns_to_its_error(hs, distance):
    sensors = [(0, 0), (10, 0), (25, 0)]
    sea = wc.spectra.jonswap(hs=hs, tp=8).band(high=0.4)
    *gauges, truth = measured(sea, [*sensors, (distance, 0)])
    gauges = np.array(gauges)
    p = wc.Predictor.fit(gauges[:, :HALF], sensors=sensors, target=(distance, 0), order=3, **STEP)
    assert p.std[-1] / truth.std() == pytest.approx(error(p, gauges, truth), rel=0.35)


@pytest.mark.parametrize("dt", [1.0, 0.4])
def test_a_record_with_nothing_outside_its_band_is_fitted(dt):
    for seed in range(6):
        gauge = wc.synthesize(SEA.band(high=0.3), duration=3600, dt=dt, seed=seed)[:1200]
        p = wc.Predictor.fit(gauge, sensors=[(0, 0)], target=(60, 0), **STEP | {"dt": dt})
        assert p.sea.hm0 == pytest.approx(4 * gauge.std(), rel=0.03)
