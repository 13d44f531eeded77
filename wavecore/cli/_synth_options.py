"""The options of `wavecore synth`."""

from __future__ import annotations

from pathlib import Path
from typing import Literal, NamedTuple

import click

from wavecore.cli._command import group, option
from wavecore.cli._parsing import DURATION
from wavecore.cli._shared.files import ReadingOptions, ResultOptions, output_option
from wavecore.cli._shared.sea import SeaOptions
from wavecore.cli._shared.synthesis import DT, REALIZATION, SynthesisOptions

Method = Literal["synthesize", "stream"]

RECORD_SUFFIXES = (".csv", ".npy", ".nc")  # in capitals or not
SIMULATOR_SUFFIXES = (".Elev", ".Comp", ".mat")  # spelled as the simulators look for them


class SynthOptions(NamedTuple):
    sea: SeaOptions = group(SeaOptions)
    states: str | None = option(
        "--states", metavar="FILE", help="A table of time, Hs and Tp to follow."
    )
    start: str | None = option(
        "--start", metavar="TIME", help="Where to start in a series of spectra or states."
    )
    duration: float | None = option(
        "--duration", type=DURATION, help="Such as 3h [3h, or the whole series]."
    )
    dt: float = DT
    ramp: float | None = option(
        "--ramp", type=DURATION, help="Rise from still water over this time [0]."
    )
    realization: int = REALIZATION
    synthesis: SynthesisOptions = group(SynthesisOptions)
    method: Method | None = option(
        "--method",
        type=click.Choice(["synthesize", "stream"]),
        help="One transform in memory, or an endless Gaussian sea written in blocks [stream for a "
        "changing sea or over 4 million samples].",
    )
    output: str | None = output_option(
        "Save the record: .csv, .npy, .nc, OpenFAST .Elev or .Comp, or WEC-Sim .mat."
    )
    wecsim: Literal["elevation", "spectrum"] = option(
        "--wecsim",
        type=click.Choice(["elevation", "spectrum"]),
        default="elevation",
        help="What a .mat file holds [elevation].",
    )
    results: ResultOptions = group(ResultOptions)
    reading: ReadingOptions = group(ReadingOptions)

    @property
    def suffix(self) -> str:
        return Path(self.output or "").suffix

    @property
    def for_simulator(self) -> bool:
        return self.suffix in SIMULATOR_SUFFIXES

    @property
    def sea_file(self) -> str | None:
        """The file of spectra or of states that the sea is read from."""
        return self.sea.file or self.states
