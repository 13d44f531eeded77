"""The options of `wavecore montecarlo`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

import click

from wavecore.cli._command import group, option
from wavecore.cli._parsing import DURATION, DURATION_OR_INF
from wavecore.cli._shared.files import ReadingOptions, ResultOptions, output_option
from wavecore.cli._shared.sea import SeaOptions
from wavecore.cli._shared.synthesis import DT, SynthesisOptions

if TYPE_CHECKING:
    from wavecore._support.types import Peaks

Extreme = Literal["max_crest", "min_trough", "hmax"]


class DesignOptions(NamedTuple):
    """The design values that are wanted of a study."""

    column: Extreme = option(
        "--column",
        type=click.Choice(["max_crest", "min_trough", "hmax"]),
        default="max_crest",
        help="The statistic whose design value is wanted [max_crest].",
    )
    return_periods: tuple[float, ...] = option(
        "--years", type=float, multiple=True, help="A return period [100, with --states]."
    )
    probabilities: tuple[float, ...] = option(
        "--probability",
        type=float,
        multiple=True,
        help="That a record of one sea does not pass the level.",
    )
    fatigue: float | None = option(
        "--fatigue", type=float, metavar="M", help="Sum rainflow damage at this S-N slope."
    )
    life: float = option(
        "--life", type=float, default=25.0, help="The years to sum damage over [25]."
    )
    cycles: float = option(
        "--cycles", type=float, default=1e7, help="Of the equivalent range [1e7]."
    )


class MonteCarloOptions(NamedTuple):
    sea: SeaOptions = group(SeaOptions)
    states: str | None = option(
        "--states", metavar="FILE", help="A table of Hs and Tp; each row is run in turn."
    )
    duration: float = option("--duration", type=DURATION, default="3h", help="Of each record [3h].")
    dt: float = DT
    realizations: int = option(
        "-n", "--realizations", type=int, default=1000, help="For each sea state [1000]."
    )
    synthesis: SynthesisOptions = group(SynthesisOptions)
    independent: bool = option(
        "--independent", is_flag=True, help="Give each state its own random numbers."
    )
    bins: str | None = option(
        "--bins", metavar="HS,T", help="Gather a history of --states into bins, in m and s."
    )
    peaks: Peaks = option(
        "--peaks",
        type=click.Choice(["sampled", "interpolated"]),
        default="sampled",
        help="Take crests at the samples, or between them [sampled].",
    )
    design: DesignOptions = group(DesignOptions)
    workers: int = option("--workers", type=int, default=1, help="Threads on this machine [1].")
    scheduler: str | None = option(
        "--scheduler", metavar="ADDRESS", help="A dask scheduler to send the work to."
    )
    patience: float | None = option(
        "--patience",
        type=DURATION_OR_INF,
        help="How long to wait for workers that have left, or inf [1h].",
    )
    checkpoint: str | None = option(
        "--checkpoint", metavar="FILE", help="Save batches here; the same command resumes."
    )
    output: str | None = output_option("Save a row for each realisation as CSV.")
    results: ResultOptions = group(ResultOptions)
    reading: ReadingOptions = group(ReadingOptions)
