"""A user's program, which test_types.py has mypy check. It is never run.

Each `type: ignore` marks a slip that must be caught: mypy reports one that is not needed.
"""

from typing import assert_type

import numpy as np

import wavecore as wc


def scalars_give_floats(sea: wc.Spectrum, field: wc.WaveField) -> None:
    assert_type(wc.wavenumber(0.1, 50), float)
    assert_type(wc.wavelength(0.1), float)
    assert_type(wc.phase_velocity(0.1, 50), float)
    assert_type(wc.group_velocity(np.float64(0.1), 50), float)
    assert_type(sea(0.1), float)
    assert_type(sea.hm0, float)
    assert_type(field.elevation(0.0, 10.0, 0.0), float)
    assert_type(wc.resource.sea_state_flux(2.0, 8.0), float)


def lists_give_arrays(sea: wc.Spectrum) -> None:
    assert_type(wc.wavenumber([0.1, 0.2], 50).size, int)
    assert_type(sea([0.1, 0.2]).size, int)


def one_level_gives_one_response() -> None:
    assert_type(wc.responses.velocity("x", z=-5), wc.responses.Response)
    assert_type(wc.responses.velocity("x", z=[-5, -10]), list[wc.responses.Response])


def misspelt_choices_are_caught(sea: wc.Spectrum) -> None:
    wc.synthesize(sea, duration=600, dt=0.5, amplitudes="rayleigh")
    wc.synthesize(sea, duration=600, dt=0.5, amplitudes="raleigh")  # type: ignore
    wc.monte_carlo(sea, duration=600, dt=0.5, realizations=9, sampling="tail")
    wc.monte_carlo(sea, duration=600, dt=0.5, realizations=9, sampling="tails")  # type: ignore


def misspelt_attributes_are_caught(sea: wc.Spectrum) -> None:
    measured = [0.1, -0.2, 0.3]
    assert_type(wc.analyze(measured, dt=0.5).waves.hmax, float)
    analysis = wc.analyze(wc.synthesize(sea, duration=600, dt=0.5), dt=0.5)
    assert_type(analysis.waves.hmax, float)
    print(analysis.wavs)  # type: ignore[attr-defined]
    print(analysis.waves.h_max)  # type: ignore[attr-defined]
