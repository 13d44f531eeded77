"""The options that describe a sea, and the spectra they make."""

from __future__ import annotations

import functools
import inspect
import math
from collections.abc import Callable
from typing import Any

import click

import wavecore as wc
from wavecore.cli import _options, _output

MODELS = (
    *("bretschneider", "pierson_moskowitz", "jonswap", "tma", "wallops", "torsethaugen"),
    *("ochi_hubble", "ittc", "scott", "mitsuyasu", "liu", "neumann", "phillips"),
)
_PARAMETERS = ("hs", "tp", "te", "tz", "gamma", "wind_speed", "fetch")

options = _options.group(
    click.option("--model", metavar="NAME", help=f"One of {', '.join(MODELS)} [jonswap]."),
    click.option("--hs", metavar="FLOAT", help="Significant height in m."),
    click.option("--tp", metavar="FLOAT", help="Peak period in s."),
    click.option("--te", metavar="FLOAT", help="Energy period in s, in place of --tp."),
    click.option("--tz", metavar="FLOAT", help="Zero-crossing period in s, in place of --tp."),
    click.option("--gamma", metavar="FLOAT|auto", help="Peak enhancement, or 'auto' [3.3]."),
    click.option("--wind-speed", metavar="FLOAT", help="In m/s, for the models that take it."),
    click.option("--fetch", metavar="FLOAT", help="In m, for the models that take it."),
    click.option("--param", multiple=True, metavar="NAME=VALUE", help="Any other parameter."),
    click.option("--spectrum", metavar="FILE", help="Spectra from a file, in place of a model."),
    click.option("--at", metavar="TIME", help="The one to take from that file, in UTC."),
    _options.station,
    click.option("--directional", is_flag=True, help="Read NDBC's directional files beside it."),
    click.option("--direction", type=float, help="Towards, in degrees anticlockwise from +x [0]."),
    click.option(
        "--spreading",
        metavar="LAW",
        help="cos2s:S, mitsuyasu:SMAX or donelan-banner [long-crested].",
    ),
    click.option(
        "--high",
        type=float,
        default=math.inf,
        help="Leave out frequencies above this, in Hz [none].",
    ),
    _options.depth,
)


def _value(name: str, text: str) -> Any:
    if text.lower() in ("true", "false", "auto", "exact", "approximate"):
        return {"true": True, "false": False}.get(text.lower(), text.lower())
    values = _options.numbers(_flag(name), text)
    return values[0] if len(values) == 1 else values


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}" if name in (*_PARAMETERS, "depth") else f"--param {name}"


def _parameters(given: dict[str, Any]) -> dict[str, Any]:
    texts = {name: given[name] for name in _PARAMETERS if given[name] is not None}
    more = _options.pairs("--param", given["param"])
    if twice := set(texts) & set(more):
        raise click.UsageError(f"{_flag(twice.pop())} is given by --param as well")
    texts |= more
    return {name: _value(name, text) for name, text in texts.items()}


def is_described(given: dict[str, Any]) -> bool:
    return bool(_parameters(given) or given["model"] or given["spectrum"])


def _spreading(text: str | None) -> Any:
    if text is None:
        return None
    name, _, number = text.lower().replace("_", "-").partition(":")
    if name == "donelan-banner" and not number:
        return wc.spectra.donelan_banner()
    if name not in ("cos2s", "mitsuyasu") or not number:
        raise click.UsageError(
            f"--spreading must be cos2s:S, mitsuyasu:SMAX or donelan-banner, got {text!r}"
        )
    law = wc.spectra.cos2s if name == "cos2s" else wc.spectra.mitsuyasu_spreading
    return law(_options.numbers("--spreading", number)[0])


def shaped(sea: wc.Spectrum, given: dict[str, Any]) -> wc.Spectrum:
    """The sea with the direction, spreading and band that were asked for."""
    if given["spreading"] or given["direction"] is not None:
        if given["directional"]:
            raise click.UsageError("--directional cannot go with --direction or --spreading")
        sea = sea.spread(_spreading(given["spreading"]), direction=given["direction"] or 0.0)
    return sea if given["high"] == math.inf else sea.band(high=given["high"])


def model(given: dict[str, Any]) -> Callable[..., wc.Spectrum]:
    """The model as a function of any parameters that the options leave open."""
    name = (given["model"] or "jonswap").lower().replace("-", "_")
    if name not in MODELS:
        raise click.UsageError(
            f"--model must be one of {', '.join(MODELS)}; got {given['model']!r}"
        )
    if given["at"] or given["directional"]:
        raise click.UsageError("--at and --directional go with --spectrum")
    function, fixed = getattr(wc.spectra, name), _parameters(given)
    takes = inspect.signature(function).parameters
    if "depth" in takes and given["depth"] < math.inf:
        fixed.setdefault("depth", given["depth"])

    @functools.wraps(function)
    def make(**more: Any) -> wc.Spectrum:
        if twice := {
            name for name in set(fixed) & set(more) if name != "depth" or fixed[name] != more[name]
        }:
            raise click.UsageError(f"{_flag(twice.pop())} is in the table of states as well")
        values = fixed | more
        if unknown := [key for key in values if key not in takes]:
            raise click.UsageError(
                f"{name} does not take {_flag(unknown[0])}; it takes {', '.join(map(_flag, takes))}"
            )
        if needed := [k for k, p in takes.items() if p.default is p.empty and k not in values]:
            raise click.UsageError(f"{name} needs {' and '.join(map(_flag, needed))}")
        return shaped(function(**values), given)

    return make


