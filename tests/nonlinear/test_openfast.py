"""Against the output of OpenFAST 5.0's SeaState, which is good to about six digits."""

import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import wavecore as wc
from wavecore.synthesis._design_wave import constrained

R = wc.responses
pytestmark = pytest.mark.heavy
CASES = {"a_two_waves": 20, "a2_two_crossing": 20, "b_long_30m": 30, "c_short_200m": 200}
NEAR_SURFACE = -2.0096189432334195
PLACES = {"O": (0, 0), "P": (25, -15), "A": (0, 0), "B": (25, -15)}
ALL = {"order": 2, "cutoff": math.inf}


@pytest.fixture
def table(data):
    return lambda name: pd.read_csv(data / f"openfast/{name}.csv", comment="#")


def field_of(rows, **water):
    frequency, amplitude, phase, direction = rows.to_numpy().T[:4]
    return wc.WaveField(
        frequency=frequency, amplitude=amplitude, phase=phase, direction=direction, **water
    )


def kinematics(field, rows, place, z, stretching=None, **order):
    level = {"z": z, "stretching": stretching}
    responses = [make(axis, **level) for make in (R.velocity, R.acceleration) for axis in "xyz"]
    return field.response([*responses, R.pressure(**level)], rows["t"], *place, **order)


def assert_kinematics(ours, rows, suffix):
    theirs = np.array([rows[f"{name}_{suffix}"] for name in ("u", "v", "w", "ax", "ay", "az", "p")])
    assert_allclose(ours[:6], theirs[:6], atol=2e-5)
    assert_allclose(ours[6] / 1e4, theirs[6] / 1e4, atol=2e-5)  # in metres of water


@pytest.mark.parametrize("case", CASES)
def test_second_order(data, table, case):
    field = field_of(table(f"{case}_components"), depth=CASES[case])
    rows = table(f"{case}_elevation")
    for name in "OP":
        ours = field.elevation(rows["t"], *PLACES[name], **ALL)
        assert_allclose(ours, rows[f"eta1_{name}"] + rows[f"eta2_both_{name}"], atol=1e-5)
    rows, parts = table(f"{case}_kinematics"), table(f"{case}_kinematics_parts")
    header = (data / f"openfast/{case}_kinematics.csv").read_text()
    for name in "AB":
        z = float(header.split(f"{name} = (")[1].split(")")[0].split(",")[2])
        first, total = (kinematics(field, rows, PLACES[name], z, **order) for order in ({}, ALL))
        total[6] += 1025 / 2 * (first[:3] ** 2).sum(axis=0)
        assert_kinematics(first, rows, f"{name}_first")
        assert_kinematics(total, rows, f"{name}_total")
        sums, differences = (
            parts.filter(like=kind).rename(columns=lambda c: c.split("_first")[0])
            for kind in ("+sum", "+diff")
        )
        assert_kinematics(total + first, sums + differences, name)


@pytest.mark.parametrize("method", ["wheeler", "vertical", "extrapolation"])
def test_stretching(table, method):
    field, rows = (
        field_of(table("d_stretching_components"), depth=30),
        table(f"d_stretching_{method}"),
    )
    for name, z in (("A", 1.0), ("B", NEAR_SURFACE)):
        assert_kinematics(kinematics(field, rows, (0, 0), z, method), rows, name)


def test_a_following_current(table):
    current = math.cos(math.radians(25)), math.sin(math.radians(25))
    field = field_of(table("e_current_components"), depth=30, current=current)
    rows = table("e_current_doppler_following")
    assert_allclose(field.elevation(rows["t"], *PLACES["P"]), rows["eta_P"], atol=1e-5)
    for name, z in (("A", NEAR_SURFACE), ("B", -15)):
        ours = kinematics(field, rows, PLACES[name], z)
        ours[:2] += np.array(current)[:, None]
        assert_kinematics(ours, rows, name)


def test_a_constrained_wave(table):
    """OpenFAST sets the crest at time 0, and then delays the whole sea."""
    waves, rows = table("f_constrained_components"), table("f_constrained_elevation")
    f, a, phase, _, weight = waves.to_numpy().T
    amplitude = constrained(a * np.exp(1j * phase), weight, f, np.ones(f.size), 6.5, 0.0)
    field = wc.WaveField(
        frequency=f, amplitude=np.abs(amplitude), phase=np.angle(amplitude), depth=30
    )
    for name in "OP":
        assert_allclose(
            field.elevation(rows["t"] - 60, *PLACES[name]), rows[f"constrained_{name}"], atol=1e-4
        )
