import cmath
import math
from pathlib import Path

import numpy as np
import pytest

import wavecore as wc
from wavecore.io import read_response

WEIGHT = 1025 * 9.80665


def value(period, heading, mode):
    return (mode + 1j * period) * (2 + math.cos(math.radians(heading)))


def wamit(headings=(0, 90, 180), periods=(20, 10, 2)):
    rows = [" WAMIT Numeric Output -- Filename  body.3    05-Dec-2016  12:18:57"]
    for period in periods:
        for heading in headings:
            for mode in range(1, 13):
                z = value(period, heading, mode)
                parts = abs(z), math.degrees(cmath.phase(z)), z.real, z.imag
                numbers = "".join(f"{part:14.6E}" for part in parts)
                rows.append(f"{period:14.6E}{heading:14.6E}{mode:6d}{numbers}")
    return "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    ("name", "mode", "number", "scale", "unit"),
    [
        ("a.3", "Heave", 3, WEIGHT * 4, "N"),
        ("a.3", 11, 11, WEIGHT * 8, "N m"),
        ("a.4", "7", 7, 1, "m"),
        ("a.4", "roll", 4, 0.5, "rad"),
    ],
)
def test_wamits_scales(save, name, mode, number, scale, unit):
    found = read_response(save(wamit(), name), mode, length=2)
    assert (found(0.1, 90), found.unit) == (pytest.approx(scale * value(10, 90, number)), unit)


def test_half_a_circle_is_mirrored_only_on_request(save, sea):
    path = save(wamit(), "a.4")
    assert read_response(path, "surge")(0.1, -90) == 0
    with pytest.warns(wc.WaveWarning, match="misses 100%"):
        wc.synthesize(
            sea.spread(direction=-90), duration=99, dt=0.5, response=read_response(path, 1)
        )
    for mode, sign in enumerate([1, -1, 1, -1, 1, -1], start=1):
        mirrored = read_response(path, mode, mirror=True)
        assert mirrored(0.1, -90) == pytest.approx(sign * value(10, 90, mode))
    with pytest.raises(ValueError, match="one side of the x axis"):
        read_response(save(wamit((0, 90, 270)), "b.4"), 1, mirror=True)


def test_one_heading_serves_others_only_on_request(save):
    path = save(wamit((0,)), "a.4")
    assert read_response(path, 3)(0.1, [0, 30]) == pytest.approx([value(10, 0, 3), 0])
    assert read_response(path, 3, heading=0)(0.1, 30) == pytest.approx(value(10, 0, 3))


def test_limits_and_a_cut_file_are_reported(save):
    with pytest.warns(wc.WaveWarning, match="limits of zero or infinite period not read: 6"):
        read_response(save(wamit(periods=(-1, 0, 10, 5)), "a.3"), 1)
    cut = "".join(wamit().splitlines(keepends=True)[:-12])
    with pytest.warns(wc.WaveWarning, match="a value is missing: 1"):
        assert read_response(save(cut, "b.3"), 1)(0.5) == 0


def test_capytaine_is_conjugated(tmp_path):
    xarray = pytest.importorskip("xarray")
    names, periods, headings = ["a__Heave", "b__Heave", "b__Pitch"], [20.0, 10, 5], [0, 60, 180]
    z = np.array([[[value(t, h, m) for m in range(3)] for h in headings] for t in periods])
    axes = {"complex": ["re", "im"], "period": periods, "wave_direction": np.radians(headings)}
    axes["influenced_dof"] = names
    data = xarray.Dataset({"excitation_force": (list(axes), [z.real, -z.imag])}, axes)
    data = data.assign_coords(omega=math.tau / data["period"], rho=1000.0, g=9.81)
    data.to_netcdf(path := tmp_path / "a.nc")
    assert read_response(path, "pitch")(0.1, 60) == pytest.approx(value(10, 60, 2))
    assert read_response(path, 9, rho=1025)(0.1) == pytest.approx(1.025 * value(10, 0, 1))
    with pytest.raises(ValueError, match="a__Heave, b__Heave"):
        read_response(path, "heave")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Period (s),Amplitude (kN/m),Phase (deg)\n10,2,-30\n5,1,-60\n", {}),
        ("f;RAO [N/m];phase lag\n0,1;2000;30\n0,2;1000;60\n", {}),
        ("omega,re (N),im (N)\n0.6283185307,1732.0508,-1000\n2,0,0\n", {}),
        (
            "T,amp (N),phase\n10,2000,0.5235988\n5,1,1\n",
            {"units": {"phase": "rad"}, "phase": "lag"},
        ),
        ("T,mode,amp (N),phase (deg)\n10,1,9,0\n10,3,2000,-30\n5,3,1,1\n5,1,1,1\n", {"mode": 3}),
        (
            "10 2 -30\n5 1 -60\n",
            {"columns": {"period": 1, "amplitude": 2, "phase": 3}, "units": {"amplitude": "kN"}},
        ),
    ],
)
def test_tables(save, text, options):
    found = read_response(save(text), **options)
    assert (found(0.1), found.unit) == (pytest.approx(cmath.rect(2000, -math.pi / 6)), "N")


