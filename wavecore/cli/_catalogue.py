"""The list of the commands. Each is imported only when it is used, so that start-up is quick."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Mapping, MutableMapping
from typing import Any, cast

import click

# The command `name` is the function of that name in the module `_name`. Its help starts with this.
SUMMARIES = {
    "spectrum": "Print the figures of a spectrum.",
    "synth": "Make a sea surface from a spectrum, or from a series of them.",
    "surface": "Show or store the sea surface over an area.",
    "montecarlo": (
        "Statistics and design values from many realisations, with 95% confidence intervals."
    ),
    "analyze": "The sea state and the waves of a record, without its faults, tide and noise.",
    "predict": "Back-test the predictor on a RECORD, or run it live on stdin.",
    "buoy": "Wave energy and the wind's Lévy index, a row for each station in FILES.",
    "tune": "Have FFTW measure its plans for one record length, and save them for later runs.",
}


class _CommandsOnDemand(Mapping[str, click.Command]):
    def __getitem__(self, name: str) -> click.Command:
        if name not in SUMMARIES:
            raise KeyError(name)
        command: click.Command = getattr(importlib.import_module(f"wavecore.cli._{name}"), name)
        return command

    def __iter__(self) -> Iterator[str]:
        return iter(SUMMARIES)

    def __len__(self) -> int:
        return len(SUMMARIES)


class Catalogue(click.Group):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Click changes this mapping only to add a command, and none is added.
        self.commands = cast(MutableMapping[str, click.Command], _CommandsOnDemand())

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List the commands for `wavecore --help` without importing them."""
        stand_ins = [click.Command(name, help=summary) for name, summary in SUMMARIES.items()]
        click.Group(commands=stand_ins).format_commands(ctx, formatter)
