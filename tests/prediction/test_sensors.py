import numpy as np
import pytest

import wavecore as wc
from wavecore.prediction import backtest, score

R, S = wc.responses, wc.spectra
SEA = S.jonswap(hs=2, tp=8).band(high=0.35)
LINE = [(0, 0), (17, 0), (45, 0)]
pytestmark = pytest.mark.heavy


def read(sea, places, measures=None, noise=0.02, seed=1, **water):
    """Each sensor's record, and then the elevation at the last place."""
    measures = [*(measures or [None] * (len(places) - 1)), None]
    x, y = np.transpose(places)
    made = wc.synthesize(
        sea, duration=6000, dt=0.5, seed=seed, x=x, y=y, response=measures, **water
    )
    clean = made[np.arange(len(places)), np.arange(len(places))]
    errors = np.random.default_rng(seed).normal(size=clean[:-1].shape)
    return clean[:-1] + np.reshape(noise, (-1, 1)) * clean[:-1].std(axis=1)[
        :, None
    ] * errors, clean[-1]


def honest(row, below):
    return row["error"] < below and 1 / 1.4 < row["expected"] / row["error"] < 1.4


def test_each_sensor_has_its_own_measure_and_noise():
    measures, noise = [R.pressure(z=-6), R.velocity("x", z=-2), R.slope()], [0.01, 0.3, 0.1]
    records, truth = read(SEA, [*LINE, (120, 0)], measures, noise, depth=20)
    place = {"dt": 0.5, "sensors": LINE, "target": (120, 0), "horizon": 8, "depth": 20}
    p = wc.Predictor(SEA, measures=measures, noise=noise, **place)
    met = np.std(p.run(records)[-1, 1000:-16] - truth[1016:])
    assert met == pytest.approx(p.std[-1], rel=0.1) and met < 0.1 * truth.std()
    assert backtest(records, truth, measures=measures, **place)["error"].iloc[-1] < 0.15
    with pytest.raises(ValueError, match="measures has 2 entries for 3"):
        wc.Predictor(SEA, measures=measures[:2], **place)


def test_a_pressure_gauge_alone_gives_the_surface():
    records, truth = read(SEA, [(0, 0), (60, 0)], [R.pressure(z=-8)], 0.005, depth=15)
    place = {"dt": 0.5, "sensors": [(0, 0)], "target": (60, 0), "horizon": 4, "depth": 15}
    p = wc.Predictor.fit(records[0] + 8e4, measures=R.pressure(z=-8), **place)
    assert p.sea.hm0 == pytest.approx(2, rel=0.05)
    assert score(p.run(records + 8e4)[-1, 500:-8], truth[508:]).error < 0.15


@pytest.mark.parametrize("rho", [1025, 13_500])
def test_a_tide_on_a_pressure_sensor_is_a_rise_of_the_surface(rho):
    pressure = R.pressure(z=-8, rho=rho)
    records, _ = read(SEA, [(0, 0), (60, 0)], [pressure], 0.005, depth=15)
    place = {"dt": 0.5, "sensors": [(0, 0)], "target": (60, 0), "horizon": 4, "depth": 15}
    p = wc.Predictor.fit(records, measures=pressure, **place)
    rise = 0.5
    later = records[:, :1000]
    followed = p.run(later + rho * 9.80665 * rise)[:, -1] - p.run(later)[:, -1]
    assert followed == pytest.approx(rise, rel=0.05)


@pytest.mark.parametrize("direction", [40, -130])
def test_one_buoy_shows_direction_and_spread(direction):
    sea, angle = SEA.spread(S.mitsuyasu_spreading(40), direction=direction), np.radians(direction)
    measures, target = (
        [None, R.velocity("x"), R.velocity("y")],
        (60 * np.cos(angle), 60 * np.sin(angle)),
    )
    records, truth = read(sea, [(0, 0)] * 3 + [target], measures)
    place = {"dt": 0.5, "sensors": [(0, 0)] * 3, "target": target, "horizon": 3}
    table = backtest(records, truth, measures=measures, **place)
    best = wc.Predictor(sea, measures=measures, noise=0.02, **place).std[-1] / 0.5
    assert table.attrs["direction"] == pytest.approx(direction, abs=5)
    assert honest(table.iloc[-1], 1.15 * best)


