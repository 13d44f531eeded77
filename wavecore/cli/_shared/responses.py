"""Options that choose the responses: built-in ones at their levels, and bodies' from files."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import click

import wavecore as wc
from wavecore.cli import _parsing
from wavecore.cli._command import group, option, refuse
from wavecore.cli._shared.files import DATE_FLAGS, ReadingOptions, TableKeywords

Stretching = Literal["wheeler", "vertical", "extrapolation"]

# Each name is a function of `wavecore.responses`, and then its axis if it takes one.
_AT_SURFACE = ("elevation", "slope-x", "slope-y")
_SUBMERGED = (
    "pressure",
    "velocity-x",
    "velocity-y",
    "velocity-z",
    "acceleration-x",
    "acceleration-y",
    "acceleration-z",
)
_BODY_FLAGS = (
    *("--mode", "--quantity", "--heading", "--mirror"),
    *("--rho", "--length", "--first-column", "--phase"),
)
_TABLE_ADVICE = re.compile(r"with (columns|units|decimal|sheet)=")


class BodyOptions(NamedTuple):
    """How to read a body's RAOs or wave forces from a file."""

    modes: tuple[str, ...] = option(
        "--mode", multiple=True, metavar="NAME", help="Of a --response FILE: heave, 3 and so on."
    )
    quantity: Literal["force", "motion"] | None = option(
        "--quantity", type=click.Choice(["force", "motion"]), help="Of a file with both [force]."
    )
    heading: float | None = option(
        "--heading", type=float, help="Use this one of the file's for all waves."
    )
    mirror: bool = option(
        "--mirror", is_flag=True, help="Fill in the file's other half of the circle."
    )
    rho: float | None = option(
        "--rho", type=float, help="The density that scales its forces [1025 kg/m³]."
    )
    length: float | None = option("--length", type=float, help="WAMIT's length scale ULEN [1 m].")
    first_column: Literal["period", "omega", "frequency", "wavenumber"] | None = option(
        "--first-column",
        type=click.Choice(["period", "omega", "frequency", "wavenumber"]),
        help="Of WAMIT's layout. A wavenumber is taken at --depth [period].",
    )
    phase: Literal["lead", "lag"] | None = option(
        "--phase", type=click.Choice(["lead", "lag"]), help="The file's positive phase."
    )

    def read(
        self, paths: Sequence[str], reading: ReadingOptions | None, depth: float
    ) -> list[list[wc.responses.Response]]:
        """Each file's responses: one for every mode, unless files and modes are as many."""
        if not paths:
            refuse("is for a --response FILE", *_BODY_FLAGS)
            return []
        table = None
        if reading is not None:
            refuse("is not for a --response FILE", *DATE_FLAGS)
            table = reading.table_keywords()
        modes = [mode for text in self.modes for mode in text.split(",")]
        if not modes:
            return [[self.read_mode(path, None, table, depth)] for path in paths]
        if len(modes) == len(paths):
            paired = zip(paths, modes, strict=True)
            return [[self.read_mode(path, mode, table, depth)] for path, mode in paired]
        return [[self.read_mode(path, mode, table, depth) for mode in modes] for path in paths]

    def read_mode(
        self, path: str, mode: str | None, table: TableKeywords | None, depth: float
    ) -> wc.responses.Response:
        """`table` is None where those options belong to another file."""
        try:
            return wc.io.read_response(
                path,
                mode,
                quantity=self.quantity,
                heading=self.heading,
                mirror=self.mirror,
                rho=self.rho,
                length=self.length,
                first_column=self.first_column,
                depth=depth if self.first_column == "wavenumber" else None,
                phase=self.phase,
                **(table or {}),
            )
        except ValueError as error:
            if table is not None or not _TABLE_ADVICE.search(str(error)):
                raise
            # The advised flag would change how the sea or the record is read.
            cause = _TABLE_ADVICE.sub("in the file itself", str(error))
            raise ValueError(f"{cause}, as the flags for reading serve the other file") from None