@pytest.mark.parametrize(
    ("text", "name", "options", "cause"),
    [
        (wamit(), "a.3", {}, "choose one with mode="),
        (wamit(), "a.3", {"mode": 13}, "no mode 13"),
        (wamit(), "a.4", {"mode": 1, "rho": 1000}, "no use for it"),
        (wamit(), "a.4", {"mode": 1, "heading": 45}, "heading is 45"),
        ("10 0 1 5 90 1 1\n5 0 1 5 90 1 1\n", "a.3", {}, "not the row's two parts"),
        ("10 2 -30\n5 1 -60\n", "a.txt", {}, "name them with columns="),
        ("T,amp,phase\n10,2,0.5\n5,1,1\n", "a.csv", {}, "degrees or radians"),
        ("T,amp,phase\n10,2,50\n10,1,10\n5,1,1\n", "a.csv", {}, "two values for 0.1 Hz"),
    ],
    ids=range(8),
)
def test_refusals(save, text, name, options, cause):
    with pytest.raises(ValueError, match=cause):
        read_response(save(text, name), **options)


def test_the_two_spheres_agree(data):
    for mode, size, angle in (("heave", 408.5e3, 13.0), ("surge", 319.4e3, 86.9)):
        one = read_response(data / "hydro/sphere.3", mode, rho=1000, g=9.81)(1 / math.tau)
        with pytest.warns(wc.WaveWarning, match="a value is missing: 3"):
            other = read_response(data / "hydro/sphere_capytaine.nc", mode)(1 / math.tau)
        assert one == pytest.approx(cmath.rect(size, math.radians(angle)), rel=1e-3)
        assert other == pytest.approx(one, rel=0.01)


def test_real_motions_follow_a_long_wave(data):
    semi = [
        read_response(data / "hydro/mss_semisub.4", mode) for mode in ("surge", "heave", "pitch")
    ]
    expected = [-0.994j, 1, 4.17e-4j]
    assert [each(0.01) for each in semi] == pytest.approx(expected, rel=1e-3)
    with pytest.warns(wc.WaveWarning, match="taken as a delay"):
        heave = read_response(data / "hydro/RAO_heave_RM3float.dat", "heave")
    assert heave(1 / 6.4) == pytest.approx(cmath.rect(0.98627419, -0.06864131))
    sway = read_response(data / "hydro/volturnus.3", "sway")
    assert sway(0.1, -40) == pytest.approx(-sway(0.1, 40), rel=1e-3)


@pytest.mark.heavy
def test_the_commands_take_a_file(cli, sea):
    Path("body.4").write_text(wamit(periods=(30, 10, 1)))
    given = "--hs 4 --tp 10 --dt 0.5 --duration 600 --seed 1 --response body.4"
    cli.json(f"synth {given} --response elevation --mode heave,pitch -o a.csv")
    record = wc.io.read_record("a.csv")
    assert list(record.names) == ["heave motion", "pitch motion", "elevation"]
    heave = wc.synthesize(sea, duration=600, dt=0.5, seed=1, response=read_response("body.4", 3))
    assert record.elevation[0] == pytest.approx(heave, abs=1e-6)
    assert cli.json(f"montecarlo {given} --mode pitch -n 100")["unit"] == "rad"
    assert "--mode" in cli.error(f"synth {given}")
    assert "is for a --response FILE" in cli.error("synth --hs 4 --tp 10 --mirror")
    Path("rao.csv").write_text("f,amp (m),phase (deg)\n0,2,-50\n1,2,-50\n")
    both = [None, read_response("rao.csv")]
    pair = wc.synthesize(sea, duration=3000, dt=0.5, seed=1, response=both, x=[0, 60])
    wc.io.write_record("b.csv", [pair[0, 0], pair[1, 1]], dt=0.5, names=["eta", "body"])
    words = "predict b.csv --sensor eta=0,0 --horizon 1 --response rao.csv"
    assert cli.json(f"{words} --target body=60,0")["scores"][0]["error"] < 0.25
    assert "a record of its own" in cli.error(words)
