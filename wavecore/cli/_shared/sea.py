"""Options that describe a sea, by a model or by a file, and the spectra that they make."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import click

import wavecore as wc
from wavecore.cli import _parsing
from wavecore.cli._command import group, option, refuse
from wavecore.cli._shared import water
from wavecore.cli._shared.files import DATE_FLAGS, READING_FLAGS, ReadingOptions, StationOptions
from wavecore.cli._shared.models import ModelOptions

if TYPE_CHECKING:
    import pandas as pd


class SeaOptions(NamedTuple):
    model: ModelOptions = group(ModelOptions)
    file: str | None = option(
        "--spectrum", metavar="FILE", help="Spectra from a file, in place of a model."
    )
    at: str | None = option("--at", metavar="TIME", help="The one to take from that file, in UTC.")
    station: StationOptions = group(StationOptions)
    directional: bool = option(
        "--directional", is_flag=True, help="Read NDBC's directional files beside it."
    )
    direction: float | None = option(
        "--direction", type=float, help="Towards, in degrees anticlockwise from +x [0]."
    )
    spreading: str | None = option(
        "--spreading",
        metavar="LAW",
        help="cos2s:S, mitsuyasu:SMAX or donelan-banner [long-crested].",
    )
    high: float = option(
        "--high",
        type=float,
        default=math.inf,
        help="Leave out frequencies above this, in Hz [none].",
    )
    depth: float = water.DEPTH

    def is_described(self) -> bool:
        return self.model.is_given() or bool(self.file)

    def sets_directions(self) -> bool:
        return bool(self.spreading) or self.direction is not None

    def shaped(self, sea: wc.Spectrum) -> wc.Spectrum:
        """The sea with the direction, spreading and band that were asked for."""
        if self.sets_directions():
            if self.directional:
                raise click.UsageError("--directional cannot go with --direction or --spreading")
            law = None if self.spreading is None else _spreading_law(self.spreading)
            sea = sea.spread(law, direction=self.direction or 0.0)
        return sea if self.high == math.inf else sea.band(high=self.high)

    def model_function(self) -> Callable[..., wc.Spectrum]:
        """The shaped model, as a function of any parameters that the options leave open."""
        self.model.checked_name()
        if self.at or self.directional:
            raise click.UsageError("--at and --directional go with --spectrum")
        return self.model.function(self.depth, self.shaped)

    def read_spectra(self, path: str, reading: ReadingOptions) -> wc.SpectrumSeries:
        """All the spectra of --spectrum, as the file has them."""
        if self.model.is_given():
            raise click.UsageError("give --spectrum or a model with its parameters, not both")
        refuse("is for a table of states, not --spectrum", *DATE_FLAGS)
        table = reading.table_keywords()
        station = self.station.keywords()
        return wc.io.read_spectra(path, directional=self.directional, **station, **table)

    def read_states(self, path: str, reading: ReadingOptions) -> pd.DataFrame:
        """The table of --states, whose rows give the model its parameters."""
        if self.file:
            raise click.UsageError("give --spectrum or --states, not both")
        station = self.station.keywords()
        states = wc.io.read_sea_states(path, **station, **reading.dated_table_keywords())
        columns = [str(column).lower() for column in states]
        for name in ("direction", "depth"):
            if name in columns:
                refuse("is in the table of states as well", f"--{name}")
        return states

    def spectrum(self, reading: ReadingOptions, *, reads_responses: bool = False) -> wc.Spectrum:
        """The one sea that the options describe.

        Beside a model, `reading` has a use only if the command `reads_responses` from files.
        """
        if not self.is_described():
            raise click.UsageError("describe the sea, with --hs and --tp or with --spectrum FILE")
        if self.file is None:
            unused = () if reads_responses else READING_FLAGS
            refuse("says how to read a file, but none is read", "--station", "--near", *unused)
            return self.model_function()()
        series = self.read_spectra(self.file, reading)
        if self.at is not None:
            return self._shaped_from_file(series.at(self.at))
        if len(series) > 1:
            raise click.UsageError(
                f"{self.file} holds {len(series)} spectra, from {series.time[0]} to "
                f"{series.time[-1]}; choose one with --at"
            )
        return self._shaped_from_file(series[0])

    def _shaped_from_file(self, sea: wc.Spectrum) -> wc.Spectrum:
        """`shaped`, with a warning if the file's own heading is lost."""
        from wavecore._support import checks

        shaped = self.shaped(sea)
        if self.spreading and self.direction is None and sea.hm0:
            heading = round(sea.mean_direction) % 360
            if heading:
                checks.warn(
                    "--spreading replaces the file's directions, and turns its waves towards 0 "
                    f"degrees; to keep their heading, give --direction {heading}"
                )
        return shaped

    def title(self, sea: wc.Spectrum) -> str:
        """What to call the spectrum that these options made."""
        if self.file:
            name = click.format_filename(self.file, shorten=True)
            return f"{name} at {self.at}" if self.at else name
        shown = [f"{name} {value:.4g}" for name, value in sea.parameters.items() if name != "g"]
        return f"{sea.name}: {', '.join(shown)}"


def _spreading_law(text: str) -> wc.spectra.Spreading:
    name, _, parameter = text.lower().replace("_", "-").partition(":")
    if name == "donelan-banner" and not parameter:
        return wc.spectra.donelan_banner()
    if name == "cos2s" and parameter:
        return wc.spectra.cos2s(_parsing.numbers("--spreading", parameter)[0])
    if name == "mitsuyasu" and parameter:
        return wc.spectra.mitsuyasu_spreading(_parsing.numbers("--spreading", parameter)[0])
    raise click.UsageError(
        f"--spreading must be cos2s:S, mitsuyasu:SMAX or donelan-banner, got {text!r}"
    )


def periods(sea: wc.Spectrum) -> dict[str, float]:
    """The periods that the commands print of any spectrum."""
    return {"tp": sea.tp, "te": sea.te, "tm01": sea.tm01, "tm02": sea.tm02}
