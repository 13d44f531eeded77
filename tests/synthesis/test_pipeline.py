"""A new kind of response is one class, and then works at every entry point."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavecore as wc
from wavecore.responses._airy import Elevation, Velocity
from wavecore.responses._terms import LinearTerm, PairTerm, Sampler, SampleTerm

R = wc.responses
SEA = wc.spectra.jonswap(hs=3, tp=9).band(high=0.4)
SPREAD = SEA.spread(wc.spectra.cos2s(8), direction=20)
RECORD = {"duration": 120, "dt": 0.25, "seed": 3, "depth": 40}
PLACES = {"x": [0, 35], "y": [0, -10]}
TIMES = np.arange(480) * 0.25

pytestmark = pytest.mark.heavy


@dataclass(frozen=True)
class Rise(LinearTerm):
    """∂η/∂t"""

    def gain(self, waves):
        return 2j * np.pi * waves.frequency


@dataclass(frozen=True)
class SurfaceTimesRise(PairTerm):
    """η ∂η/∂t, which is half the rate of η²."""

    highest = np.inf

    def pair_gain(self, lower, upper, sign):
        return 0.5j * np.pi * (upper.frequency + sign * lower.frequency)


@dataclass(frozen=True)
class Square(PairTerm):
    """η², whose mean is not 0."""

    highest = np.inf

    def pair_gain(self, lower, upper, sign):
        return 0.5


@dataclass(frozen=True)
class Drag(SampleTerm):
    """u|u| at a level."""

    z: float

    def sampler(self, extent):
        def make(inputs):
            velocity = inputs.record(0)
            return velocity * np.abs(velocity)

        return Sampler([Velocity("x", self.z)], make)


@dataclass(frozen=True)
class RootOfSquare(SampleTerm):
    """|η|, from a pair term."""

    def sampler(self, extent):
        return Sampler([Square(), Elevation()], lambda inputs: np.abs(inputs.record(0)) ** 0.5)


def response(term):
    return R.Response(type(term).__name__, "", term)


KNOWN = [None, R.velocity("z"), R.velocity(z=-2)]
NEW = [
    response(Rise()),
    response(SurfaceTimesRise()),
    response(Drag(-2)),
    2 * response(Square()) - response(Drag(-2)) + 3 * R.elevation(),
]


def expected(known):
    surface, rise, velocity = known
    drag = velocity * np.abs(velocity)
    return np.array([rise, surface * rise, drag, 2 * surface**2 - drag + 3 * surface])


@pytest.mark.parametrize("sea", [SEA, SPREAD], ids=["long-crested", "short-crested"])
@pytest.mark.parametrize("chosen", [[0], [1], [2], [3], [0, 1, 2, 3]], ids=str)
def test_in_records_fields_and_studies(sea, chosen):
    wanted = expected(wc.synthesize(sea, response=KNOWN, **PLACES, **RECORD))[chosen]
    new = [NEW[each] for each in chosen]
    assert_allclose(wc.synthesize(sea, response=new, **PLACES, **RECORD), wanted, atol=1e-9)

    field = wc.WaveField.from_spectrum(sea, **RECORD)
    x, y = (np.c_[PLACES[axis]] for axis in "xy")
    assert_allclose(field.response(new, TIMES, x, y), wanted, atol=1e-8)

    table = wc.monte_carlo(sea, realizations=1, response=new, **PLACES, **RECORD)
    assert_allclose(table["hm0"], 4 * wanted.std(axis=-1).ravel())


def test_in_a_stream_and_its_pickle():
    # A stream's filter leaks a little past a sharp end, where no pairs are formed.
    frequency = np.linspace(0.05, 0.25, 41)
    sea = wc.Spectrum.from_table(frequency, 5 * np.hanning(41) ** 2)
    settings = {"dt": 0.5, "seed": 3, "depth": 40, "x": 35}
    wanted = expected(wc.stream(sea, response=KNOWN, **settings).read(5000, 3000))
    stream = pickle.loads(pickle.dumps(wc.stream(sea, response=NEW, **settings)))
    error = np.abs(stream.read(5000, 3000) - wanted).max(axis=-1)
    assert (error < 1e-3 * wanted.std(axis=-1)).all()


def test_a_sample_term_is_made_of_both_orders_and_a_pair_term_of_the_linear_waves():
    velocity = wc.synthesize(SPREAD, response=KNOWN[2], order=2, **RECORD)
    surface = wc.synthesize(SPREAD, **RECORD)
    new = [response(Drag(-2)), response(Square()), response(RootOfSquare())]
    got = wc.synthesize(SPREAD, response=new, order=2, **RECORD)
    assert_allclose(got, [velocity * np.abs(velocity), surface**2, np.abs(surface)], atol=1e-7)


@pytest.mark.parametrize("term", [Square(), Drag(-2)], ids=str)
def test_what_is_not_linear_is_refused_where_a_gain_is_needed(term):
    with pytest.raises(ValueError, match="no transfer function"):
        response(term)(0.1)
    with pytest.raises(ValueError, match="no transfer function"):
        wc.synthesize(SEA, response=response(term) * R.slope(), **RECORD)
    with pytest.raises(ValueError, match="factor must be real"):
        wc.synthesize(SEA, response=1j * response(term), **RECORD)


def test_tail_sampling_asks_what_to_steer_and_then_works():
    tail = RECORD | {"sampling": "tail", "amplitudes": "rayleigh", "realizations": 7}
    with pytest.raises(ValueError, match="choose one with steer="):
        wc.monte_carlo(SEA, response=response(Square()), **tail)
    square_and_surface = response(Square()) + R.elevation()
    squares = wc.monte_carlo(SEA, response=square_and_surface, steer=R.elevation(), **tail)
    surface = wc.monte_carlo(SEA, statistic=lambda record: np.std(record**2 + record), **tail)
    assert_allclose(squares["weight"], surface["weight"])
    assert_allclose(squares["hm0"], 4 * surface["statistic"])


def test_a_stream_pickles_as_its_arguments_and_warns_only_when_it_is_made():
    with pytest.warns(wc.WaveWarning, match="cuts off"):
        stream = wc.stream(SPREAD, dt=3, x=[0, 50], response=[None, R.slope()], ramp=30)
    stored = pickle.dumps(stream)
    assert len(stored) < 20_000
    assert_allclose(pickle.loads(stored).read(0, 50), stream.read(0, 50), atol=1e-12)
