from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wavecore as wc

SHORT = "--duration 300 --dt 0.5 --seed 1 --sampling tail"
pytestmark = pytest.mark.heavy


def test_a_scatter_diagram_gives_a_labelled_design_value(cli):
    Path("s.csv").write_text("Hs (m),Te (s),Hours\n4,8,8000\n4.2,9,765\n4.6,10,1\n")
    words = f"montecarlo --states s.csv {SHORT} -n 300 --independent --peaks interpolated"
    result = cli.json(f"{words} --years 10 --fatigue 3 --plot a.png")
    table = wc.monte_carlo(
        {"hs": [4, 4.2, 4.6], "te": [8, 9, 10], "hours": [8000, 765, 1]},
        **{"duration": 300, "dt": 0.5, "seed": 1, "realizations": 300, "amplitudes": "rayleigh"},
        **{"sampling": "tail", "independent": True, "peaks": "interpolated", "fatigue": 3},
    )
    crest, damage, _ = result["design_values"]
    assert (crest["quantity"], crest["unit"], damage["unit"]) == ("10-year crest", "m", "(m)^3")
    assert crest["estimate"] == wc.return_level(table, 10)["estimate"]
    assert damage["high"] == wc.lifetime_fatigue(table, 25)["high"]["damage"]
    assert Path("a.png").exists() and "100-year crest" in cli(words)[1]


def test_synth_makes_a_steered_record_again(cli):
    sea = f"--hs 4 --tz 8 {SHORT} --response elevation,pressure --z -3 --steer 1"
    cli.json(f"montecarlo {sea} -n 9 -o a.csv")
    row = Path("a.csv").read_text().splitlines()[1 + 2 * 5].split(",")
    assert cli.json(f"synth {sea} --realization 5")["max_crest"] == pytest.approx(float(row[3]))


def test_a_rare_quantile_is_printed_in_full(cli):
    assert " 0.999999 " in cli(f"montecarlo --hs 4 --tp 10 {SHORT} -n 300")[1]


def test_a_history_may_be_binned(cli):
    rows = "".join(f"2020-01-01 {h:02}:00,{2 + h % 3 / 10},6.2\n" for h in range(24))
    Path("h.csv").write_text("time,hs,tz\n" + rows)
    assert len(cli.json(f"montecarlo --states h.csv {SHORT} -n 99 --bins 0.5,1")["states"]) == 1
    assert "design_values" in cli.json(f"montecarlo --states h.csv {SHORT} -n 9")
    assert cli.json("synth --states h.csv --dt 0.5")["target_hm0"] == pytest.approx(2.1, abs=0.01)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("--hs 4 --tp 9 --steer 0", "needs --sampling tail"),
        ("--hs 4 --tp 9 --life 20", "goes with --fatigue"),
        ("--hs 4 --tp 9 --years 1e-9", "longer than one record"),
        ("--hs 4 --tp 9 --sampling tail --amplitudes fixed", "rayleigh"),
        ("--states s.csv --years 50", "--columns hours=NAME"),
    ],
)
def test_refusals(cli, more, cause):
    Path("s.csv").write_text("hs,tp\n2,8\n3,9\n")
    assert cause in cli.error(f"montecarlo {more}")


@pytest.mark.parametrize("more", ["", "--x 0,30", "--sampling tail"])
def test_a_troughs_quantile_and_worst_realisation_are_the_deep_ones(cli, more):
    words = "montecarlo --hs 4 --tp 10 --duration 300 --dt 0.5 --seed 1 --amplitudes rayleigh"
    result = cli.json(f"{words} -n 400 --column min_trough --probability 0.9 -o a.csv {more}")
    table = pd.read_csv("a.csv")
    rows = table[table["channel"] == 0] if "channel" in table else table
    quantile = result["quantiles"][0]
    deeper = rows["min_trough"] < quantile["estimate"]
    assert np.average(deeper, weights=rows.get("weight")) == pytest.approx(0.1, abs=0.02)
    assert quantile["low"] < quantile["estimate"] < quantile["high"]
    worst = result.get("channels", [result])[0]["worst_realization"]
    assert worst == rows["min_trough"].argmin()


def test_the_worst_of_many_states_follows_the_column_and_a_calm_is_run(cli):
    Path("s.csv").write_text("Hs,Te\n0,4\n4,9\n4.1,10\n")
    words = "montecarlo --states s.csv --duration 300 --dt 0.5 --seed 2 -n 30 -o a.csv --column"
    result = cli.json(words, "hmax")
    table = pd.read_csv("a.csv", index_col=["state", "realization"])
    assert (result["worst_state"], result["worst_realization"]) == table["hmax"].idxmax()
    deepest = [state["min_trough_min"] for state in cli.json(words, "min_trough")["states"]]
    assert deepest == pytest.approx([0, *(table.loc[n, "min_trough"].min() for n in (1, 2))])
