import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import wavecore as wc

RECORD = {"duration": 200, "dt": 0.5, "seed": 2, "depth": 30, "realizations": 6}
FLOW = [wc.responses.velocity(z=-4), wc.responses.acceleration(z=-4)]


def morison(u, a):
    return 500 * u * np.abs(u) + 1600 * a


def figures(record):
    waves = wc.wave_statistics(record, dt=0.5)
    return [waves.hm0, waves.max_crest, waves.min_trough, waves.hmax, waves.h13, waves.tz]


def test_a_row_for_each_channel(sea):
    given = RECORD | {"response": FLOW, "x": [0, 20, 50], "sea": sea.spread(wc.spectra.cos2s(4))}
    table, records = wc.monte_carlo(statistic=np.ptp, **given), wc.synthesize(**given)
    assert table.index.names == ["realization", "channel"]
    assert_allclose(table, [[*figures(row), np.ptp(row)] for row in records.reshape(36, -1)])
    fifth = {"response": FLOW[1].name, "unit": "m/s2", "x": 20, "y": 0}
    assert table.attrs["channels"][4] == fifth


def test_channels_of_a_scatter_diagram():
    table = wc.monte_carlo({"hs": [2, 4], "tp": [7, 9]}, x=[0, 20], **RECORD)
    alone = wc.monte_carlo(wc.spectra.jonswap(hs=4, tp=9), x=20, **RECORD)
    rows = table.xs((1, 1), level=["state", "channel"])
    assert_allclose(rows[alone.columns], alone)
    assert (rows["hs"] == 4).all()


@pytest.mark.parametrize(
    "combine", [morison, lambda c: morison(c[0], c[1]), lambda *rows: morison(*rows)]
)
def test_combine(sea, combine):
    table = wc.monte_carlo(sea, response=FLOW, combine=combine, statistic=np.mean, **RECORD)
    loads = [morison(*each) for each in wc.synthesize(sea, response=FLOW, **RECORD)]
    assert_allclose(table, [[*figures(load), load.mean()] for load in loads])
    assert table.index.name == "realization"


def test_relative_motion_by_a_ufunc(sea):
    table = wc.monte_carlo(sea, x=[0, 20], combine=np.subtract, **RECORD)
    assert_allclose(table, [figures(a - b) for a, b in wc.synthesize(sea, x=[0, 20], **RECORD)])


@pytest.mark.parametrize(
    ("combine", "message"),
    [
        (lambda c: c, r"one record of 400 samples, got shape \(2, 400\)"),
        (lambda c: c.max(), "one record of 400 samples"),
        (lambda c: c[0] * np.nan, "the result of combine must be finite"),
        (lambda c: c[0] * 1j, "must hold real numbers"),
        (lambda a, b, c: a, r"takes 3 arguments, but the channels have shape \(2,\)"),
        ("sum", "combine must be a function"),
    ],
)
def test_a_bad_combine(sea, combine, message):
    with pytest.raises((ValueError, TypeError), match=message):
        wc.monte_carlo(sea, response=FLOW, combine=combine, **RECORD)


@pytest.mark.parametrize("combine", [None, morison])
def test_threads_resume_a_checkpoint(sea, tmp_path, combine):
    study = RECORD | {"response": FLOW, "combine": combine}
    path, whole = tmp_path / "study.jsonl", wc.monte_carlo(sea, **study)
    wc.monte_carlo(sea, workers=2, checkpoint=path, **study)
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:4]))
    pd.testing.assert_frame_equal(wc.monte_carlo(sea, workers=2, checkpoint=path, **study), whole)
    assert len(path.read_text().splitlines()) == 7
    with pytest.raises(ValueError, match="combine was"):
        wc.monte_carlo(sea, checkpoint=path, **study | {"combine": None if combine else morison})


@pytest.mark.heavy
def test_combine_on_dask(sea):
    from distributed import Client

    load = 2 * FLOW[0] + FLOW[1]
    study = RECORD | {"response": [load, FLOW[0]], "combine": lambda force, u: force * u - 1}
    local = {"n_workers": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with Client(**local) as client:
        table = wc.monte_carlo(sea, executor=client, **study)
    pd.testing.assert_frame_equal(table, wc.monte_carlo(sea, **study))
