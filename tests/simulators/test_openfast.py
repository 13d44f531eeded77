"""OpenFAST's SeaState makes our sea from our file and the settings that we print."""

import math
import re

import numpy as np
import pytest

import wavecore as wc
from tests.simulators import seastate
from wavecore.io._formats import openfast_limits

pytestmark = [pytest.mark.simulators, pytest.mark.usefixtures("openfast", "cli")]

FILES = ["sea.Elev", "sea.Comp"]
SEA = wc.spectra.jonswap(hs=4, tp=10)
SYNTH = "synth --hs 4 --tp 10 --seed 1"
# The largest errors allowed, in standard deviations.
CLOSE = 2e-4
AGAINST_A_CURRENT = 1e-3  # OpenFAST's wavenumbers are less exact near blocking.
LONG_RUN = 5e-3  # Its clock is in single precision.


def printed_settings(text):
    """As a user would copy them from the screen."""
    block = text.split("Enter in OpenFAST's SeaState input\n")[1].split("\n\n")[0]
    settings = dict(line.split(maxsplit=1) for line in block.splitlines())
    return {
        name: value if name == "WvKinFile" else seastate.Typed(value)
        for name, value in settings.items()
    }


def largest_error(settings, field, duration, dt, order=1, size=10.0):
    """Over the elevations and the velocity, as a share of each one's standard deviation."""
    t = np.arange(round(duration / dt)) * dt
    theirs = seastate.run(settings, t.size, dt, size)
    x, y, z = seastate.Probe.of_grid(size)
    elevation = np.array([field.elevation(t, *place, order=order) for place in ((0, 0), (x, y))])
    velocity = np.array(
        [field.response(wc.responses.velocity(axis, z=z), t, x, y, order=order) for axis in "xyz"]
    )
    current = np.array([*field.current, 0])[:, None]
    elevation_error = np.array([theirs["origin"], theirs["elevation"]]) - elevation
    velocity_error = np.array([theirs[name] for name in "uvw"]) - current - velocity
    return np.max(
        [abs(elevation_error).max() / elevation.std(), abs(velocity_error).max() / velocity.std()]
    )


def command_error(cli, name, duration, dt, *, direction=0, s=None, high=math.inf, order=1, **water):
    """The error of OpenFAST's sea, run on what `wavecore synth` writes and prints."""
    words = f"{SYNTH} --duration {duration} --dt {dt} --direction {direction} --high {high}"
    if s is not None:
        words += f" --spreading cos2s:{s}"
    if "depth" in water:
        words += f" --depth {water['depth']}"
    if "current" in water:
        words += " --current {},{}".format(*water["current"])
    status, out, err = cli(words, "--order", order, "-o", name)
    assert status == 0, err
    spreading = None if s is None else wc.spectra.cos2s(s)
    sea = SEA.spread(spreading, direction=direction).band(high=high)
    field = wc.WaveField.from_spectrum(sea, duration=duration, dt=dt, seed=1, **water)
    return largest_error(printed_settings(out), field, duration, dt, order)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("duration", "dt", "limit"),
    [
        (60, 0.05, CLOSE),
        (210, 0.35, CLOSE),
        (200, 1 / 3, CLOSE),
        (600, 0.25, CLOSE),
        (921.6, 0.1, LONG_RUN),
        (1260, 0.7, LONG_RUN),
        (3600, 0.1, LONG_RUN),
        (10800, 0.25, CLOSE),
        (10800, 0.1, LONG_RUN),
    ],
)
def test_lengths_and_steps(cli, name, duration, dt, limit):
    assert command_error(cli, name, duration, dt, high=0.7) < limit


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("direction", [30, 120, 180, -180, -179.9999999, 270, 400])
@pytest.mark.parametrize("depth", [20, math.inf])
def test_headings_and_depths(cli, name, direction, depth):
    assert command_error(cli, name, 200, 0.25, direction=direction, depth=depth) < CLOSE


@pytest.mark.parametrize(("s", "direction"), [(1, 0), (10, 175), (75, 270)])
@pytest.mark.parametrize("order", [1, 2])
def test_spreading(cli, s, direction, order):
    request = {"direction": direction, "s": s, "order": order, "high": 0.35, "depth": 50}
    assert command_error(cli, "sea.Comp", 200, 0.5, **request) < CLOSE


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("depth", [30, math.inf])
def test_second_order_with_the_advised_band(cli, name, depth):
    warning = cli(f"{SYNTH} --duration 200 --dt 0.5 --order 2 -o {name}")[2][0]
    high = float(re.search(r"--high (\S+)", warning)[1])
    request = {"direction": 200, "order": 2, "high": high, "depth": depth}
    assert command_error(cli, name, 200, 0.5, **request) < CLOSE


@pytest.mark.parametrize(
    ("name", "duration"), [("sea.Elev", 100), ("sea.Comp", 100), ("sea.Comp", 99)]
)
def test_second_order_with_sums_past_the_nyquist_frequency(cli, name, duration):
    record = f"{SYNTH} --duration {duration} --dt 1 --order 2 --high 0.35 -o"
    cli(record, "sea.npy")
    ours = np.load("sea.npy")
    theirs = seastate.run(printed_settings(cli(record, name)[1]), duration, 1)["origin"]
    assert abs(theirs - ours).max() < CLOSE * ours.std()


