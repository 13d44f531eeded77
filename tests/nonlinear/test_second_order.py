import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal, stats

import wavecore as wc
from tests import oracles
from wavecore.nonlinear import _pair_harmonics
from wavecore.responses._bound_waves import BoundWaveGains
from wavecore.synthesis import _request

R, S = wc.responses, wc.spectra
heavy = pytest.mark.heavy
undoubted = pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")


def quantities(z):
    """Every response that has a second order, by the oracle's names."""
    named = {"eta": None, "sx": R.slope("x"), "sy": R.slope("y"), "p": R.pressure(z=z)}
    named |= {name: R.velocity(axis, z=z) for name, axis in zip("uvw", "xyz", strict=True)}
    return named | {f"a{axis}": R.acceleration(axis, z=z) for axis in "xyz"}


def double_sum(field, cutoff, *place, **more):
    waves = field.frequency, field.amplitude, field.phase, field.direction
    interacting = (each[field.frequency <= cutoff] for each in waves)
    return oracles.second_order(*interacting, field.depth, *place, current=field.current, **more)


def usual_cutoff(sea):
    return math.sqrt(2 * oracles.G / sea.hm0) / math.tau


def test_stokes_wave():
    wave, t = wc.WaveField(frequency=0.1, amplitude=1.5, depth=20), np.linspace(0, 10, 9)
    bound = wave.elevation(t, order=2) - wave.elevation(t)
    assert_allclose(bound, 0.0663192225 * 1.5**2 * np.cos(0.4 * np.pi * t), atol=1e-9)


def test_a_wave_that_is_listed_twice_is_one_wave():
    half, whole = (wc.WaveField(frequency=0.1, amplitude=a, depth=20) for a in (0.5, 1))
    responses = list(quantities(-3).values())
    assert_allclose(
        (half + half).response(responses, 1.0, order=2), whole.response(responses, 1.0, order=2)
    )


@undoubted
@given(
    st.integers(0, 99), st.sampled_from([8, 40, math.inf]), st.sampled_from([(0, 0), (0.6, -0.3)])
)
def test_arbitrary_waves_against_the_double_sum(seed, depth, current):
    f, a, phase, direction = (
        np.random.default_rng(seed).uniform([0.05, 0, 0, 0], [0.3, 0.4, 7, 360], (6, 4)).T
    )
    field = wc.WaveField(
        frequency=f, amplitude=a, phase=phase, direction=direction, depth=depth, current=current
    )
    named, place = quantities(-2.5), (13.0, 20.0, -7.0)
    bound = field.response(list(named.values()), *place, order=2, cutoff=math.inf)
    bound -= field.response(list(named.values()), *place)
    expected = double_sum(field, math.inf, *place, -2.5)
    assert bound == pytest.approx([expected[name] for name in named], rel=1e-8, abs=1e-11)


@heavy
@undoubted
@pytest.mark.parametrize("law", [None, S.cos2s(4)])
@pytest.mark.parametrize(
    ("depth", "current", "dt"),
    [(25, (0, 0), 0.5), (25, (0, 0), 1), (math.inf, (0, 0), 0.5), (60, (-1.5, 0), 0.5)],
)
def test_records_against_the_double_sum(sea, law, depth, current, dt):
    record = {"duration": 1000, "dt": dt, "seed": 1, "depth": depth, "current": current}
    record |= {"sea": sea.spread(law, direction=25), "amplitudes": "rayleigh"}
    named, field = quantities(-2), wc.WaveField.from_spectrum(**record)
    channels = {"response": list(named.values()), "x": [0, 20], "y": 5}
    linear, total = (wc.synthesize(order=order, **channels, **record) for order in (1, 2))
    expected = double_sum(field, usual_cutoff(sea), 77.0, 20, 5, -2, top=0.4999 / dt)
    error = (total - linear)[:, 1, round(77 / dt)] - [expected[name] for name in named]
    # The oracle's |u|² holds its terms past Nyquist, which a record leaves out.
    allowed = np.where(np.array(list(named)) == "p", 1e-3, 1e-5) if dt == 1 else 1e-5
    assert (np.abs(error) < allowed * linear[:, 1].std(axis=-1)).all()
    surface = wc.synthesize(order=2, x=20, y=5, **record)
    assert_allclose(surface, total[0, 1], atol=1e-9)


