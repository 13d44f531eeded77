"""Options that the commands share, so that each has one name and one meaning."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Callable
from typing import Any

import click
from click.core import ParameterSource

from wavecore.cli import _help, _output

_SECONDS = {"": 1, "ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "y": 365 * 86400}
_SPAN = re.compile(r"\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*([a-z]*)")


class _Duration(click.ParamType):
    name = "duration"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        text = str(value).strip().lower()
        try:
            parts = _SPAN.findall(text)
            if not text or _SPAN.sub("", text):
                raise ValueError
            if len(parts) > 1 and not all(unit and n[0] not in "+-" for n, unit in parts):
                self.fail(f"each part of {value!r} needs its unit, as in 1h30min", param, ctx)
            return sum(float(number) * _SECONDS[unit] for number, unit in parts)
        except (ValueError, KeyError):
            self.fail(f"{value!r} is not a time such as 0.1, 90s, 20min, 3h, 30d or 1y", param, ctx)


DURATION = _Duration()
Decorator = Callable[[Any], Any]


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """As click does, but with a warning of the values that a repeated option loses."""
        order = self.make_parser(ctx).parse_args(list(args))[2]
        for option in dict.fromkeys(order):
            takes_one = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
            if takes_one and (count := order.count(option)) > 1:
                _output.hold(f"{option.opts[-1]} is given {count} times, and the last is used")
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        _help.write_options(ctx, formatter)


def command(name: str) -> Callable[[Callable[..., Any]], click.Command]:
    return click.command(name, cls=_Command)


def refuse(reason: str, *names: str) -> None:
    """Refuse any of these options that the user gave, as it would have no effect."""
    context = click.get_current_context()
    for option in context.command.params:
        given = context.get_parameter_source(option.name or "") is ParameterSource.COMMANDLINE
        if given and option.name in names:
            raise click.UsageError(f"{'/'.join(option.opts[-1:] + option.secondary_opts)} {reason}")


def group(*options: Decorator) -> Decorator:
    def apply(function: Any) -> Any:
        for option in reversed(options):
            function = option(function)
        return function

    return apply


def pairs(option: str, texts: tuple[str, ...]) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise click.UsageError(f"{option} takes NAME=VALUE, got {text!r}")
    found = dict(text.split("=", 1) for text in texts)
    if len(found) < len(set(texts)):
        raise click.UsageError(f"{option} gives one name two values: {', '.join(texts)}")
    return found


def numbers(option: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise click.UsageError(f"{option} takes numbers, got {text!r}") from None


def output(what: str) -> Decorator:
    return click.option("-o", "--output", metavar="FILE", help=what)


READING = ("columns", "units", "dayfirst", "timezone", "decimal", "sheet")
near = click.option("--near", metavar="LAT,LON", help="Take the point of a grid nearest to this.")
station = group(
    click.option("--station", metavar="NAME", help="The station to take from a file of several."),
    near,
)
depth = click.option("--depth", type=float, default=math.inf, help="Water depth in m [deep].")
results = group(
    click.option("--plot", metavar="FILE", help="Save a picture (.png, .svg or .pdf)."),
    click.option("--json", "as_json", is_flag=True, help="Print the results as JSON, in SI units."),
)
reading = group(
    click.option(
        "--columns",
        multiple=True,
        metavar="[ROLE=]COLUMN",
        help="Which column to read, by name or number [found].",
    ),
    click.option(
        "--units",
        multiple=True,
        metavar="[ROLE=]UNIT",
        help="A column's unit [the header's, or SI].",
    ),
    click.option("--dayfirst/--monthfirst", default=None, help="How to read 01/02/2024 [found]."),
    click.option("--timezone", metavar="ZONE", help="The zone of times that name none [UTC]."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark [found]."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
)
record = group(
    click.option("--dt", type=DURATION, help="The time step, if the file has no times."),
    click.option("--time", metavar="COLUMN", help="The time column's name or number [found]."),
    click.option(
        "--gaps",
        type=click.Choice(["keep", "interpolate", "raise"]),
        default="keep",
        help="What to do with missing samples and uneven times [keep].",
    ),
    reading,
)
draws = group(
    click.option("--seed", type=int, help="Seed of the random sea [drawn and shown]."),
    click.option(
        "--amplitudes", type=click.Choice(["fixed", "rayleigh"]), help="Of the components [fixed]."
    ),
)
steep = group(
    click.option(
        "--order",
        type=click.IntRange(1, 2),
        default=1,
        metavar="[1|2]",
        help="2 adds bound waves [1].",
    ),
    click.option("--cutoff", type=float, help="The highest wave that interacts, in Hz [from Hs]."),
    click.option("--current", metavar="U[,V]", help="A uniform current along x and y, in m/s [0]."),
)
dtype = click.option(
    "--dtype",
    type=click.Choice(["float64", "float32"]),
    default="float64",
    help="The precision of the samples [float64].",
)
sampling = group(
    click.option(
        "--sampling",
        type=click.Choice(["plain", "tail"]),
        default="plain",
        help="tail steers Rayleigh records towards high values, and weighs them [plain].",
    ),
    click.option("--steer", type=int, help="The channel that tail sampling steers [0]."),
)
BODY = ("mode", "heading", "mirror", "rho", "length", "phase")
responses = group(
    click.option(
        "--response",
        multiple=True,
        metavar="NAME|FILE",
        help="In place of elevation: velocity-x, acceleration-z, pressure, slope-y and so on, or "
        "a body's WAMIT .3 or .4, Capytaine .nc or table. Repeat it for several.",
    ),
    click.option(
        "--z",
        metavar="NUMBERS",
        multiple=True,
        help="Level in m, up from still water: one for all the responses, or one for each [0].",
    ),
    click.option(
        "--mode", multiple=True, metavar="NAME", help="Of a --response FILE: heave, 3 and so on."
    ),
    click.option("--heading", type=float, help="Use this one of the file's for all waves."),
    click.option("--mirror", is_flag=True, help="Fill in the file's other half of the circle."),
    click.option("--rho", type=float, help="The density that scales its forces [1025 kg/m³]."),
    click.option("--length", type=float, help="WAMIT's length scale ULEN [1 m]."),
    click.option("--phase", type=click.Choice(["lead", "lag"]), help="A table's positive phase."),
)
realization = group(
    draws,
    responses,
    click.option(
        "--stretching",
        type=click.Choice(["wheeler", "vertical", "extrapolation"]),
        help="Follow the moving surface, so that --z may be above 0 [none].",
    ),
    steep,
    click.option(
        "--x", "x", multiple=True, metavar="NUMBERS", help="Places in m, such as 0,50,100 [0]."
    ),
    click.option(
        "--y",
        "y",
        multiple=True,
        metavar="NUMBERS",
        help="One for all the places, or one for each [0].",
    ),
    dtype,
)


def physics(given: dict[str, Any]) -> dict[str, Any]:
    """The keywords of a current and of the second order, if they are asked for."""
    chosen = {} if given["order"] == 1 else {"order": given["order"]}
    if given["cutoff"] is not None:
        # A recipe is JSON, which has no infinity.
        chosen["cutoff"] = min(given["cutoff"], sys.float_info.max)
    return chosen | current(given)


def current(given: dict[str, Any]) -> dict[str, Any]:
    if given["current"] is None:
        return {}
    parts = numbers("--current", given["current"])
    return {"current": parts if len(parts) > 1 else [parts[0], 0.0]}


def table_options(given: dict[str, Any]) -> dict[str, Any]:
    """The keywords of a reader whose columns have roles."""
    chosen = {name: pairs(f"--{name}", given[name]) for name in ("columns", "units")}
    return chosen | {name: given[name] for name in ("dayfirst", "timezone", "decimal", "sheet")}


def place(given: dict[str, Any]) -> dict[str, Any]:
    return {"station": given["station"], "near": given["near"] and numbers("--near", given["near"])}


def record_options(given: dict[str, Any]) -> dict[str, Any]:
    """The keywords of `read_record`."""
    names = ("dt", "time", "gaps", "dayfirst", "timezone", "decimal", "sheet")
    if len(given["units"]) > 1:
        raise click.UsageError(f"a record takes one --units, got {len(given['units'])}")
    units = given["units"][0] if given["units"] else None
    return {"columns": list(given["columns"]) or None, "units": units} | {
        n: given[n] for n in names
    }


def steering(given: dict[str, Any]) -> dict[str, Any]:
    """The keywords of tail sampling, if it is asked for, and of the amplitudes."""
    if given["sampling"] == "plain":
        refuse("needs --sampling tail", "steer")
        return {"amplitudes": given["amplitudes"] or "fixed"}
    chosen = {"amplitudes": given["amplitudes"] or "rayleigh", "sampling": "tail"}
    return chosen | {"steer": given["steer"] or 0}


def response_files(given: dict[str, Any]) -> list[str]:
    """No name of a built-in response has a dot or a slash."""
    return [text for text in given.get("response", ()) if re.search(r"[./\\]", text)]
