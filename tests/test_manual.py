"""The manual's examples run, on made-up files with the names that they use."""

import gzip
import re
import runpy
import shlex
import sys
from pathlib import Path

import pandas as pd
import pytest

import wavecore as wc
from tests.io.samples import SPECTRA
from tests.io.test_responses import wamit

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


def make_files():
    Path("46042w1996.txt.gz").write_bytes(gzip.compress(re.sub(".*999.*\n", "", SPECTRA).encode()))
    wind = 9 + wc.resource.wind_model(gamma=1.4, samples=400, seed=1).velocity / 4
    hours = pd.date_range("2009", periods=400, freq="h", name="time")
    pd.DataFrame({"WSPD": wind, "WVHT": wind / 6, "APD": 5.0}, hours).to_csv("44005h2009.txt")
    Path("body.4").write_text(wamit(periods=(40, 10, 1)))
    Path("scatter.csv").write_text("hs,tp,hours\n4,9,8000\n5,10,766\n6,11,0.01\n")
    tank = wc.spectra.jonswap(hs=0.1, tp=2.25)
    eta = wc.synthesize(tank, duration=600, dt=0.1, x=[0, 3.75], depth=3.6, seed=1)
    wc.io.write_record("basin.csv", eta, dt=0.1, names=["fore", "aft"])


@pytest.mark.heavy
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_examples(page, cli):
    make_files()
    exec("\n".join(blocks(page, "python")), {})
    for words in re.findall(r"wavecore ([a-z]+ .*)", "".join(blocks(page, "sh"))):
        status, _, err = cli("", *shlex.split(words))
        assert (status, err) == (0, []), words


@pytest.mark.heavy
@pytest.mark.filterwarnings("ignore:too few records")
@pytest.mark.parametrize(
    ("script", "size", "low", "high"),
    [
        ("power_matrix", 2, 650, 710),
        ("pile_load", 14, 1.5, 4),
        ("fatigue", 5, 0.23, 0.27),
        ("control_loop", 600, 1, 6),
        ("changing_year", 2, 3, 12),
    ],
)
def test_worked_examples_at_a_small_size(script, size, low, high, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / f"docs/examples/{script}.py"))["main"](size)
    last = capsys.readouterr().out.splitlines()[-1]
    assert low < float(re.findall(r": ([\d.]+)", last)[-1]) < high
    (picture,) = tmp_path.glob("*.png")
    assert (ROOT / "docs/figures" / picture.name).exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        if file.startswith("https://"):
            continue
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_reference_has_every_name():
    text = (ROOT / "docs/reference.md").read_text("utf-8")
    for module in (wc, wc.spectra, wc.responses, wc.prediction, wc.resource, wc.io, wc.plot):
        assert not [name for name in module.__all__ if not re.search(rf"[`.]{name}`", text)]


@pytest.mark.heavy
def test_the_papers_reproduce_by_one_command(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["reproduce", str(tmp_path)])
    monkeypatch.delenv("WAVECORE_DATA", raising=False)
    runpy.run_path(str(ROOT / "docs/reproduce"))
    manual = (ROOT / "docs/validation.md").read_text("utf-8")
    rows = [row for row in capsys.readouterr().out.splitlines() if "548.9" in row or "±" in row]
    assert len(rows) == 10 and all(row.split("|", 2)[2] in manual for row in rows)
    assert len(list(tmp_path.glob("*.png"))) == 8
