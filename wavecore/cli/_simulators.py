"""Write a record as a simulator's file, and say what to enter in the simulator.

The file holds the linear waves, since a simulator adds any second order by itself.
"""

from __future__ import annotations

import math
from pathlib import Path

import click
import numpy as np

import wavecore as wc
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array
from wavecore.cli._printing import Results
from wavecore.cli._synth_request import Request, SynthesizeSettings
from wavecore.spectra import _queries
from wavecore.synthesis._settings import Order


def write(path: Path, request: Request) -> Results:
    """Write the file, and return the simulator's settings with any note on them."""
    if path.suffix == ".mat":
        return _for_wecsim(path, request)
    return _for_openfast(path, request)


def _for_openfast(path: Path, request: Request) -> Results:
    settings = _linear_settings(request)
    recipe = {"method": "synthesize", "spectrum": request.sea, "settings": settings}
    order = request.options.synthesis.physics.order
    depth = request.options.sea.depth
    if path.suffix == ".Comp":
        entries = wc.io.write_openfast_components(
            path,
            _components(request),
            duration=settings["duration"],
            dt=request.dt,
            order=order,
            metadata=recipe,
        )
    else:
        direction = _heading(request)
        entries = wc.io.write_openfast_elevation(
            path,
            _elevation(request),
            dt=request.dt,
            direction=direction,
            depth=depth,
            current=settings.get("current", STILL),
            order=order,
            metadata=recipe,
        )
    notes = []
    if order == 2:
        notes.append("The file holds the linear waves, and OpenFAST adds its own second order.")
        _warn_of_waves_above_cutoff(request)
    if depth == math.inf:
        notes.append("These waves are for deep water. If WtrDpth is less, give it as --depth too.")
    return {"openfast": entries, "note": " ".join(notes) or None}


def _warn_of_waves_above_cutoff(request: Request) -> None:
    cutoff = Order(2, request.options.synthesis.physics.cutoff).highest(request.sea.hm0, GRAVITY)
    nyquist = 0.5 / request.dt
    if cutoff < min(request.options.sea.high, nyquist):
        rounded_down = math.floor(cutoff * 1e3) / 1e3
        checks.warn(
            f"OpenFAST lets all the waves interact, and not only those up to {cutoff:.3g} Hz; "
            f"for the same sea as this one, give --high {rounded_down:g}"
        )


def _for_wecsim(path: Path, request: Request) -> Results:
    options = request.options
    if options.synthesis.physics.order == 2 or any(request.settings.get("current", STILL)):
        raise click.UsageError(
            "WEC-Sim takes every wave as a free one in still water, so leave out --order and "
            "--current"
        )
    if options.wecsim == "elevation":
        direction = _heading(request)
        elevation_entries = wc.io.write_wecsim_elevation(
            path, _elevation(request), dt=request.dt, direction=direction, depth=options.sea.depth
        )
        return {"wecsim": elevation_entries}
    entries = wc.io.write_wecsim_spectrum(path, _components(request))
    lowest, highest = entries["bemRange"]
    note = (
        "WEC-Sim drops the waves outside a body's BEM frequencies, which must span "
        f"{lowest:g} to {highest:g} rad/s; --high narrows that."
    )
    return {"wecsim": entries, "note": note}


def _linear_settings(request: Request) -> SynthesizeSettings:
    settings = request.synthesize_settings()
    settings.pop("order", None)
    settings.pop("cutoff", None)
    return settings


def _elevation(request: Request) -> Array:
    return wc.synthesize(request.sea, **_linear_settings(request)).reshape(-1)


def _components(request: Request) -> wc.WaveField:
    """The plane waves whose sum is the record."""
    settings = _linear_settings(request)
    if np.any([settings["x"], settings["y"]]):
        raise click.UsageError("a file of components describes the origin; leave out --x and --y")
    if "ramp" in settings:
        raise click.UsageError("a file of components has no start, so it cannot take --ramp")
    return wc.WaveField.from_spectrum(
        request.sea,
        duration=settings["duration"],
        dt=settings["dt"],
        seed=settings["seed"],
        realization=request.options.realization,
        depth=request.options.sea.depth,
        current=settings.get("current", STILL),
        amplitudes=settings["amplitudes"],
    )


def _heading(request: Request) -> float:
    """The one direction in degrees that a record of elevation can be given: the sea's mean."""
    only = _queries.one_direction(request.sea)
    if only is not None:
        return only
    checks.warn(
        "a record of elevation has no spreading, so the simulator's sea is long-crested and "
        "matches this one only at the origin; an OpenFAST .Comp file keeps the spreading"
    )
    asked = request.options.sea.direction
    mean = round(request.sea.mean_direction, 1) if asked is None else asked
    return mean or 0.0  # Rounding can leave -0.0.