@heavy
@undoubted
@pytest.mark.parametrize("depth", [8, 15, 50, 200, 3000, math.inf])
@pytest.mark.parametrize(
    ("make", "cutoff"),
    [
        (lambda: S.jonswap(hs=1, tp=12, gamma=7), None),
        (lambda: S.jonswap(hs=6, tp=8), None),
        (lambda: S.bretschneider(hs=4, tp=10), 0.8),
        (lambda: S.torsethaugen(hs=3, tp=16), None),
        (lambda: wc.Spectrum.from_table([0.04, 0.07, 0.1, 0.2, 0.4], [0.1, 9, 2, 3, 0.1]), None),
    ],
)
def test_the_low_rank_stays_within_its_tolerance(monkeypatch, make, cutoff, depth):
    responses = [None, R.slope(), R.velocity(z=-1), R.acceleration("z", z=-3), R.pressure(z=-2)]
    record = {"duration": 1800, "dt": 0.25, "seed": 1, "depth": depth, "amplitudes": "rayleigh"}
    record |= {"response": responses, "realizations": 2}
    linear, second = wc.synthesize(make(), **record), {"order": 2, "cutoff": cutoff}
    monkeypatch.setattr(_request, "pair_harmonics", _request.pair_harmonics.__wrapped__)
    with monkeypatch.context() as patched:
        patched.setattr(BoundWaveGains, "of_harmonics", None)
        fast = wc.synthesize(make(), **second, **record)
    monkeypatch.setattr(_pair_harmonics, "_FEWEST_FOR_LOW_RANK", math.inf)
    error = np.abs(fast - wc.synthesize(make(), **second, **record)).max(axis=-1)
    assert error.any() and (error < 1e-5 * linear.std(axis=-1)).all()


@heavy
def test_a_field_and_a_study_have_the_record_s_waves(sea):
    record = {"duration": 900, "dt": 0.25, "seed": 1, "depth": 40, "amplitudes": "rayleigh"}
    load = 3 * R.velocity(z=-2) - R.acceleration(z=-5)
    both = wc.synthesize(sea, order=2, response=[None, load], **record)
    field = wc.WaveField.from_spectrum(sea, **record)
    assert_allclose(field.response([None, load], np.arange(3600) / 4, order=2), both, atol=2e-5)
    table = wc.monte_carlo(sea, order=2, realizations=4, workers=2, **record)
    assert table["max_crest"][0] == pytest.approx(both[0].max()) and table.attrs["order"] == 2
    assert abs(both[0].mean()) < 1e-12


@heavy
def test_long_crests_follow_forristall():
    sea = S.jonswap(hs=12, tp=13.2)
    record = {"duration": 1800, "dt": 0.25, "depth": 70, "order": 2}
    crests = wc.monte_carlo(sea, realizations=1500, seed=1, amplitudes="rayleigh", **record)[
        "max_crest"
    ]
    level = np.linspace(9, 18, 500)
    chance = wc.crest_exceedance(sea, level, **record)
    expected = np.interp([-0.5, -0.1], -chance, level)
    assert crests.quantile([0.5, 0.9]).tolist() == pytest.approx(expected, rel=0.025)


