"""Write a record as a simulator's file, and say what to enter in the simulator.

The file holds the linear waves, since a simulator adds any second order by itself.
"""

from __future__ import annotations

import math
import warnings
from pathlib import Path

import click
import numpy as np

import wavecore as wc
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array
from wavecore.cli._printing import Results
from wavecore.cli._synth_request import Request, SynthesizeSettings
from wavecore.dispersion._water import Water
from wavecore.io._formats import openfast, openfast_limits, simulators
from wavecore.spectra import _queries
from wavecore.synthesis._settings import Order


def check(request: Request) -> None:
    """Refuse what the simulator cannot take, before a record is made that may take minutes."""
    options = request.options
    order = options.synthesis.physics.order
    water = _water(request)
    if options.suffix != ".mat":
        openfast_limits.check_order(order, water)
    elif order == 2 or water.flows:
        raise click.UsageError(
            "WEC-Sim takes every wave as a free one in still water, so leave out --order and "
            "--current"
        )
    if options.suffix == ".Comp" and options.ramp is not None:
        raise click.UsageError("a file of components has no start, so it cannot take --ramp")


def write(path: Path, request: Request) -> Results:
    """Write the file, and return the simulator's settings with any note on them."""
    if path.suffix == ".mat":
        return _for_wecsim(path, request)
    return _for_openfast(path, request)


def _for_openfast(path: Path, request: Request) -> Results:
    settings = _linear_settings(request)
    recipe = {"method": "synthesize", "spectrum": request.sea, "settings": settings}
    order = request.options.synthesis.physics.order
    water = _water(request)
    # The command knows the spectrum and its cutoff, so it judges by itself which waves interact.
    without_cutoff = Order(order, cutoff=math.inf)
    if path.suffix == ".Comp":
        entries = openfast.write_components(
            path, _components(request), settings["duration"], request.dt, without_cutoff, recipe
        )
    else:
        direction = _heading(request)
        entries = openfast.write_elevation(
            path, _elevation(request), request.dt, direction, water, without_cutoff, recipe
        )
    notes = []
    if order == 2:
        notes.append("The file holds the linear waves, and OpenFAST adds its own second order.")
        _warn_of_waves_above_cutoff(request)
        _warn_of_ramp(request)
    if water.depth == math.inf:
        notes.append("These waves are for deep water. If WtrDpth is less, give it as --depth too.")
    return {"openfast": entries, "note": " ".join(notes) or None}


def _warn_of_waves_above_cutoff(request: Request) -> None:
    cutoff = Order(2, request.options.synthesis.physics.cutoff).highest(request.sea.hm0, GRAVITY)
    nyquist = 0.5 / request.dt
    end_of_spectrum = _queries.frequency_quantile(request.sea, 1 - simulators.NEGLIGIBLE**2)
    if cutoff < min(request.options.sea.high, nyquist, end_of_spectrum):
        rounded_down = math.floor(cutoff * 1e3) / 1e3
        checks.warn(
            f"OpenFAST lets all the waves interact, and not only those up to {cutoff:.3g} Hz; "
            f"for the same sea as this one, give --high {rounded_down:g}"
        )


def _warn_of_ramp(request: Request) -> None:
    """At second order."""
    if request.options.ramp:
        checks.warn(
            "OpenFAST joins the record's end to its still start, and its second order makes false "
            "waves of that jump; leave out --ramp, and pass over the start of the run instead"
        )


def _for_wecsim(path: Path, request: Request) -> Results:
    options = request.options
    notes = ["The direction must lie within the BEM data's headings; add or take 360 if need be."]
    entries: Results
    if options.wecsim == "elevation":
        direction = _heading(request)
        entries = dict(
            wc.io.write_wecsim_elevation(
                path,
                _elevation(request),
                dt=request.dt,
                direction=direction,
                depth=options.sea.depth,
            )
        )
    else:
        spectrum_entries = wc.io.write_wecsim_spectrum(path, _components(request))
        # Components have no start, but WEC-Sim's ramp is the same half cosine as ours.
        entries = {**spectrum_entries, "rampTime": options.ramp or 0.0}
        lowest, highest = spectrum_entries["bemRange"]
        notes.append(
            "WEC-Sim drops the waves outside a body's BEM frequencies, which must span "
            f"{lowest:g} to {highest:g} rad/s; --high narrows that."
        )
    notes.append("WEC-Sim's own ramp, 100 s unless simu.rampTime is set, multiplies these waves.")
    if options.sea.depth == math.inf:
        entries["waterDepth"] = "Inf"  # as MATLAB spells it; JSON has no such number
    return {"wecsim": entries, "note": " ".join(notes)}


def _water(request: Request) -> Water:
    current = request.settings.get("current", STILL)
    return Water.checked(request.options.sea.depth, GRAVITY, current)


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
    with warnings.catch_warnings():
        # The record has already raised every doubt about this sea, in slightly other figures.
        warnings.simplefilter("ignore", checks.WaveWarning)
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
    asked = request.options.sea.direction
    mean = round(request.sea.mean_direction % 360, 1) % 360 if asked is None else asked
    checks.warn(
        "a record of elevation has no spreading, so the simulator's sea is long-crested and "
        f"matches this one only at the origin: it travels towards {mean:g} degrees, and these "
        f"waves spread {request.sea.directional_spread:.0f} degrees about that; an OpenFAST .Comp "
        "file keeps the spreading"
    )
    return mean
