"""Write a record as a simulator's file, and say what to enter in the simulator."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click
import numpy as np

import wavecore as wc
from wavecore._support import checks
from wavecore._support.types import Array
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
    shared = {k: v for k, v in settings.items() if k not in ("x", "y", "dtype", "realizations")}
    return wc.WaveField.from_spectrum(stored["spectrum"], realization=realization, **shared)


def write(
    path: Path, record: Array, stored: dict[str, Any], given: dict[str, Any]
) -> dict[str, Any]:
    dt, notes = stored["settings"]["dt"], []
    if path.suffix == ".Comp":
        field, duration = _field(stored, given["realization"]), stored["settings"]["duration"]
        entries = wc.io.write_openfast_components(
            path, field, duration=duration, dt=dt, metadata=stored
        )
    elif given["wecsim"] == "spectrum":
        entries = wc.io.write_wecsim_spectrum(path, _field(stored, given["realization"]))
        notes.append(
            "WEC-Sim drops the waves outside a body's BEM frequencies, which must span "
            "{:g} to {:g} rad/s; --high narrows that.".format(*entries["bemRange"])
        )
    else:
        sea = {
            "dt": dt,
            "direction": _direction(stored["spectrum"], given),
            "depth": given["depth"],
        }
        if path.suffix == ".Elev":
            entries = wc.io.write_openfast_elevation(path, record, metadata=stored, **sea)
        else:
            entries = wc.io.write_wecsim_elevation(path, record, **sea)
    if given["depth"] == math.inf and path.suffix != ".mat":
        notes.append("These waves are for deep water. If WtrDpth is less, give it as --depth too.")
    program = "wecsim" if path.suffix == ".mat" else "openfast"
    return {program: entries} | ({"note": " ".join(notes)} if notes else {})
