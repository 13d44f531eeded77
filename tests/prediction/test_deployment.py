import io
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

import wavecore as wc

R = wc.responses
SEA = wc.spectra.jonswap(hs=2, tp=8)
PLACE = {"dt": 0.5, "sensors": [(0, 0), (20, 0)], "target": (90, 0), "horizon": 3}
STORED = Path(__file__).parents[1] / "stored"
pytestmark = [pytest.mark.heavy, pytest.mark.filterwarnings("ignore:.*a sample was dropped")]


@pytest.fixture(scope="module")
def records():
    clean = wc.synthesize(SEA, duration=1500, dt=0.5, seed=1, x=[0, 20, 90])
    return 3 + clean + 0.01 * np.random.default_rng(1).normal(size=clean.shape)


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"order": 3, "current": (0.1, 0)},
        {"observed": True},
        {"measures": [None, 2 * R.pressure(z=-0.01) * R.elevation()]},
        {"response": [R.transfer(lambda f: 1j * f), R.transfer([1j, 2j], frequency=[0, 1])]},
    ],
)
def test_a_loaded_predictor_goes_on_from_a_gap_in_a_refit(records, tmp_path, more):
    more = {"observed": records[2]} if "observed" in more else more
    p = wc.Predictor.fit(records[:2], **PLACE, **more)
    p.reset(records[:2, :1000])
    p.refit(records[:2, :2000]).result()
    p.update([np.nan, 3.0])
    p.save(tmp_path / "p")
    q = wc.Predictor.load(tmp_path / "p")
    assert q.degraded and q.ready and q.std == pytest.approx(p.std) and q.sea.hm0 == p.sea.hm0
    for turn in range(2):
        for sample in records[:2, 1001 + 200 * turn :][:, :200].T:
            assert q.update(sample) == pytest.approx(p.update(sample), abs=1e-3 if turn else 1e-6)
        p.refit(records[:2]).result(), q.refit(records[:2]).result()


def test_version_1_opens():
    p = wc.Predictor.load(STORED / "predictor-1.npz")
    expected = json.loads((STORED / "predictor-1.json").read_text())
    assert p.update(0.25) == pytest.approx(np.array(expected), abs=1e-6)


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_released_pickle_goes_on_fading_into_learned_weights(release):
    """Each has a gap in its history, or soon after: release 0.1.0 could not be pickled in one."""
    with np.load(STORED / f"predictor-fading-{release}.npz") as stored:
        p = pickle.loads(stored["pickle"].tobytes())
        steps = zip(stored["samples"], stored["forecasts"], stored["stds"], strict=True)
    assert p.degraded == (release == "0.2.0")
    for sample, forecast, std in steps:
        assert p.update(sample) == pytest.approx(forecast, abs=1e-6)
        assert p.std == pytest.approx(std, rel=1e-5)


def test_what_is_not_a_predictor_is_refused(save, tmp_path):
    whole = (STORED / "predictor-1.npz").read_bytes()
    with np.load(STORED / "predictor-1.npz") as stored:
        arrays = dict(stored)
    newer = arrays["settings"].tobytes().replace(b'"version": 1', b'"version": 2', 1)
    np.savez(tmp_path / "a.npz", **arrays | {"settings": np.frombuffer(newer, np.uint8)})
    np.savez(tmp_path / "b.npz", **arrays | {"state": arrays["state"] + 10**6})
    for path, cause in (
        (save(whole[:-200], "cut"), "not a whole saved predictor"),
        (save("time,eta\n", "text"), "not a whole saved predictor"),
        (tmp_path / "a.npz", "needs a newer wavecore"),
        (tmp_path / "b.npz", "does not fit"),
    ):
        with pytest.raises(ValueError, match=cause):
            wc.Predictor.load(path)


def test_exported_weights_give_the_forecast(tmp_path):
    fine = 3 + wc.synthesize(SEA, duration=600, dt=0.05, seed=1, x=[0, 20])
    p = wc.Predictor(SEA, memory=100, **PLACE | {"dt": 0.05, "target": [(90, 0), (50, 0)]})
    weights, offset = p.export(tmp_path / "w.csv")
    newest_first, expected = fine[:, ::-1][:, : weights.shape[-1]], p.run(fine)[..., -1]
    assert np.tensordot(weights, newest_first, 2) + offset == pytest.approx(expected, abs=1e-8)
    rows = np.loadtxt(tmp_path / "w.csv", delimiter=",", skiprows=2)
    assert rows[:, 3:] @ newest_first.ravel() + rows[:, 2] == pytest.approx(
        expected.ravel(), abs=1e-8
    )
    p.export(tmp_path / "w.mat")
    assert (loadmat(tmp_path / "w.mat")["weights"] == rows[:, 3:]).all()
    with pytest.raises(ValueError, match="no linear filter"):
        wc.Predictor(SEA, order=3, **PLACE).export()


def test_the_command_saves_loads_and_refits(cli, records, monkeypatch):
    wc.io.write_record("a.csv", records, dt=0.5, names=["a", "b", "c"])
    words = "predict a.csv --sensor a=0,0 --target b=20,0 --target c=90,0 --horizon 2 --order 3"
    status, out, _ = cli(f"{words} --save p.npz --plot a.png")
    assert status == 0 and "0 is perfect" in out and Path("a.png").exists()
    lines = "".join(f"{value}\n" for value in records[0, :900])
    monkeypatch.setattr(sys, "stdin", io.StringIO(lines))
    status, out, err = cli("predict --live --load p.npz --refit 200 --save q.npz --json")
    forecasts = np.array([json.loads(line)["forecast"] for line in out.splitlines()])
    assert (status, err) == (0, []) and forecasts.shape == (900, 2, 5)
    assert np.std(forecasts[300:-4, 1, -1] - records[2, 304:900]) < 0.1
    before, after = wc.Predictor.load("p.npz"), wc.Predictor.load("q.npz")
    assert after.ready and not before.ready
    assert np.abs(after.run(records[0, :99]) - before.run(records[0, :99])).max() > 1e-4
    assert "settled by the predictor" in cli.error("predict --live --load p.npz --horizon 3")
    known = "predict --hs 2 --tp 8 --dt 0.5 --horizon 2 --measures pressure@-5 --current 0.5"
    assert cli.json(f"{known} --target 50 --export w.csv")["useful_horizon"] == 2
