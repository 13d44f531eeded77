"""The advice of the readers of responses."""

import cmath
import math
from pathlib import Path

import numpy as np
import pytest

import wavecore as wc
from tests.advice import advises, command_advises, warns_to
from tests.io.test_panel_programs import (
    G,
    assert_is_the_force,
    capytaine_data,
    nemoh_text,
    wamit_text,
)
from wavecore.io import read_response

SYNTH = "synth --hs 2 --tp 8 --high 0.3 --dt 0.5 --duration 200 --seed 1"
LAG_OF_30 = cmath.rect(2, -math.pi / 6)


def wavenumber(omega, depth=20):
    k = omega**2 / G
    for _ in range(200):
        k = math.sqrt(k * omega**2 / (G * math.tanh(k * depth)))
    return k


def record(cli, words):
    cli.json(f"{SYNTH} {words} -o out.npy")
    return np.load("out.npy")


@pytest.mark.parametrize(
    ("kind", "first", "options"),
    [
        ("omega", lambda omega: omega, {}),
        ("frequency", lambda omega: omega / math.tau, {}),
        ("wavenumber", lambda omega: omega**2 / G, {"depth": math.inf}),
    ],
)
def test_first_column(save, kind, first, options):
    path = save(wamit_text(first), "a.3")
    with warns_to("but it looks like frequencies or wavenumbers; say what it holds"):
        read_response(path)
    assert_is_the_force(read_response(path, first_column=kind, **options))


def test_first_column_of_a_tank_model(save):
    path = save(wamit_text(lambda omega: 8 * omega), "a.3")
    with warns_to("but it looks like frequencies or wavenumbers; say what it holds"):
        read_response(path)
    model = read_response(path, first_column="omega")
    assert_is_the_force(lambda frequency, heading: model(8 * frequency, heading))


def test_depth_of_wavenumbers(save):
    path = save(wamit_text(wavenumber), "a.3")
    with advises("or inf for deep-water ones; give it with depth="):
        read_response(path, first_column="wavenumber")
    assert_is_the_force(read_response(path, first_column="wavenumber", depth=20))


def test_first_column_as_a_flag(cli):
    Path("k.3").write_text(wamit_text(wavenumber))
    Path("t.3").write_text(wamit_text())
    assert any("with --first-column" in line for line in cli(f"{SYNTH} --response k.3")[2])
    found = record(cli, "--response k.3 --first-column wavenumber --depth 20")
    assert found == pytest.approx(record(cli, "--response t.3 --depth 20"), abs=1)


def test_wamits_layout_under_another_name(save):
    path = save(wamit_text(), "force.txt")
    with advises("say whether it holds the force or the motion with quantity="):
        read_response(path)
    unread = pytest.warns(wc.WaveWarning, match="columns not read")
    with unread, warns_to("name no columns and say what it holds with quantity="):
        read_response(path, columns={"period": 1, "amplitude": 4, "phase": 5})
    assert_is_the_force(read_response(path, quantity="force"))


@pytest.mark.parametrize("with_damping", [True, False])
def test_time_factor(tmp_path, with_damping):
    capytaine_data(lambda z: z, with_damping).to_netcdf(path := tmp_path / "a.nc")
    with warns_to("a lead (the first) or a lag (the second) with phase="):
        read_response(path)
    assert_is_the_force(read_response(path, phase="lead"))
    assert_is_the_force(read_response(path, phase="lead", quantity="motion"), factor=1 / 2e5)


def test_quantity_and_phase_as_flags(cli):
    capytaine_data(lambda z: z).to_netcdf("a.nc")
    Path("a.3").write_text(wamit_text())
    motion = record(cli, "--response a.nc --quantity motion --phase lead")
    assert motion == pytest.approx(record(cli, "--response a.3") / 2e5, abs=1e-5)


def test_mode(save, tmp_path):
    data = capytaine_data().isel(influenced_dof=[0, 0])
    data = data.assign_coords(influenced_dof=["Heave", "Bend"])
    data["excitation_force"] = data["excitation_force"] * [1, 5]
    data.to_netcdf(tmp_path / "a.nc")
    texts = save(wamit_text(modes=(1, 3)), "a.3"), save(nemoh_text(), "a.tec")
    for path in (*texts, tmp_path / "a.nc"):
        with advises("; choose one with mode="):
            read_response(path)
        assert_is_the_force(read_response(path, mode="heave"))


