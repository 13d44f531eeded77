"""Whole predictors, drawn at random: each is refused with a reason, or keeps these laws."""

import functools
import math
import pickle
from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import example, given, reject
from hypothesis import strategies as st

import wavecore as wc
from tests.laws import examples, refused

R = wc.responses
pytestmark = [pytest.mark.heavy, pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")]

TP = 8.0  # s, at full scale
PERIODS = 150  # in each third of the records: to fit on, to refit on, and to score
NOISE = 0.02

# What each sensor reads and where, in m at full scale, along the waves and across them.
ARRAYS = {
    "gauge": [("elevation", 0, 0)],
    "pressure": [("pressure", 0, 0)],
    "current meter": [("along", 0, 0)],
    "gauge and pressure": [("elevation", 0, 0), ("pressure", 0, 0)],
    "two velocities": [("along", 0, 0), ("across", 0, 0)],
    "buoy": [("elevation", 0, 0), ("along", 0, 0), ("across", 0, 0)],
    "line": [("elevation", -22, 0), ("elevation", 0, 0)],
    "oblique line": [("elevation", -15, -15), ("elevation", 0, 0)],
    "triangle": [("elevation", -20, -9), ("elevation", -14, 13), ("elevation", 0, 0)],
}
# The power of the length scale with which each quantity grows, by Froude's law.
POWERS = {"elevation": 1, "pressure": 1, "along": 0.5, "across": 0.5, "heave": 1}


@dataclass(frozen=True)
class Case:
    scale: float
    heading: float
    hs: float
    spread: float | None
    has_swell: bool
    depth: float
    current: float
    array: str
    targets: tuple[tuple[float, float], ...]
    responses: tuple[str, ...]
    samples_per_period: int
    order: int
    source: str
    gives_direction: bool
    seed: int

    @property
    def dt(self):
        return TP * math.sqrt(self.scale) / self.samples_per_period

    @property
    def third(self):
        return PERIODS * self.samples_per_period

    @property
    def is_long_crested(self):
        return self.spread is None and not self.has_swell

    def sea(self):
        tp = TP * math.sqrt(self.scale)
        law = None if self.spread is None else wc.spectra.cos2s(self.spread)
        sea = wc.spectra.jonswap(hs=self.hs * self.scale, tp=tp).spread(law, direction=self.heading)
        if self.has_swell:
            swell = wc.spectra.jonswap(hs=0.6 * self.hs * self.scale, tp=1.6 * tp)
            sea += swell.spread(law, direction=self.heading + 70)
        return sea.band(high=2.5 / tp)

    def place(self, along, across):
        turned = complex(along, across) * np.exp(1j * math.radians(self.heading))
        return turned.real, turned.imag

    def places(self, places):
        return [self.place(along * self.scale, across * self.scale) for along, across in places]

    def response(self, name):
        if name == "elevation":
            return R.elevation()
        if name == "pressure":
            return R.pressure(z=-4 * self.scale)
        if name == "heave":
            frequency = np.linspace(0, 12, 241)
            gain = 1 / (1 - (frequency / 1.2) ** 2 + 0.5j * frequency)
            return R.transfer(gain, frequency=frequency / (TP * math.sqrt(self.scale)))
        x, y = self.place(1, 0) if name == "along" else self.place(0, 1)
        return x * R.velocity("x", z=-self.scale) + y * R.velocity("y", z=-self.scale)

    def water(self):
        current = self.place(self.current * math.sqrt(self.scale), 0)
        return {"depth": self.depth * self.scale, "current": current}

    def keywords(self):
        sensors = ARRAYS[self.array]
        return self.water() | {
            "dt": self.dt,
            "sensors": self.places(place for _, *place in sensors),
            "measures": [self.response(name) for name, *_ in sensors],
            "target": self.places(self.targets),
            "response": [self.response(name) for name in self.responses],
            "horizon": self.dt * (self.samples_per_period // 2),
            "order": self.order,
        }

    def records(self):
        """The sensors' noisy readings, and the truth as (responses, targets, samples)."""
        keywords = self.keywords()
        sensors = len(keywords["sensors"])
        x, y = np.transpose(keywords["sensors"] + keywords["target"])
        everything = wc.synthesize(
            self.sea(),
            duration=3 * self.third * self.dt,
            dt=self.dt,
            seed=self.seed,
            x=x,
            y=y,
            response=keywords["measures"] + keywords["response"],
            **self.water(),
        )
        clean = np.array([everything[i, i] for i in range(sensors)])
        stds = clean.std(axis=1)
        if ARRAYS[self.array][-1][0] == "across":
            stds[-1] = max(stds[-1], 0.1 * stds[-2])  # It has its noise though it feels no wave.
        noise = np.random.default_rng(self.seed).normal(size=clean.shape)
        return clean + NOISE * stds[:, None] * noise, everything[sensors:, sensors:]

    def predictor(self, readings, truth):
        keywords = self.keywords() | {"memory": 12 * self.samples_per_period * self.dt}
        if self.source == "known":
            return wc.Predictor(self.sea(), noise=NOISE, **keywords)
        # Only an array with an area, or a buoy, can find the direction for itself.
        if self.gives_direction or self.array not in ("triangle", "buoy"):
            keywords["direction"] = self.heading
        if self.source == "observed":
            keywords["observed"] = truth[..., : self.third]
        return wc.Predictor.fit(readings[:, : self.third], **keywords)


@st.composite
def cases(draw):
    def one_of(*values):
        return draw(st.sampled_from(values))

    order = one_of(1, 1, 1, 3)
    # Order 3 refuses other seas, which would waste most of its draws.
    is_plain = order == 3 and one_of(True, True, True, False)
    places = st.tuples(st.sampled_from([70, 30, 0, 120]), st.sampled_from([0, 12, -25]))
    responses = st.sampled_from(["elevation", "along", "pressure", "heave"])
    return Case(
        scale=one_of(1.0, 1 / 64, 1 / 400, 3.0),
        heading=one_of(60.0, 0.0, 180.0, -97.0, 270.0, 13.0),
        hs=one_of(1.5, 0.3, 3.0),
        spread=None if is_plain else one_of(None, None, 40, 8),
        has_swell=False if is_plain else one_of(False, False, True),
        depth=one_of(math.inf, 60.0, 18.0),
        current=one_of(0.0, 0.0, 0.6, -0.3),
        array=one_of(*ARRAYS),
        targets=tuple(draw(st.lists(places, min_size=1, max_size=2, unique=True))),
        responses=tuple(draw(st.lists(responses, min_size=1, max_size=2, unique=True))),
        samples_per_period=one_of(8, 11, 20),
        order=order,
        source=one_of("known", "fitted", "observed"),
        gives_direction=draw(st.booleans()),
        seed=draw(st.integers(0, 99)),
    )


ACROSS_READS_ONLY_NOISE = Case(
    scale=1 / 64,
    heading=60.0,
    hs=1.5,
    spread=None,
    has_swell=False,
    depth=math.inf,
    current=0.0,
    array="two velocities",
    targets=((0, 0),),
    responses=("elevation",),
    samples_per_period=20,
    order=1,
    source="observed",
    gives_direction=False,
    seed=0,
)


def unless_refused(law):
    @functools.wraps(law)
    def test(**drawn):
        try:
            law(**drawn)
        except (ValueError, TypeError) as error:
            if not refused(error):
                raise
            reject()

    return test


def rms(values):
    return np.sqrt(np.mean(values**2, axis=-1))


def error_at_horizon(case, predictor, readings, truth):
    """Over the last third of the records, as (responses, targets)."""
    ahead = predictor.lead.size - 1
    warm_up = round(predictor.memory / case.dt)
    first = 2 * case.third
    forecasts = predictor.run(readings[:, first - warm_up : -ahead])[..., -1, warm_up:]
    return rms(forecasts - truth[..., first + ahead :])


def assert_alike(case, one, other, readings, truth, sensor_factors=1.0, target_factors=1.0):
    """A fit stops short of its optimum, so two of them differ by a part of their own error."""
    stretch = readings[:, -30 * case.samples_per_period :]
    factors = np.reshape(target_factors, (-1, 1, 1))
    forecasts = other.run(stretch * np.reshape(sensor_factors, (-1, 1))) / factors[..., None]
    allowed = 1e-3 * truth.std(axis=-1)[..., None]
    if case.source != "known":
        allowed = 10 * allowed + 0.5 * one.std
    assert (rms(forecasts - one.run(stretch)) <= allowed).all()
    assert (np.abs(other.std / factors - one.std) <= allowed).all()


@examples(8)
@given(case=cases(), turn=st.sampled_from([90.0, 37.0, 180.0, -141.0]))
@unless_refused
def test_turning_the_sea_and_the_places_together_changes_nothing(case, turn):
    readings, truth = case.records()
    turned = replace(case, heading=case.heading + turn)
    one, other = (each.predictor(readings, truth) for each in (case, turned))
    assert_alike(case, one, other, readings, truth)


@examples(8)
@example(
    case=replace(ACROSS_READS_ONLY_NOISE, scale=1.0, samples_per_period=8, source="fitted", seed=1),
    ratio=1 / 16,
)
@given(case=cases(), ratio=st.sampled_from([1 / 16, 4.0]))
@unless_refused
def test_froude_scaling_scales_the_forecast(case, ratio):
    readings, truth = case.records()
    of_sensors = np.array([ratio ** POWERS[name] for name, *_ in ARRAYS[case.array]])
    of_targets = np.array([ratio ** POWERS[name] for name in case.responses])
    scaled = replace(case, scale=case.scale * ratio)
    one = case.predictor(readings, truth)
    other = scaled.predictor(readings * of_sensors[:, None], truth * of_targets[:, None, None])
    assert other.memory == pytest.approx(one.memory * math.sqrt(ratio), rel=0.1)
    assert_alike(case, one, other, readings, truth, of_sensors, of_targets)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("predictors")


@examples(8)
@given(case=cases(), refits=st.booleans(), steps=st.sampled_from([0, 3, 40]), drops=st.booleans())
@unless_refused
def test_what_is_stored_goes_on_the_same(folder, case, refits, steps, drops):
    readings, truth = case.records()
    original = case.predictor(readings, truth)
    stream = readings[:, case.third :].T.copy()
    if drops:
        stream[1, 0] = np.nan
    original.reset(readings[:, : case.third])
    if refits:
        original.refit(readings[:, case.third : 2 * case.third]).result()
    for sample in stream[:steps]:
        original.update(sample)

    try:
        original.save(folder / "p.npz")
        copies = [wc.Predictor.load(folder / "p.npz"), pickle.loads(pickle.dumps(original))]
    except (ValueError, TypeError) as error:
        pytest.fail(f"whatever can be built must be stored: {error}")
    rounding = 1e-5 * truth.std(axis=-1)[..., None]
    for sample in stream[steps : steps + 50]:
        std = original.std
        forecast = original.update(sample)
        for copy in copies:
            assert (np.abs(copy.std - std) <= rounding).all()
            assert (np.abs(copy.update(sample) - forecast) <= rounding).all()
    if case.order == 1:
        weights, offset = copies[0].export()
        latest = readings[:, -weights.shape[-1] :]
        exported = np.tensordot(weights, latest[:, ::-1], 2) + offset
        assert (np.abs(exported - original.run(latest)[..., -1]) <= rounding).all()


@examples(12)
@example(case=ACROSS_READS_ONLY_NOISE, is_loaded=False)
@given(case=cases(), is_loaded=st.booleans())
@unless_refused
def test_a_refit_on_more_of_the_same_sea_is_no_worse(folder, case, is_loaded):
    readings, truth = case.records()
    predictor = case.predictor(readings, truth)
    before = error_at_horizon(case, predictor, readings, truth)
    if is_loaded:
        predictor.save(folder / "p.npz")
        predictor = wc.Predictor.load(folder / "p.npz")
    failure = predictor.refit(readings[:, : 2 * case.third]).exception()
    if "order 3 cannot be used, as the depth" in str(failure):
        reject()  # A sea at order 3's limit of kh may be estimated on either side of it.
    assert failure is None
    after = error_at_horizon(case, predictor, readings, truth)
    # A fit gives up a little, to be robust in real water, that a known spectrum need not.
    assert (after <= 1.2 * before + 0.06 * truth.std(axis=-1)).all()


@examples(12)
@given(case=cases())
@unless_refused
def test_std_is_near_the_error_met(case):
    has_places = case.array in ("line", "oblique line", "triangle")
    sees_the_sea = case.array == "triangle" or case.is_long_crested
    if case.source == "fitted" and not sees_the_sea:
        reject()  # The manual says that `std` is then too small.
    sees_linearity = case.source == "observed" or (case.source == "fitted" and has_places)
    if case.order == 3 and not sees_linearity:
        reject()  # These seas are linear, and nothing could tell the predictor so.
    readings, truth = case.records()
    predictor = case.predictor(readings, truth)
    error = error_at_horizon(case, predictor, readings, truth)
    std = predictor.std[..., -1]
    slack = 0.02 * truth.std(axis=-1)
    assert (error <= 1.6 * std + slack).all()
    if case.source != "fitted":  # A fit allows for real water, and so expects more error.
        assert (std <= 1.6 * error + slack).all()
