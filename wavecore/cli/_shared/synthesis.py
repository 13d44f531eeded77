"""Options for how a sea is realised: its random numbers, its order, and its channels."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple, NotRequired, TypedDict, cast

import click

import wavecore as wc
from wavecore.cli import _parsing
from wavecore.cli._command import group, option, refuse
from wavecore.cli._shared import water
from wavecore.cli._shared.files import ReadingOptions
from wavecore.cli._shared.responses import ResponseOptions, Stretching, coordinates

if TYPE_CHECKING:
    from wavecore._support.types import Amplitudes, Sampling, SeaOrder

Precision = Literal["float64", "float32"]

DT = option("--dt", type=_parsing.DURATION, default=0.1, help="The time step [0.1 s].")
REALIZATION = option("--realization", type=int, default=0, help="Which one of this seed [0].")
DTYPE = option(
    "--dtype",
    type=click.Choice(["float64", "float32"]),
    default="float64",
    help="The precision of the samples [float64].",
)


class DrawOptions(NamedTuple):
    seed: int | None = option("--seed", type=int, help="Seed of the random sea [drawn and shown].")
    amplitudes: Amplitudes | None = option(
        "--amplitudes", type=click.Choice(["fixed", "rayleigh"]), help="Of the components [fixed]."
    )


class OrderKeywords(TypedDict, total=False):
    order: SeaOrder
    cutoff: float


class CurrentKeywords(TypedDict, total=False):
    current: list[float]


class PhysicsOptions(NamedTuple):
    """The second order and the current. Their keywords, and so a recipe, omit the defaults."""

    order: SeaOrder = option(
        "--order",
        type=click.IntRange(1, 2),
        default=1,
        metavar="[1|2]",
        help="2 adds bound waves [1].",
    )
    cutoff: float | None = option(
        "--cutoff", type=float, help="The highest wave that interacts, in Hz [from Hs]."
    )
    current: str | None = option(
        "--current", metavar="U[,V]", help="A uniform current along x and y, in m/s [0]."
    )

    def order_keywords(self) -> OrderKeywords:
        from wavecore.synthesis._settings import Order

        return cast(OrderKeywords, Order(self.order, self.cutoff).keywords())

    def current_keywords(self) -> CurrentKeywords:
        return {} if self.current is None else {"current": water.current(self.current)}


class SamplingKeywords(TypedDict):
    amplitudes: Amplitudes
    sampling: NotRequired[Sampling]
    steer: NotRequired[int]


class SamplingOptions(NamedTuple):
    """Plain sampling, or importance sampling of the tail."""

    method: Sampling = option(
        "--sampling",
        type=click.Choice(["plain", "tail"]),
        default="plain",
        help="tail steers Rayleigh records towards high values, and weighs them [plain].",
    )
    steer: int | None = option(
        "--steer", type=int, help="The channel that tail sampling steers [0]."
    )

    def keywords(self, amplitudes: Amplitudes | None) -> SamplingKeywords:
        """With the amplitudes, whose default depends on the sampling."""
        if self.method == "plain":
            refuse("needs --sampling tail", "--steer")
            return {"amplitudes": amplitudes or "fixed"}
        return {
            "amplitudes": amplitudes or "rayleigh",
            "sampling": "tail",
            "steer": self.steer or 0,
        }


class ChannelRequest(NamedTuple):
    """`response`, `x` and `y` as the library takes them: each one value, or a list of several."""

    response: wc.responses.Response | list[wc.responses.Response]
    x: float | list[float]
    y: float | list[float]


class SynthesisOptions(NamedTuple):
    """What `synth` and `montecarlo` share, so that one can make a record of the other again."""

    draws: DrawOptions = group(DrawOptions)
    responses: ResponseOptions = group(ResponseOptions)
    stretching: Stretching | None = option(
        "--stretching",
        type=click.Choice(["wheeler", "vertical", "extrapolation"]),
        help="Follow the moving surface, so that --z may be above 0 [none].",
    )
    physics: PhysicsOptions = group(PhysicsOptions)
    x: tuple[str, ...] = option(
        "--x", multiple=True, metavar="NUMBERS", help="Places in m, such as 0,50,100 [0]."
    )
    y: tuple[str, ...] = option(
        "--y", multiple=True, metavar="NUMBERS", help="One for all the places, or one for each [0]."
    )
    dtype: Precision = DTYPE
    sampling: SamplingOptions = group(SamplingOptions)

    def channels(self, reading: ReadingOptions | None, depth: float) -> ChannelRequest:
        """`reading` is for the files of responses, or None if it belongs to the sea's file."""
        return ChannelRequest(
            response=_parsing.one_or_list(
                self.responses.responses(reading, depth, self.stretching)
            ),
            x=_parsing.one_or_list(coordinates("--x", self.x)),
            y=_parsing.one_or_list(coordinates("--y", self.y)),
        )

    def sampling_keywords(self) -> SamplingKeywords:
        return self.sampling.keywords(self.draws.amplitudes)