def test_columns_and_their_units(save):
    path = save(f"{0.2 * math.pi} 2 -30\n2 1 -60\n0.3 1 -10\n")
    with advises("name them with columns=, and give any unit that the header lacks with units="):
        read_response(path)
    columns = {"frequency": 1, "amplitude": 2, "phase": 3}
    with warns_to("give the unit of the frequency with units="):
        read_response(path, columns=columns)
    rao = read_response(path, columns=columns, units={"frequency": "rad/s"})
    assert rao(0.1) == pytest.approx(LAG_OF_30)


def test_unit_of_a_phase(save):
    path = save("T,amp,phase lag\n10,2,0.5235988\n5,1,1\n")
    with advises("may be in degrees or radians; give its unit with units="):
        read_response(path)
    assert read_response(path, units={"phase": "rad"})(0.1) == pytest.approx(LAG_OF_30)


def test_unit_of_headings(save):
    rows = [f"{t},{h:.4f},{1 + h},0\n" for t in (2, 30) for h in (0, math.pi / 2, math.pi)]
    path = save("period,wave_direction,amplitude,phase (deg)\n" + "".join(rows))
    with advises("so they may be radians; give their unit with units="):
        read_response(path)
    rao = read_response(path, units={"heading": "rad"})
    assert rao(0.1, [90, 180]) == pytest.approx([1 + math.pi / 2, 1 + math.pi], rel=1e-4)


def test_milli_or_mega(save):
    path = save("T,amp (mn/m),phase (deg)\n5,2,0\n20,2,0\n")
    with advises("spell it with its capitals with units="):
        read_response(path)
    assert read_response(path, units={"amplitude": "MN/m"})(0.1) == pytest.approx(2e6)


@pytest.mark.parametrize(
    ("phase", "expected"), [("lead", LAG_OF_30), ("lag", LAG_OF_30.conjugate())]
)
def test_sense_of_a_negative_delay(save, phase, expected):
    path = save("T,amp,phase delay (deg)\n10,2,-30\n5,1,-60\n")
    with warns_to("whether a positive one is a lead or a lag with phase="):
        read_response(path)
    assert read_response(path, phase=phase)(0.1) == pytest.approx(expected)


def test_motion_to_mirror(save):
    rows = [f"{t},{h},{h / 90},0\n" for t in (2, 30) for h in (0, 45, 90)]
    path = save("T,heading (deg),amp,phase (deg)\n" + "".join(rows))
    with advises("mirror needs to know the motion, for its sign; name it with mode="):
        read_response(path, mirror=True)
    assert read_response(path, mode="sway", mirror=True)(0.1, -45) == pytest.approx(-0.5)


def test_frequencies_of_a_table():
    with advises("a table of values needs frequency=, and direction= to be directional"):
        wc.responses.transfer([[1, 3]] * 2, directional=True)
    table = wc.responses.transfer(
        [[1, 3]] * 2, frequency=[0, 1], direction=[0, 40], directional=True
    )
    assert table(0.1, 10) == pytest.approx(1.5)


def test_a_level_needs_a_response_below_the_surface(cli):
    Path("a.3").write_text(wamit_text())
    for words in ("--z -5", "--stretching wheeler", "--response a.3 --z -5"):
        with command_advises("needs a --response below the surface") as lines:
            lines.append(cli.error(f"{SYNTH} {words}"))
    with command_advises("needs a --response below the surface, not") as lines:
        lines.append(cli.error(f"{SYNTH} --z -5"))
    surface = np.fft.rfft(record(cli, ""))
    k = (math.tau * np.fft.rfftfreq(400, 0.5)) ** 2 / G
    expected = np.fft.irfft(1025 * G * np.exp(-5 * k) * surface)
    assert record(cli, "--response pressure --z -5") == pytest.approx(expected, abs=1e-3)


def test_flags_that_serve_the_seas_file_are_not_advised_for_a_response(cli):
    Path("sea.csv").write_text("f (Hz),S (m2/Hz)\n0.05,0\n0.1,4\n0.2,1\n0.3,0\n")
    Path("rao.csv").write_text("T,amp,phase\n30,2,0.5\n2,1,1\n")
    error = cli.error("synth --spectrum sea.csv --response rao.csv")
    assert "give its unit in the file itself" in error and "--units" not in error
