"""Two options either both take effect, or are refused in one line. Each is listed in the help."""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest

import wavecore as wc
import wavecore.cli
from tests.laws import is_deliberate
from wavecore._support import checks

SEA = "--hs 3 --tp 9 --seed 1 --dt 0.5 --duration 256"
SHARED = [
    *("--gamma 1", "--high 0.3", "--spreading cos2s:5", "--depth 30", "--current 0.4,0.2"),
    *("--order 2", "--amplitudes rayleigh", "--sampling tail", "--dtype float32"),
    *("--response velocity-x --z -2", "--response pressure --z -1 --stretching wheeler"),
]
OPTIONS = {
    f"synth {SEA} --x 40": [*SHARED, "--ramp 20", "--realization 2", "--method stream", "--x 90"],
    f"montecarlo {SEA} --x 40 -n 14": [*SHARED, "--peaks interpolated", "--fatigue 3"],
    "predict sea.csv --sensor a=0,0 --target b=60,0 --horizon 3": [
        *("--depth 25", "--current 0.3", "--order 3", "--train 0.5", "--learn", "--direction 20"),
    ],
    "analyze sea.csv --columns a": [
        *("--crossing down", "--low 0.05", "--threshold 0.4", "--window 300", "--start 100"),
        "--duration 900",
    ],
}
# These seas are Gaussian whether or not that is asked for.
IMPLIED = {("--amplitudes rayleigh", other) for other in ("--sampling tail", "--method stream")}


@pytest.fixture
def is_accepted(cli, monkeypatch):
    """Runs a command, which must either succeed or be refused on purpose and in one line."""
    errors = []
    describe = wavecore.cli._describe

    def keep_and_describe(error):
        errors.append(error)
        return describe(error)

    monkeypatch.setattr(wavecore.cli, "_describe", keep_and_describe)

    def run(words):
        status, _, err = cli(words)
        if status:
            assert len(err) == 1 and "error: " in err[0], words
            assert is_deliberate(errors[-1]), f"an accident in {words}: {err[0]}"
        return status == 0

    return run


@pytest.mark.heavy
@pytest.mark.parametrize("command", OPTIONS, ids=lambda command: command.split()[0])
def test_pairs(is_accepted, command):
    eta = wc.synthesize(wc.spectra.jonswap(hs=3, tp=9), duration=1200, dt=0.5, x=[0, 60], seed=1)
    wc.io.write_record("sea.csv", eta, dt=0.5, names=["a", "b"])

    def numbers(*options):
        if not is_accepted(" ".join([command, *options, "-o out.csv"])):
            return None
        return re.sub(r"(?m)^#.*\n", "", Path("out.csv").read_text("utf-8"))

    alone = {option: numbers(option) for option in OPTIONS[command]}
    assert len({numbers(), None, *alone.values()}) == len(alone) + 2
    pairs = [pair for pair in itertools.combinations(alone, 2) if pair not in IMPLIED]
    assert [(a, b) for a, b in pairs if numbers(a, b) in (alone[a], alone[b])] == []


@pytest.mark.parametrize(
    "accident",
    [
        lambda *_, **__: np.zeros(3)[:2] + np.zeros(3),
        lambda *_, **__: np.stack([]),
        lambda sea: None,
        lambda *_, **__: checks.within("dt", 0.5, low=None),
    ],
    ids=["shapes", "raised by NumPy", "arguments", "inside a check"],
)
def test_an_accident_is_not_taken_for_a_refusal(is_accepted, monkeypatch, accident):
    assert not is_accepted(f"synth {SEA} --method stream --amplitudes fixed")
    assert not is_accepted(f"synth {SEA} --cutoff 0.3")
    monkeypatch.setattr(wc, "synthesize", accident)
    with pytest.raises(AssertionError, match="an accident"):
        is_accepted(f"synth {SEA}")


@pytest.mark.parametrize(
    "command", ["spectrum", "synth", "surface", "montecarlo", "analyze", "predict", "buoy", "tune"]
)
def test_help_has_headings_and_an_example(cli, command):
    status, out, _ = cli(f"{command} --help")
    assert status == 0 and f"  wavecore {command} " in out and "\nResults:\n" in out
