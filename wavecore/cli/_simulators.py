"""Write a record as a simulator's file, and say what to enter in the simulator."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click
import numpy as np

import wavecore as wc
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.nonlinear._order import Order
from wavecore.spectra import _queries


def _direction(sea: wc.Spectrum, given: dict[str, Any]) -> float:
    """The one direction that a record of elevation can be given."""
    if (only := _queries.one_direction(sea)) is not None:
        return only
    mean = given["direction"]
    if mean is None and given["directional"]:
        frequency, angle = _queries.quadrature(sea)[0], np.arange(360.0)
        weight = sea.directional(frequency[:, None], angle).T @ np.gradient(frequency)
        mean = round(math.degrees(np.angle(weight @ np.exp(1j * np.radians(angle)))), 1)
    checks.warn(
        "a record of elevation has no spreading, so the simulator's sea is long-crested and "
        "matches this one only at the origin; an OpenFAST .Comp file keeps the spreading"
    )
    return mean or 0.0


def _field(stored: dict[str, Any], realization: int) -> wc.WaveField:
    settings = stored["settings"]
    if np.any([settings["x"], settings["y"]]):
        raise click.UsageError("a file of components describes the origin; leave out --x and --y")
    if "ramp" in settings:
        raise click.UsageError("a file of components has no start, so it cannot take --ramp")
    shared = {k: v for k, v in settings.items() if k not in ("x", "y", "dtype", "realizations")}
    return wc.WaveField.from_spectrum(stored["spectrum"], realization=realization, **shared)


def _elevation(stored: dict[str, Any]) -> Array:
    return wc.synthesize(stored["spectrum"], **stored["settings"]).reshape(-1)


def _for_openfast(path: Path, stored: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    settings, notes = stored["settings"], []
    common = {"dt": settings["dt"], "order": given["order"], "metadata": stored}
    if path.suffix == ".Comp":
        field = _field(stored, given["realization"])
        entries = wc.io.write_openfast_components(
            path, field, duration=settings["duration"], **common
        )
    else:
        common |= {name: settings[name] for name in ("depth", "current") if name in settings}
        direction = _direction(stored["spectrum"], given)
        entries = wc.io.write_openfast_elevation(
            path, _elevation(stored), direction=direction, **common
        )
    if given["order"] == 2:
        highest = Order(2, given["cutoff"]).highest(stored["spectrum"].hm0, GRAVITY)
        notes.append("The file holds the linear waves, and OpenFAST adds its own second order.")
        if highest < min(given["high"], 0.5 / settings["dt"]):
            checks.warn(
                f"OpenFAST lets all the waves interact, and not only those up to {highest:.3g} Hz; "
                f"for the same sea as this one, give --high {math.floor(highest * 1e3) / 1e3:g}"
            )
    if given["depth"] == math.inf:
        notes.append("These waves are for deep water. If WtrDpth is less, give it as --depth too.")
    return {"openfast": entries, "note": " ".join(notes) or None}


def _for_wecsim(path: Path, stored: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    if given["order"] == 2 or any(stored["settings"].get("current", ())):
        raise click.UsageError(
            "WEC-Sim takes every wave as a free one in still water, so leave out --order and "
            "--current"
        )
    if given["wecsim"] == "spectrum":
        entries = wc.io.write_wecsim_spectrum(path, _field(stored, given["realization"]))
        note = (
            "WEC-Sim drops the waves outside a body's BEM frequencies, which must span "
            "{:g} to {:g} rad/s; --high narrows that.".format(*entries["bemRange"])
        )
        return {"wecsim": entries, "note": note}
    sea = {"direction": _direction(stored["spectrum"], given), "depth": given["depth"]}
    dt = stored["settings"]["dt"]
    return {"wecsim": wc.io.write_wecsim_elevation(path, _elevation(stored), dt=dt, **sea)}


def write(path: Path, stored: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Write the linear waves of the record that `stored` is the recipe of."""
    linear = {name: v for name, v in stored["settings"].items() if name not in ("order", "cutoff")}
    for_program = _for_wecsim if path.suffix == ".mat" else _for_openfast
    return for_program(path, stored | {"settings": linear}, given)
