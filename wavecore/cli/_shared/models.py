"""Options that choose a parametric spectrum and give its parameters."""

from __future__ import annotations

import functools
import inspect
import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import click

import wavecore as wc
from wavecore.cli import _parsing
from wavecore.cli._command import option

Parameter = float | list[float] | bool | str

_MODELS = (
    "bretschneider",
    "pierson_moskowitz",
    "jonswap",
    "tma",
    "wallops",
    "torsethaugen",
    "ochi_hubble",
    "ittc",
    "scott",
    "mitsuyasu",
    "liu",
    "neumann",
    "phillips",
)
# Each of these has a flag of its own. Any other parameter is given with --param.
_FLAGGED = ("hs", "tp", "te", "tz", "gamma", "wind_speed", "fetch", "depth")
# What a parameter may be, other than numbers.
_WORDS: dict[str, Parameter] = {
    "true": True,
    "false": False,
    "auto": "auto",
    "exact": "exact",
    "approximate": "approximate",
}


class ModelOptions(NamedTuple):
    """A model and its parameters. These stay as text, since each may be a list or a word."""

    name: str | None = option(
        "--model", metavar="NAME", help=f"One of {', '.join(_MODELS)} [jonswap]."
    )
    hs: str | None = option("--hs", metavar="FLOAT", help="Significant height in m.")
    tp: str | None = option("--tp", metavar="FLOAT", help="Peak period in s.")
    te: str | None = option("--te", metavar="FLOAT", help="Energy period in s, in place of --tp.")
    tz: str | None = option(
        "--tz", metavar="FLOAT", help="Zero-crossing period in s, in place of --tp."
    )
    gamma: str | None = option(
        "--gamma", metavar="FLOAT|auto", help="Peak enhancement, or 'auto' [3.3]."
    )
    wind_speed: str | None = option(
        "--wind-speed", metavar="FLOAT", help="In m/s, for the models that take it."
    )
    fetch: str | None = option(
        "--fetch", metavar="FLOAT", help="In m, for the models that take it."
    )
    others: tuple[str, ...] = option(
        "--param", multiple=True, metavar="NAME=VALUE", help="Any other parameter."
    )

    def is_given(self) -> bool:
        return bool(self.parameters() or self.name)

    def checked_name(self) -> str:
        """The name of the model's function in `wavecore.spectra`."""
        name = (self.name or "jonswap").lower().replace("-", "_")
        if name not in _MODELS:
            raise click.UsageError(
                f"--model must be one of {', '.join(_MODELS)}; got {self.name!r}"
            )
        return name

    def parameters(self) -> dict[str, Parameter]:
        """The keywords of the model that the user gave."""
        flagged = {
            "hs": self.hs,
            "tp": self.tp,
            "te": self.te,
            "tz": self.tz,
            "gamma": self.gamma,
            "wind_speed": self.wind_speed,
            "fetch": self.fetch,
        }
        texts = {name: text for name, text in flagged.items() if text is not None}
        for name, text in _parsing.pairs("--param", self.others).items():
            if name in texts:
                raise click.UsageError(f"{_flag(name)} is given by --param as well")
            texts[name] = text
        return {name: _parameter(name, text) for name, text in texts.items()}

    def function(
        self, depth: float, finish: Callable[[wc.Spectrum], wc.Spectrum]
    ) -> Callable[..., wc.Spectrum]:
        """The model as a function of the parameters that a table of states may still give.

        It has the model's own signature, by which the library picks the table's columns.
        `finish` is applied to each spectrum that it makes.
        """
        name = self.checked_name()
        model: Callable[..., wc.Spectrum] = getattr(wc.spectra, name)
        accepted = inspect.signature(model).parameters
        from_flags = self.parameters()
        if "depth" in accepted and depth < math.inf:
            from_flags.setdefault("depth", depth)

        @functools.wraps(model)
        def spectrum_of(**from_table: Parameter) -> wc.Spectrum:
            _refuse_repeated(from_flags, from_table)
            parameters = from_flags | from_table
            _check_names(name, accepted, parameters)
            return finish(model(**parameters))

        return spectrum_of


def _flag(parameter: str) -> str:
    """How the user gives a parameter."""
    if parameter in _FLAGGED:
        return f"--{parameter.replace('_', '-')}"
    return f"--param {parameter}"


def _parameter(name: str, text: str) -> Parameter:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    return _parsing.one_or_list(_parsing.numbers(_flag(name), text))


def _refuse_repeated(
    from_flags: Mapping[str, Parameter], from_table: Mapping[str, Parameter]
) -> None:
    for name, value in from_flags.items():
        # The library hands --depth back to a model that takes a depth, which is no conflict.
        same_depth = name == "depth" and from_table.get(name) == value
        if name in from_table and not same_depth:
            raise click.UsageError(f"{_flag(name)} is in the table of states as well")


def _check_names(
    model: str, accepted: Mapping[str, inspect.Parameter], given: Mapping[str, Parameter]
) -> None:
    """Refuse unknown or missing parameters by their flags, where Python would name keywords."""
    for name in given:
        if name not in accepted:
            flags = ", ".join(map(_flag, accepted))
            raise click.UsageError(f"{model} does not take {_flag(name)}; it takes {flags}")
    required = [name for name, each in accepted.items() if each.default is each.empty]
    missing = [name for name in required if name not in given]
    if missing:
        raise click.UsageError(f"{model} needs {' and '.join(map(_flag, missing))}")