def series(given: dict[str, Any]) -> wc.SpectrumSeries:
    """All the spectra of --spectrum, as the file has them."""
    if _parameters(given) or given["model"]:
        raise click.UsageError("give --spectrum or a model with its parameters, not both")
    _options.refuse("is for a table of states, not --spectrum", "dayfirst", "timezone")
    chosen = _options.table_options(given)
    del chosen["dayfirst"], chosen["timezone"]
    return wc.io.read_spectra(
        given["spectrum"], directional=given["directional"], **_options.place(given), **chosen
    )


def spectrum(given: dict[str, Any]) -> wc.Spectrum:
    """The one sea that the options describe."""
    if not is_described(given):
        raise click.UsageError("describe the sea, with --hs and --tp or with --spectrum FILE")
    if given["spectrum"] is None:
        reading = () if _options.response_files(given) else _options.READING
        _options.refuse("says how to read a file, but none is read", "station", "near", *reading)
        return model(given)()
    found = series(given)
    if given["at"] is None and len(found) > 1:
        raise click.UsageError(
            f"{given['spectrum']} holds {len(found)} spectra, from {found.time[0]} to "
            f"{found.time[-1]}; choose one with --at"
        )
    return shaped(found[0] if given["at"] is None else found.at(given["at"]), given)


def states(path: str, given: dict[str, Any]) -> Any:
    if given["spectrum"]:
        raise click.UsageError("give --spectrum or --states, not both")
    table = wc.io.read_sea_states(path, **_options.place(given), **_options.table_options(given))
    for name in {"direction", "depth"} & {str(name).lower() for name in table}:
        _options.refuse("is in the table of states as well", name)
    return table


def _following(given: dict[str, Any]) -> wc.SpectrumSeries:
    """The sea that follows --states. A column of depths takes the place of --depth."""
    from wavecore.spectra import _peaks

    table = states(given["states"], given).rename(columns=str.lower)
    if table.index.name != "time":
        why = "".join(f" ({what})" for what in table.attrs["report"] if "as times" in what)
        raise ValueError(f"{given['states']} has no time column{why}; name it with columns=")
    if "depth" in table:
        if table["depth"].nunique(dropna=False) > 1:
            raise ValueError(
                f"{given['states']}: its depth runs from {table['depth'].min():g} to "
                f"{table['depth'].max():g} m, but a record has one depth; remove the column, and "
                "give --depth"
            )
        given["depth"] = float(table["depth"].iloc[0])
    make = model(given)
    takes = {*inspect.signature(make).parameters, "direction"} - {"depth"}
    takes -= set(_peaks.spare_periods(make, list(table)))
    columns = {name: table[name] for name in table if name in takes}
    columns["hs"] = table["hs"].where(table["hs"] > 0)
    if unused := [name for name in table if name not in (*takes, "depth")]:
        _output.hold(f"{given['states']}: columns not used: {', '.join(unused)}")
    if calm := int((table["hs"] == 0).sum()):
        _output.hold(f"{given['states']}: {calm} state(s) with a height of 0 are taken as missing")
    return wc.SpectrumSeries.from_table(table.index, model=make, **columns)


def changing(given: dict[str, Any]) -> wc.SpectrumSeries | None:
    """The series to follow, if the options give more than one sea."""
    found = None
    if given["states"]:
        found = _following(given)
    elif given["spectrum"] and not given["at"] and len(read := series(given)) > 1:
        found = read
        if given["spreading"] or given["direction"] is not None or given["high"] < math.inf:
            found = wc.SpectrumSeries(read.time, [shaped(sea, given) for sea in read])
    if found is None:
        if given["start"]:
            raise click.UsageError("--start goes with a series of spectra, and not with --at")
        return None
    from wavecore.spectra import _series

    dated = hasattr(found.time, "tz")
    start = given["start"] if dated else _options.DURATION(given["start"])
    found = _series.starting(found, start) if given["start"] else found
    if given["duration"] is not None:
        found = found[: max(int(_series.elapsed(found).searchsorted(given["duration"])) + 1, 2)]
    return found


def title(sea: wc.Spectrum, given: dict[str, Any]) -> str:
    if given["spectrum"]:
        return click.format_filename(given["spectrum"], shorten=True) + (
            f" at {given['at']}" if given["at"] else ""
        )
    shown = (f"{name} {value:.4g}" for name, value in sea.parameters.items() if name != "g")
    return f"{sea.name}: {', '.join(shown)}"


def periods(sea: wc.Spectrum) -> dict[str, float]:
    return {name: getattr(sea, name) for name in ("tp", "te", "tm01", "tm02")}
