"""Strategies for whole requests of synthesis.

A request is drawn at full scale with its waves near +x, as plain values that print well. Its
`Frame` then scales and turns it, so that one request can be made in two frames and compared.

To add a response, write a class with `made(frame)` and `factor(frame)`, and list it in `responses`.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from hypothesis import strategies as st

import wavecore as wc

R = wc.responses
GRAVITY = 9.80665


def between(low, high):
    """Numbers that are spread evenly, and are not so round as to fall on a harmonic or an edge."""
    return st.integers(0, 60).map(lambda step: round(low + (high - low) * (step + 0.37) / 61, 5))


def one_of(*values):
    return st.sampled_from(values)


def sometimes(strategy, otherwise=None):
    """One time in three."""
    return st.integers(0, 2).flatmap(lambda die: strategy if die == 2 else st.just(otherwise))


@dataclass(frozen=True)
class Frame:
    length: float = 1.0
    """Of a metre at full scale."""
    g: float = GRAVITY
    turn: float = 0.0
    """In degrees."""

    @property
    def time(self):
        """Of a second at full scale, by Froude's law."""
        return math.sqrt(self.length * GRAVITY / self.g)

    @property
    def speed(self):
        return self.length / self.time

    def turned(self, x, y):
        place = (np.asarray(x) + 1j * np.asarray(y)) * np.exp(1j * math.radians(self.turn))
        return place.real.tolist(), place.imag.tolist()


lengths = one_of(1.0, 1 / 50, 1 / 300, 1 / 7, 2.5)  # Tp from 0.3 s to 25 s
gravities = one_of(GRAVITY, 9.81, GRAVITY, 3.71)
turns = one_of(0.0, 90.0, 180.0, -37.3, 211.9, 725.0)
frames = st.builds(Frame, lengths, gravities, turns)

# Seas

MODELS = {
    "jonswap": lambda hs, tp, frame: wc.spectra.jonswap(hs=hs, tp=tp, g=frame.g),
    "narrow": lambda hs, tp, frame: wc.spectra.jonswap(hs=hs, tp=tp, gamma=7, g=frame.g),
    "bretschneider": lambda hs, tp, frame: wc.spectra.bretschneider(hs=hs, te=0.857 * tp),
    "wallops": lambda hs, tp, frame: wc.spectra.wallops(hs=hs, tp=tp, g=frame.g),
    "tma": lambda hs, tp, frame: wc.spectra.tma(hs=hs, tp=tp, depth=30 * frame.length, g=frame.g),
    "ochi_hubble": lambda hs, tp, frame: wc.spectra.ochi_hubble(
        hs=[0.8 * hs, 0.6 * hs], tp=[tp, 0.6 * tp], shape=[3, 1.5]
    ),
}
SPREADINGS = {
    None: None,
    "cos2s": wc.spectra.cos2s(8),
    "wide": wc.spectra.cos2s(1),
    "mitsuyasu": wc.spectra.mitsuyasu_spreading(25),
    "donelan_banner": wc.spectra.donelan_banner(),
}
BANDS = np.array([0.55, 0.7, 0.85, 1.0, 1.15, 1.3, 1.6, 1.9, 2.4, 2.9])  # over the peak frequency
SHARES = np.array([0.0, 0.1, 0.6, 1.0, 0.5, 0.55, 0.2, 0.08, 0.03, 0.01])
SECTORS = np.arange(-165.0, 180.0, 30.0)


