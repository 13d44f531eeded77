"""The predictor's advice, followed."""

import io
import sys

import numpy as np
import pytest

import wavecore as wc
from tests import oracles
from tests.advice import command_advises, warns_to

R = wc.responses
SEA = wc.spectra.jonswap(hs=2, tp=8).band(high=0.35)
STEP = {"dt": 1.0, "horizon": 4, "memory": 100}
KNOWN = "predict --hs 2 --tp 8 --high 0.35 --dt 1 --horizon 4 --target 60,0"
pytestmark = pytest.mark.heavy


def measured(direction, x, y=0, **more):
    sea = SEA.spread(direction=direction)
    clean = wc.synthesize(sea, duration=2400, dt=1.0, seed=1, x=x, y=y, **more)
    return clean + 0.003 * np.random.default_rng(1).normal(size=clean.shape)


def error(forecasts, truth):
    """Of forecasts 4 samples ahead, in the second half, over the standard deviation."""
    half = truth.size // 2
    return np.sqrt(np.mean((forecasts[half:-4] - truth[half + 4 :]) ** 2)) / truth.std()


def test_a_line_of_sensors_is_given_the_direction():
    records = measured(-50, x=[-20, 0, 50], y=[0, 0, -50])
    place = {"sensors": [(-20, 0), (0, 0)], "target": (50, -50), **STEP}
    with warns_to("the target is off that line; pass direction="):
        wc.Predictor.fit(records[:2, :1200], **place)
    p = wc.Predictor.fit(records[:2, :1200], direction=-50, **place)
    assert error(p.run(records[:2])[-1], records[2]) < 0.05


def test_two_velocities_are_given_the_direction():
    both = [R.velocity("x"), R.velocity("y")]
    records = measured(225, x=[0, -50], y=[0, -50], response=[*both, None])
    place = {"sensors": [(0, 0)] * 2, "measures": both, "target": (-50, -50), **STEP}
    with warns_to("so the first is a guess; pass direction="):
        wc.Predictor.fit(records[:2, 0, :1200], **place)
    p = wc.Predictor.fit(records[:2, 0, :1200], direction=225, **place)
    assert error(p.run(records[:2, 0])[-1], records[2, 1]) < 0.05


def test_a_sea_that_has_turned_is_learned_again():
    """The target reads 70% of the waves, which only its own record can show."""
    x, y = [-20, -14, 0, 60], [-9, 13, 0, 20]
    before, after = measured(0, x, y), measured(40, x, y)
    place = {"sensors": list(zip(x[:3], y[:3], strict=True)), "target": (60, 20), **STEP}
    p = wc.Predictor.fit(before[:3, :1200], observed=0.7 * before[3, :1200], **place)
    with warns_to("to learn them again, refit with observed="):
        p.refit(after[:3, :1200]).result()
    p.refit(after[:3, :1200], observed=0.7 * after[3, :1200]).result()
    assert error(p.run(after[:3])[-1], 0.7 * after[3]) < 0.05


def test_a_steep_sea_is_forecast_at_order_3():
    """The target's record comes from a plain solver of Dysthe's equation."""
    period, mean, distance = 1500.0, 0.125, 600.0
    frequency = np.arange(1024) / period
    sea = wc.spectra.jonswap(hs=4.5, tp=9, gamma=5).band(low=0.07, high=0.22)
    phases = np.exp(2j * np.pi * np.random.default_rng(1).random(frequency.size))
    here = np.sqrt(2 * sea(frequency) / period) * phases
    there = oracles.dysthe(here, period, mean, distance, 100)
    gauge, truth = (1500 * np.fft.irfft(each, 3000) for each in (here, there))
    place = {"dt": 0.5, "sensors": [(0, 0)], "target": (distance, 0), "horizon": 2, "memory": 150}
    gauge += 0.01 * np.random.default_rng(2).normal(size=gauge.size)
    with warns_to("ahead of a linear forecast, which order=3 allows for"):
        linear = wc.Predictor.fit(gauge[:1500], **place)
    steep = wc.Predictor.fit(gauge[:1500], order=3, **place)
    assert error(steep.run(gauge)[-1], truth) < 0.6 * error(linear.run(gauge)[-1], truth)


def live_error(cli, monkeypatch, words):
    gauge, truth = measured(0, x=[0, 60])[:, :1000]
    monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{value}\n" for value in gauge)))
    status, out, err = cli(words)
    assert (status, err) == (0, [])
    return error(np.array([line.split(",")[-1] for line in out.splitlines()], float), truth)


def test_a_known_sea_runs_live(cli, monkeypatch):
    with command_advises("give a RECORD, or else --live with a sea and --dt") as lines:
        lines.append(cli.error(KNOWN))
    assert live_error(cli, monkeypatch, f"{KNOWN} --live") < 0.06


def test_a_saved_predictor_runs_live_and_is_refitted(cli, monkeypatch):
    cli(f"{KNOWN} --save p.npz")
    with command_advises("--load goes with --live, --save or --export") as lines:
        lines.append(cli.error("predict --load p.npz"))
    with command_advises("goes with --live") as lines:
        lines.append(cli.error("predict --load p.npz --save q.npz --refit 400"))
    assert live_error(cli, monkeypatch, "predict --load p.npz --live --refit 400") < 0.08


def test_the_columns_are_named(cli):
    elevation, velocity = measured(0, x=[0, 60], response=[None, R.velocity("x")])
    records = [elevation[1], velocity[0], elevation[0]]
    wc.io.write_record("r.csv", records, dt=1.0, names=["aft", "u", "fore"])

    def error_now(words):
        assert cli(f"predict r.csv --horizon 4 -o scores.csv {words}")[0] == 0
        return np.genfromtxt("scores.csv", delimiter=",", names=True)["error"][0]

    with command_advises("name each, as in --sensor COLUMN=0,0 --target COLUMN=200,0") as lines:
        lines.append(cli.error("predict r.csv --horizon 4 --target 60,0"))
    assert error_now("--sensor fore=0,0 --target aft=60,0") < 0.05

    of_velocity = "--sensor fore=0,0 --response velocity-x"
    with command_advises("must be compared with a record of its own; name that") as lines:
        lines.append(cli.error(f"predict r.csv --horizon 4 {of_velocity}"))
    assert error_now(f"{of_velocity} --target u=0,0") < 0.08