@heavy
@undoubted
@pytest.mark.parametrize(
    ("name", "depth"),
    [("arrays/marin_basin.csv", 3.6), ("arrays/flume_117.csv", 1.1), ("records/sea.dat", math.inf)],
)
def test_second_order_comes_nearer_to_measured_crests(data, name, depth):
    record = wc.io.read_record(data / name)
    eta, dt = np.atleast_2d(record.elevation)[0], record.dt

    def shape(eta):
        crests = np.sort(wc.wave_statistics(eta - eta.mean(), dt=dt).crest)
        return np.array([crests[-(crests.size // 10) :].mean() / eta.std(), stats.skew(eta)])

    made = {"duration": eta.size * dt, "dt": dt, "depth": depth, "seed": 1, "realizations": 40}
    sea = wc.Spectrum.from_record(eta, dt=dt)
    linear, second = (
        np.mean([shape(each) for each in wc.synthesize(sea, order=order, **made)], axis=0)
        for order in (1, 2)
    )
    closed = (second - linear) / (shape(eta) - linear)
    assert ((closed > 0.35) & (closed < 1.1)).all()


@pytest.mark.parametrize(("law", "crest"), [(None, 12.706), (S.cos2s(10), 12.558)])
def test_forristall_s_one_in_a_thousand(law, crest):
    sea = S.jonswap(hs=12, tp=11 / S.jonswap(hs=1, tp=1).tm01).spread(law)
    chance = wc.crest_exceedance(sea, crest, duration=sea.tm02, order=2, depth=70, g=9.81)
    assert -math.log1p(-chance) == pytest.approx(1e-3, rel=2e-3)


@pytest.fixture(scope="module")
def flows(sea):
    given = {"dt": 0.5, "seed": 1, "depth": 25, "x": [0, 30], "response": [None, R.pressure(z=-3)]}
    return wc.stream(sea, **given), wc.stream(sea, order=2, **given)


class TestStream:
    @heavy
    @settings(max_examples=10)
    @given(st.integers(0, 2**50), st.integers(1, 20_000))
    def test_any_cutting_gives_the_same_samples(self, flows, start, cut):
        flow = pickle.loads(pickle.dumps(flows[1]))
        pieces = [flow.read(start, cut), flow.read(start + cut, 500)]
        assert_allclose(np.concatenate(pieces, axis=-1), flows[1].read(start, cut + 500), atol=1e-8)

    @heavy
    def test_against_the_pairs_of_its_own_linear_waves(self, sea, flows):
        """The stretch crosses a seam. A field lacks the stretch's own mean set-down."""
        linear, total = (flow.read(8_000, 8192) for flow in flows)
        field = wc.WaveField.from_record(
            linear[0, 1] * signal.windows.tukey(8192, 0.3), dt=0.5, depth=25
        )
        t, responses = np.arange(8192) / 2, [None, R.pressure(z=-3)]
        bound = field.response(responses, t, order=2, cutoff=usual_cutoff(sea)) - field.response(
            responses, t
        )
        error = ((total - linear)[:, 1] - bound)[:, 2500:-2500]
        assert (error.std(axis=-1) < 1e-3 * linear[:, 1].std(axis=-1)).all()

    @heavy
    def test_mean_and_skewness(self, sea, flows):
        record = wc.synthesize(
            sea, duration=3e5, dt=0.5, seed=1, depth=25, order=2, response=[None, R.pressure(z=-3)]
        )
        flow = flows[1].read(0, 2**21)[:, 0]
        assert abs(flow[0].mean()) < 1e-3 and flow[1].mean() == pytest.approx(
            record[1].mean(), abs=8
        )
        assert stats.skew(flow[0]) == pytest.approx(stats.skew(record[0]), rel=0.08)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda sea, **r: wc.synthesize(sea, order=3, **r), "order must be at most 2, got 3"),
        (lambda sea, **r: wc.synthesize(sea, cutoff=0.3, **r), "only at order 2"),
        (
            lambda sea, **r: wc.synthesize(sea, order=2, response=np.tanh, **r),
            "not known for 'response'",
        ),
        (lambda sea, **r: wc.synthesize(sea, order=2, response=1j * R.slope(), **r), "not known"),
        (
            lambda sea, **r: wc.monte_carlo(
                sea, order=2, response=R.slope() * R.slope(), realizations=1, **r
            ),
            "not known",
        ),
        (lambda sea, **r: wc.stream(sea.spread(S.cos2s(3)), order=2, dt=1), "must be long-crested"),
        (
            lambda sea, **r: wc.stream(wc.SpectrumSeries([0, 9], [sea] * 2), order=2, dt=1),
            "must be steady",
        ),
    ],
)
def test_what_is_not_supported(sea, call, message):
    with pytest.raises(ValueError, match=message):
        call(sea, duration=100, dt=0.5)


@pytest.mark.parametrize(
    ("tp", "depth", "message"),
    [(14, 12, "Ursell number .* is (4|5).* .over 26"), (5.5, 500, "too steep")],
)
def test_where_the_theory_fails(tp, depth, message):
    sea, record = S.jonswap(hs=4, tp=tp), {"duration": 100, "dt": 0.25, "depth": depth}
    for make in (
        lambda: wc.synthesize(sea, order=2, **record),
        lambda: wc.WaveField.from_spectrum(sea, **record).elevation(0, order=2),
        lambda: wc.stream(sea, order=2, dt=0.25, depth=depth),
    ):
        with pytest.warns(wc.WaveWarning, match=message):
            make()


def test_a_cut_off_below_every_wave_leaves_the_sea_linear(sea):
    record = {"duration": 100, "dt": 0.5, "seed": 1}
    assert_allclose(
        wc.synthesize(sea, order=2, cutoff=0.01, **record), wc.synthesize(sea, **record), atol=1e-12
    )
    flows = (wc.stream(sea, dt=0.5, seed=1, **more) for more in ({}, {"order": 2, "cutoff": 0.01}))
    assert_allclose(*(flow.read(0, 50) for flow in flows))


def test_a_checkpoint_of_another_order_is_refused(sea, tmp_path):
    study = {"duration": 100, "dt": 0.5, "realizations": 2, "checkpoint": tmp_path / "a.jsonl"}
    table = wc.monte_carlo(sea, order=2, cutoff=math.inf, **study)
    assert wc.monte_carlo(sea, order=2, cutoff=math.inf, **study).equals(table)
    with pytest.raises(ValueError, match="order was 2"):
        wc.monte_carlo(sea, **study)