@pytest.mark.filterwarnings("ignore:the current of .* blocks waves")
@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("direction", "current", "limit"),
    [
        (0, (1, 0), CLOSE),
        (0, (0, -1), CLOSE),
        (40, (1, 0.5), CLOSE),
        (180, (-1, -0.0), CLOSE),
        (180, (-1, -1e-9), CLOSE),
        (0, (-1, -0.0), AGAINST_A_CURRENT),
        (150, (1, 0), AGAINST_A_CURRENT),
    ],
)
@pytest.mark.parametrize("depth", [30, math.inf])
def test_currents(cli, name, direction, current, limit, depth):
    request = {"direction": direction, "current": current, "depth": depth}
    assert command_error(cli, name, 600, 0.25, **request) < limit


@pytest.mark.parametrize("steps", [200, 400, 448, 1500, 1600, 2048, 3600, 14400])
def test_lengths_of_elevation_against_a_current(cli, steps):
    request = {"current": (-1, 0), "high": 0.35}
    assert command_error(cli, "sea.Elev", steps / 2, 0.5, **request) < AGAINST_A_CURRENT


def test_the_advised_band_of_a_long_sea(cli):
    refusal = cli.error(f"{SYNTH} --duration 1h --dt 0.1 -o sea.Comp")
    high = float(re.search(r"at (\S+) Hz with --high", refusal)[1])
    assert command_error(cli, "sea.Comp", 3600, 0.1, high=high) < LONG_RUN


@pytest.mark.parametrize("duration", [2700, 3600, 4320, 7200, 10800])
def test_openfast_rejects_the_very_frequency_that_we_refuse(duration, monkeypatch):
    field = wc.WaveField(frequency=np.arange(1, duration * 10) / duration, amplitude=1e-3)
    grid = {"duration": duration, "dt": 0.05}
    with pytest.raises(ValueError, match="single precision") as refusal:
        wc.io.write_openfast_components("sea.Comp", field, **grid)
    first = re.search(r"bin (\d+)", str(refusal.value))[1]
    monkeypatch.setattr(openfast_limits, "_BIN_TOLERANCE", 1)
    settings = wc.io.write_openfast_components("sea.Comp", field, **grid)
    with pytest.raises(RuntimeError, match=f"frequency on line number {first} is not"):
        seastate.run(settings, 2, 0.05)


@pytest.mark.parametrize(
    ("check", "direction", "order", "abort"),
    [
        ("check_order", 0, 2, "2nd-order waves are not supported"),
        ("check_headings", [0, 30], 1, "Multidirectional waves are not supported"),
    ],
)
def test_openfast_aborts_on_the_currents_that_we_refuse(
    monkeypatch, check, direction, order, abort
):
    field = wc.WaveField(frequency=[0.1, 0.2], amplitude=0.5, direction=direction, current=(1, 0))
    monkeypatch.setattr(openfast_limits, check, lambda *arguments: None)
    settings = wc.io.write_openfast_components("a.Comp", field, duration=100, dt=0.5, order=order)
    with pytest.raises(RuntimeError, match=abort):
        seastate.run(settings, 2, 0.5)


@pytest.mark.parametrize("order", [1, 2])
def test_the_settings_that_python_returns_for_a_tank(order):
    sea = wc.spectra.jonswap(hs=0.08, tp=1.4).band(high=2.4).spread(direction=-60)
    water = {"depth": 1.2, "g": 9.81}
    field = wc.WaveField.from_spectrum(sea, duration=32, dt=1 / 16, seed=2, **water)
    record = field.elevation(np.arange(512) / 16)
    for settings in (
        wc.io.write_openfast_components("a b.Comp", field, duration=32, dt=1 / 16, order=order),
        wc.io.write_openfast_elevation(
            "a b.Elev", record, dt=1 / 16, direction=-60, order=order, **water
        ),
    ):
        assert largest_error(settings, field, 32, 1 / 16, order, size=0.4) < CLOSE


def test_crossing_seas_from_a_file(cli):
    swell = wc.spectra.jonswap(hs=2, tp=14).spread(wc.spectra.cos2s(40), direction=200)
    wc.io.to_xarray(SEA.spread(wc.spectra.cos2s(8), direction=120) + swell).to_netcdf("sea.nc")
    sea = wc.io.read_spectra("sea.nc")[0]
    field = wc.WaveField.from_spectrum(sea, duration=300, dt=0.5, seed=1)
    words = "synth --spectrum sea.nc --duration 300 --dt 0.5 --seed 1 -o"
    assert largest_error(printed_settings(cli(words, "sea.Comp")[1]), field, 300, 0.5) < CLOSE
    long_crested = wc.WaveField(
        frequency=field.frequency,
        amplitude=field.amplitude,
        phase=field.phase,
        direction=round(sea.mean_direction, 1),
    )
    settings = printed_settings(cli(words, "sea.Elev")[1])
    assert largest_error(settings, long_crested, 300, 0.5) < CLOSE