class ResponseOptions(NamedTuple):
    asked: tuple[str, ...] = option(
        "--response",
        multiple=True,
        metavar="NAME|FILE",
        help="In place of elevation: velocity-x, acceleration-z, pressure, slope-y and so on, or "
        "a body's WAMIT .3 or .4, Capytaine .nc, BEMIO .h5, NEMOH .tec or table. Repeat it "
        "for several.",
    )
    z: tuple[str, ...] = option(
        "--z",
        metavar="NUMBERS",
        multiple=True,
        help="Level in m, up from still water: one for all the responses, or one for each [0].",
    )
    body: BodyOptions = group(BodyOptions)

    def files(self) -> list[str]:
        return [text for text in self.asked if _is_path(text)]

    def names_and_files(self) -> list[str]:
        """What was asked for, in order. Names may be joined by commas, but files may not."""
        entries = []
        for text in self.asked or ["elevation"]:
            if _is_path(text):
                entries.append(text)
            else:
                entries += [name.strip() for name in text.split(",")]
        return entries

    def responses(
        self, reading: ReadingOptions | None, depth: float, stretching: Stretching | None = None
    ) -> list[wc.responses.Response]:
        """The responses, in the order in which they were asked for.

        `reading` is None where those options belong to another file, the sea's or a record's.
        """
        entries = self.names_and_files()
        names = [entry for entry in entries if not _is_path(entry)]
        of_each_name = iter(_built_in_responses(names, self.z, stretching))
        of_each_file = iter(self.body.read(self.files(), reading, depth))
        responses = []
        for entry in entries:
            responses += next(of_each_file if _is_path(entry) else of_each_name)
        return responses


def coordinates(flag: str, texts: Sequence[str]) -> list[float]:
    """The numbers of --x, --y or --z, which may be repeated or given with commas; by default 0."""
    return [number for text in texts for number in _parsing.numbers(flag, text)] or [0.0]


def measured(texts: Sequence[str]) -> list[wc.responses.Response]:
    """What --measures says the sensors read: each a name and perhaps a level, as pressure@-9."""
    responses = []
    for text in texts:
        for entry in text.split(","):
            name, _, level = entry.strip().partition("@")
            _check_name("--measures", name)
            z = _parsing.numbers("--measures", level or "0")[0]
            responses.append(_built_in(name, z, stretching=None))
    return responses


def _is_path(text: str) -> bool:
    """No name of a built-in response has a dot or a slash."""
    return re.search(r"[./\\]", text) is not None


def _check_name(what: str, name: str) -> None:
    from wavecore._support import checks

    checks.choice(what, name, (*_AT_SURFACE, *_SUBMERGED))


def _built_in(name: str, z: float, stretching: Stretching | None) -> wc.responses.Response:
    quantity, _, axis = name.partition("-")
    make: Callable[..., wc.responses.Response] = getattr(wc.responses, quantity)
    axes = [axis] if axis else []
    if name in _SUBMERGED:
        return make(*axes, z=z, stretching=stretching)
    if z:
        raise click.UsageError(f"--z {z:g} needs a --response below the surface, not {name}")
    return make(*axes)


def _built_in_responses(
    names: Sequence[str], z_texts: Sequence[str], stretching: Stretching | None
) -> list[list[wc.responses.Response]]:
    """For each name, its response at each of its levels."""
    for name in names:
        _check_name("--response, if not a file,", name)
    if not names:
        refuse("needs a --response below the surface", "--stretching", "--z")
        return []
    if set(names).isdisjoint(_SUBMERGED):
        refuse("needs a --response below the surface", "--stretching")
    levels_of_each = _share_levels(names, coordinates("--z", z_texts))
    return [
        [_built_in(name, z, stretching) for z in levels]
        for name, levels in zip(names, levels_of_each, strict=True)
    ]


def _share_levels(names: Sequence[str], levels: list[float]) -> list[list[float]]:
    """The levels of each response. One at the surface needs none, and is then given 0."""
    submerged = [name for name in names if name in _SUBMERGED]
    if len(levels) == len(names):
        return [[z] for z in levels]
    if len(levels) == 1 and not submerged:
        return [levels] * len(names)  # Any level but 0 is then refused, with a response's name.
    if len(levels) == 1 or len(submerged) == 1:
        return [levels if name in _SUBMERGED else [0.0] for name in names]
    if len(levels) == len(submerged):
        remaining = iter(levels)
        return [[next(remaining)] if name in _SUBMERGED else [0.0] for name in names]
    raise click.UsageError(
        f"--z has {len(levels)} levels for {len(submerged)} response(s) that take one; give one "
        "for all, or one for each"
    )