@dataclass(frozen=True)
class System:
    """One wave system: a model, a buoy's table, or its table with directions."""

    kind: str
    hs: float
    tp: float
    spreading: str | None
    direction: float
    highest: float | None
    """Over the peak frequency."""

    def made(self, frame):
        hs = self.hs * frame.length
        tp = self.tp * frame.time
        direction = self.direction + frame.turn
        density = SHARES * (hs / 4) ** 2 * tp / (SHARES @ np.gradient(BANDS))
        if self.kind == "directional buoy":
            spread = np.cos(np.radians(SECTORS - 20 * BANDS[:, None]) / 2) ** 8
            density = density[:, None] * spread / (30 * spread.sum(axis=1, keepdims=True))
            sea = wc.Spectrum.from_table(BANDS / tp, density, direction=SECTORS + direction)
        else:
            is_table = self.kind == "buoy"
            model = MODELS.get(self.kind)
            sea = wc.Spectrum.from_table(BANDS / tp, density) if is_table else model(hs, tp, frame)
            sea = sea.spread(SPREADINGS[self.spreading], direction=direction)
        return sea if self.highest is None else sea.band(high=self.highest / tp)


systems = st.builds(
    System,
    kind=one_of(*MODELS, "buoy", "directional buoy"),
    hs=between(0.5, 9),
    tp=between(6, 16),
    spreading=sometimes(one_of(*list(SPREADINGS)[1:])),
    direction=one_of(0.0, 0.0, 25.0, -110.0, 180.0),
    highest=sometimes(between(1.5, 4)),
)

# Responses. `factor` is what Froude's law multiplies the record by.


@dataclass(frozen=True)
class Elevation:
    def made(self, frame):
        return R.elevation()

    def factor(self, frame):
        return frame.length


def along(axis, frame, component):
    """A vector's component along an axis that turns with the frame."""
    if axis == "z" or not frame.turn:
        return component(axis)
    x, y = frame.turned(float(axis == "x"), float(axis == "y"))
    return x * component("x") + y * component("y")


@dataclass(frozen=True)
class Slope:
    axis: str

    def made(self, frame):
        return along(self.axis, frame, R.slope)

    def factor(self, frame):
        return 1.0


@dataclass(frozen=True)
class Flow:
    quantity: str
    axis: str
    z: float
    stretching: str | None = None

    def made(self, frame):
        level = {"z": self.z * frame.length, "stretching": self.stretching}
        if self.quantity == "pressure":
            return R.pressure(**level)
        return along(self.axis, frame, lambda axis: getattr(R, self.quantity)(axis, **level))

    def factor(self, frame):
        return {
            "velocity": frame.speed,
            "acceleration": frame.speed / frame.time,
            "pressure": frame.speed**2,
        }[self.quantity]


@dataclass(frozen=True)
class Oscillator:
    """A body's RAO as a function. Unlike a lambda, it pickles."""

    period: float
    damping: float
    bow: float = 0.0

    def __call__(self, frequency, direction=None):
        tuning = frequency * self.period
        gain = 1 / (1 - tuning**2 + 2j * self.damping * tuning)
        if direction is None:
            return gain
        angle = np.radians(direction - self.bow)
        return gain * (0.3 + np.cos(angle)) * np.exp(1j * np.sin(angle))


HEADINGS = {"circle": np.arange(0.0, 360.0, 30.0), "arc": np.arange(-43.0, 138.0, 45.0)}


@dataclass(frozen=True)
class Body:
    given_as: str
    headings: str | None
    period: float
    damping: float

    def made(self, frame):
        rao = Oscillator(self.period * frame.time, self.damping, frame.turn)
        if self.given_as == "function":
            return R.transfer(rao, directional=self.headings is not None, name="rao", unit="m")
        frequency = np.linspace(0.03137, 0.41713, 25) / frame.time
        if self.headings is None:
            return R.transfer(rao(frequency), frequency=frequency, name="rao", unit="m")
        direction = HEADINGS[self.headings] + frame.turn
        values = rao(frequency[:, None], direction)
        return R.transfer(values, frequency=frequency, direction=direction, name="rao", unit="m")

    def factor(self, frame):
        return frame.length


@dataclass(frozen=True)
class Sum:
    first: object
    second: object
    multiple: float

    def made(self, frame):
        # The coefficient has a unit, so it scales too.
        coefficient = self.multiple * self.first.factor(frame) / self.second.factor(frame)
        return self.first.made(frame) + coefficient * self.second.made(frame)

    def factor(self, frame):
        return self.first.factor(frame)