@pytest.mark.parametrize("speed", [1.0, -0.7])
def test_a_current_is_given_or_found(speed):
    records, truth = read(SEA, [*LINE, (200, 0)], current=(speed, 0))
    place = {"dt": 0.5, "sensors": LINE, "target": (200, 0), "horizon": 5}
    found = backtest(records, truth, **place)
    assert found.attrs["current"] == pytest.approx([speed, 0], abs=0.03)
    assert found["error"].iloc[-1] < 0.05 and found["expected"].iloc[-1] < 0.07
    one = backtest(records[0], truth, current=(speed, 0), **place | {"sensors": LINE[:1]})
    assert one["error"].iloc[-1] < 0.1
    known = wc.Predictor(SEA, current=(speed, 0), noise=0.02, **place)
    assert np.std(known.run(records)[-1, 900:-10] - truth[910:]) == pytest.approx(
        known.std[-1], 0.15
    )


@pytest.mark.parametrize(
    ("second", "places"),
    [
        (S.jonswap(hs=1, tp=8).spread(direction=180), LINE),
        (S.jonswap(hs=1.5, tp=14).spread(direction=-70), [(0, 0), (30, 10), (5, -35)]),
    ],
)
def test_a_second_system_is_found(second, places):
    second, everywhere = second.band(high=0.35), [*places, (80, 0)]
    records, truth = (
        a + b for a, b in zip(read(SEA, everywhere), read(second, everywhere, seed=2), strict=True)
    )
    place = {"dt": 0.5, "sensors": places, "target": (80, 0), "horizon": 2}
    best = wc.Predictor(SEA + second, noise=0.02, **place).std[-1] / truth.std()
    assert honest(backtest(records, truth, **place).iloc[-1], 1.3 * best + 0.04)


def test_an_echo_from_a_wall_is_forecast_from_the_waves_that_made_it():
    places = np.array([*LINE, (120, 0)])
    going, coming = read(SEA, places), read(SEA, [600, 0] - places, noise=0)
    records, truth = (a + 0.5 * b for a, b in zip(going, coming, strict=True))
    table = backtest(records, truth, dt=0.5, sensors=LINE, target=(120, 0), horizon=8)
    assert table["error"].iloc[-1] < 0.15


def test_several_targets_and_responses_share_one_history():
    records, _ = read(SEA, [*LINE[:2], (0, 0)])
    place = {"dt": 0.5, "sensors": LINE[:2], "horizon": 3, "memory": 40}
    targets, responses = [(90, 0), (120, 0), (60, 0)], [None, R.pressure(z=-3)]
    for sensors in (1, 2):
        given = place | {"sensors": LINE[:sensors]}
        all_ = wc.Predictor(SEA, target=targets, response=responses, **given)
        one = wc.Predictor(SEA, target=targets[1], response=responses[1], **given)
        got = all_.run(records[:sensors, :200])
        assert got.shape == (2, 3, 7, 200) and all_.std[1, 1] == pytest.approx(one.std, rel=1e-3)
        assert got[1, 1] == pytest.approx(one.run(records[:sensors, :200]), abs=1)
    truth = wc.synthesize(SEA, duration=6000, dt=0.5, seed=1, x=[90, 120, 60])
    learned = wc.Predictor.fit(records, target=targets, observed=2 + 0.8 * truth, **place)
    assert learned.run(records)[:, 0, 200:] == pytest.approx(2 + 0.8 * truth[:, 200:], abs=0.2)


def test_swift_buoys_with_their_velocities(data):
    motions = np.loadtxt(data / "arrays/swift_motions.csv", delimiter=",", skiprows=1)
    buoys, places = motions.T[1:].reshape(4, 4, -1), [(72.2, 178.5), (15.4, 86.3), (102.1, 60.7)]
    given = {"dt": 0.2, "target": (240.2, 7.6), "horizon": 5, "depth": 95, "observed": buoys[3, 0]}
    measures = [None, *(R.velocity(axis) for axis in "xyz")]
    one = backtest(buoys[2], sensors=places[2:] * 4, measures=measures, **given)
    three = backtest(
        buoys[:3].reshape(12, -1), sensors=np.repeat(places, 4, 0), measures=measures * 3, **given
    )
    assert honest(one.iloc[-1], 0.6) and honest(three.iloc[-1], 0.55)
