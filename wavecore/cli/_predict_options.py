"""The options of `wavecore predict`, and which of them go together."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Literal, NamedTuple

import click

from wavecore.cli._command import argument, group, option, refuse, refuse_all_but
from wavecore.cli._parsing import DURATION
from wavecore.cli._shared.files import RecordOptions, ResultOptions, output_option
from wavecore.cli._shared.responses import ResponseOptions
from wavecore.cli._shared.sea import SeaOptions


class DeploymentOptions(NamedTuple):
    """Running a predictor live, and keeping it."""

    live: bool = option(
        "--live", is_flag=True, help="A line of samples in, a line of forecasts out."
    )
    refit: float | None = option(
        "--refit", type=DURATION, help="With --live, fit again this often [never]."
    )
    load: str | None = option(
        "--load", metavar="FILE", help="A saved predictor, in place of a RECORD or a sea."
    )
    save: str | None = option(
        "--save", metavar="FILE", help="Save the predictor; with --live, when input ends."
    )
    export: str | None = option(
        "--export", metavar="FILE", help="Save the linear filter's weights: .csv or .mat."
    )

    @property
    def uses_predictor(self) -> bool:
        """Whether a predictor is wanted for itself, and not only for a back-test."""
        return bool(self.live or self.save or self.export)


class PredictOptions(NamedTuple):
    path: str | None = argument("record", required=False)
    sensors: tuple[str, ...] = option(
        "--sensor", multiple=True, metavar="[COLUMN=]X,Y", help="Repeat for each [0,0]."
    )
    measures: tuple[str, ...] = option(
        "--measures",
        multiple=True,
        metavar="NAME[@Z]",
        help="What the sensors read, such as pressure@-9: one for all, or one for each "
        "[elevation].",
    )
    targets: tuple[str, ...] = option(
        "--target",
        multiple=True,
        metavar="[COLUMN=]X,Y",
        help="Where to forecast; repeat for several [at the first sensor].",
    )
    horizon: float | None = option(
        "--horizon", type=DURATION, help="How far ahead, such as 5s [required]."
    )
    order: Literal["1", "3"] = option(
        "--order", type=click.Choice(["1", "3"]), default="1", help="3 is for steep seas [1]."
    )
    current: str | None = option(
        "--current", metavar="U[,V]", help="In m/s, past the sensors [fitted, or 0]."
    )
    train: float = option(
        "--train", type=float, default=1 / 3, help="The share of a back-test to fit on [1/3]."
    )
    learn: bool = option("--learn", is_flag=True, help="Let the fit see the target's own record.")
    noise: str = option(
        "--noise",
        metavar="NUMBERS",
        default="0.01",
        help="Each sensor's error, for a known sea [0.01].",
    )
    deployment: DeploymentOptions = group(DeploymentOptions)
    responses: ResponseOptions = group(ResponseOptions)
    sea: SeaOptions = group(SeaOptions)
    output: str | None = output_option("Save the back-test's table as CSV.")
    results: ResultOptions = group(ResultOptions)
    record: RecordOptions = group(RecordOptions)

    def required_horizon(self) -> float:
        """Click cannot require it, since a predictor from --load has its own."""
        if self.horizon is None:
            raise click.UsageError("Missing option '--horizon'.")
        return self.horizon


def check(options: PredictOptions) -> None:
    """Refuse options that contradict each other, or that would have no effect."""
    _check_source(options)
    if options.path:
        _check_with_record(options)
    else:
        refuse("is for a RECORD", "--learn", "--time", "--gaps")
    if options.deployment.live or not options.path:
        refuse("is for a back-test, not for --live", "--train", "--output", "--plot")
    _check_deployment(options)


def _check_source(options: PredictOptions) -> None:
    """A predictor comes from just one of a saved file, a record and a known sea."""
    deployment = options.deployment
    has_sea = options.sea.is_described()
    if deployment.load:
        refuse_all_but(
            "is settled by the predictor that --load names",
            *("--load", "--live", "--refit", "--save", "--export", "--json"),
        )
        if not deployment.uses_predictor:
            raise click.UsageError("--load goes with --live, --save or --export")
        return
    options.required_horizon()
    if options.path:
        is_complete = not has_sea
    else:
        is_complete = has_sea and deployment.uses_predictor and options.record.dt is not None
    if not is_complete:
        raise click.UsageError("give a RECORD, or else --live with a sea and --dt")


def _check_with_record(options: PredictOptions) -> None:
    if options.sea.spreading or options.sea.high < math.inf:
        raise click.UsageError("--spreading and --high describe a known sea, not a RECORD")
    of_known_sea = ("--noise", "--at", "--directional", "--station", "--near")
    refuse("describes a known sea, not a RECORD", *of_known_sea)


def _check_deployment(options: PredictOptions) -> None:
    deployment = options.deployment
    if not deployment.live:
        refuse("goes with --live", "--refit")
    if deployment.refit is not None and not deployment.refit > 0:
        raise click.UsageError(f"--refit must be positive, got {deployment.refit:g} s")
    if deployment.export:
        suffix = Path(deployment.export).suffix
        if options.order == "3" or suffix not in (".csv", ".mat"):
            raise click.UsageError("--export takes a .csv or .mat file, and a predictor of order 1")