@dataclass(frozen=True)
class Product:
    first: object
    second: object

    def made(self, frame):
        return self.first.made(frame) * self.second.made(frame)

    def factor(self, frame):
        return self.first.factor(frame) * self.second.factor(frame) / frame.length


quantities = one_of("velocity", "acceleration", "pressure")
axes = one_of("x", "z", "y")
airy = st.one_of(
    st.just(Elevation()),
    st.builds(Flow, quantities, axes, one_of(-3.0, 0.0, -11.0)),
    st.builds(Slope, one_of("x", "y")),
)
stretched = st.builds(
    Flow, quantities, axes, between(-4, 2), one_of("wheeler", "vertical", "extrapolation")
)
bodies = st.builds(
    Body, one_of("table", "function"), one_of(None, *HEADINGS), between(5, 20), between(0.03, 0.5)
)


def responses(with_bodies):
    linear = airy | bodies if with_bodies else airy
    single = linear | stretched
    kinds = [linear, stretched, st.builds(Sum, single, single, between(-2, 2))]
    if with_bodies:
        kinds += [bodies, st.builds(Product, bodies, linear)]
    return one_of(*kinds).flatmap(lambda kind: kind)


# Requests


@dataclass(frozen=True)
class Request:
    frame: Frame
    systems: tuple[System, ...]
    responses: tuple[object, ...]
    points: tuple[tuple[float, float], ...]
    depth: float
    current: tuple[float, float]
    order: int
    cutoff: float | None
    dt: float
    samples: int
    dtype: str
    amplitudes: str
    sampling: str
    ramp: float
    seed: int
    realization: int

    def but(self, **changes):
        return replace(self, **changes)

    def in_frame(self, **changes):
        return self.but(frame=replace(self.frame, **changes))

    @property
    def is_long_crested(self):
        spread = any(each.spreading or each.kind == "directional buoy" for each in self.systems)
        return not spread and len({each.direction for each in self.systems}) == 1

    @property
    def step(self):
        return self.dt * self.frame.time

    def sea(self):
        first, *others = (system.made(self.frame) for system in self.systems)
        return sum(others, first)

    def factors(self):
        """Froude's factor for each response, against (responses, points, samples)."""
        return np.array([each.factor(self.frame) for each in self.responses])[:, None, None]

    def response(self):
        return [response.made(self.frame) for response in self.responses]

    def places(self):
        x, y = self.frame.turned(*(np.transpose(self.points) * self.frame.length))
        return {"x": x, "y": y}

    def water(self):
        current = self.frame.turned(*(np.array(self.current) * self.frame.speed))
        return {"depth": self.depth * self.frame.length, "current": current, "g": self.frame.g}

    def evaluation(self):
        """The keywords that all four ways of making a sea share."""
        cutoff = None if self.cutoff is None else self.cutoff / self.frame.time
        return {"order": self.order, "cutoff": cutoff, "dtype": self.dtype}

    def keywords(self):
        channels = {"response": self.response(), **self.places()}
        return {"dt": self.step, "seed": self.seed, **channels, **self.water(), **self.evaluation()}

    def periodic(self):
        return {"duration": self.samples * self.step, "amplitudes": self.amplitudes}

    def record(self, **changes):
        """(responses, points, samples)"""
        keywords = {"sea": self.sea(), **self.keywords(), **self.periodic()}
        keywords |= {"sampling": self.sampling, "ramp": self.ramp * self.frame.time}
        return wc.synthesize(realizations=[self.realization], **keywords | changes)[0]

    def study(self, **changes):
        keywords = {**self.keywords(), **self.periodic(), "sampling": self.sampling}
        keywords["realizations"] = [self.realization]
        return wc.monte_carlo(self.sea(), **keywords | changes)

    def field(self, periodic=True):
        waves = {"dt": self.step, **self.periodic()} if periodic else {"components": 48}
        draws = {"seed": self.seed, "realization": self.realization}
        return wc.WaveField.from_spectrum(self.sea(), **waves, **draws, **self.water())

    def read(self, field):
        """A field at the record's points and times."""
        x, y = (np.array(values)[:, None] for values in self.places().values())
        t = np.arange(self.samples) * self.step
        ramp = self.ramp * self.frame.time
        return field.response(self.response(), t, x, y, ramp=ramp, **self.evaluation())

    def stream(self, changing=False):
        sea = self.sea()
        if changing:  # to the first system alone, which has veered
            later = replace(self.systems[0], hs=3.0, direction=40.0).made(self.frame)
            sea = wc.SpectrumSeries([0, 4 * self.samples * self.step], [sea, later])
        ramp = self.ramp * self.frame.time
        return wc.stream(sea, realization=self.realization, ramp=ramp, **self.keywords())


points = st.tuples(one_of(0.0, 35.0, -120.0, 410.0), one_of(0.0, 0.0, 18.0, -75.0))


@st.composite
def requests(draw):
    order = draw(one_of(1, 2, 1))
    # A body is always refused at order 2, so it is seldom asked for.
    with_bodies = order == 1 or draw(st.integers(0, 9)) == 9
    sampling = draw(one_of("plain", "plain", "tail", "plain"))
    return Request(
        frame=draw(frames),
        systems=(draw(systems), *draw(sometimes(st.tuples(systems), ()))),
        responses=tuple(draw(st.lists(responses(with_bodies), min_size=1, max_size=2))),
        points=tuple(draw(st.lists(points, min_size=1, max_size=2))),
        depth=draw(one_of(40.0, math.inf, 14.0, 300.0, 4000.0)),
        current=draw(sometimes(st.tuples(between(-2, 2), one_of(0.0, 0.6)), (0.0, 0.0))),
        order=order,
        cutoff=draw(sometimes(between(0.1, 0.4))) if order == 2 else None,
        dt=draw(one_of(0.5, 0.3, 1.0, 1.7)),
        samples=draw(one_of(256, 405, 97, 600)),
        dtype=draw(one_of("float64", "float64", "float32")),
        amplitudes="rayleigh" if sampling == "tail" else draw(one_of("fixed", "rayleigh")),
        sampling=sampling,
        ramp=draw(sometimes(between(5, 60), 0.0)),
        seed=draw(one_of(1, 0, 77, 2**63 + 5)),
        realization=draw(one_of(0, 3, 10**6)),
    )


def default_cutoff(request):
    """In Hz at full scale."""
    hs = request.sea().hm0 / request.frame.length
    return math.sqrt(2 * GRAVITY / hs) / math.tau


def long_crested(request):
    """With every system along the first, as other streams agree only in their statistics."""
    along_first = {"spreading": None, "direction": request.systems[0].direction}
    systems = [
        replace(system, kind=system.kind.removeprefix("directional "), **along_first)
        for system in request.systems
    ]
    return request.but(systems=tuple(systems))


def without_sectors(request):
    """With a model's spreading in place of a measured one."""
    systems = [
        replace(system, kind="buoy", spreading="cos2s") if "directional" in system.kind else system
        for system in request.systems
    ]
    return request.but(systems=tuple(systems))


def _without_wheeler(response):
    if isinstance(response, Sum):
        first, second = map(_without_wheeler, (response.first, response.second))
        return replace(response, first=first, second=second)
    is_wheeler = getattr(response, "stretching", None) == "wheeler"
    return replace(response, stretching="vertical") if is_wheeler else response


def for_a_stream(request, changing=False):
    """The nearest request that a stream accepts, and makes in well under a second."""
    if changing:
        request = request.but(order=1, cutoff=None)
    elif request.order == 2 or request.is_long_crested:
        return long_crested(request)
    # A short-crested stream costs the square of its sources, and Wheeler's stretching has a dozen.
    return request.but(
        responses=tuple(map(_without_wheeler, request.responses)),
        points=tuple((x / 10, y / 10) for x, y in request.points),
    )
