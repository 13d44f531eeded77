import pytest

import wavecore as wc
from wavecore._support.findings import Findings, Kind

MISSING = Kind("missing marks in {}")
UNREAD = Kind("columns not read ({})", additive=False)
REVERSED = Kind("rows put oldest first", harmless=True)


def test_rows_add_up_over_pieces_and_columns_do_not():
    piece = Findings()
    piece.add(MISSING, 3, "wind")
    piece.add(MISSING, 0, "height")
    piece.add_names(UNREAD, ["a", "{b}"])
    whole = Findings([*piece, *piece])
    assert whole.report() == {"missing marks in wind": 6, "columns not read (a, {b})": 2}
    assert whole.count(MISSING) == 6


def test_a_long_list_of_names_is_cut():
    findings = Findings()
    findings.add_names(UNREAD, list("abcdefghijklmn"))
    assert findings.report() == {"columns not read (a, b, c, d, e, f, g, h, i, j, k, l, ...)": 14}


def test_only_a_loss_gives_a_warning():
    findings = Findings()
    findings.add(MISSING, 0, "wind")
    assert not findings
    findings.add(REVERSED, 5)
    assert findings.announce("a.csv") == {"rows put oldest first": 5}
    findings.add(MISSING, 1, "wind")
    with pytest.warns(wc.WaveWarning, match="a.csv: missing marks in wind: 1, rows put oldest"):
        findings.announce("a.csv")


def test_the_columns_of_several_files_add_up():
    findings = Findings()
    findings.add_names(UNREAD, ["a", "b"])
    findings.add(REVERSED, 5)
    total = Findings.of_files([findings, findings.without(REVERSED)])
    assert total.report() == {"columns not read (a, b)": 4, "rows put oldest first": 5}


def test_a_phrase_may_have_a_subject_beside_its_detail():
    findings = Findings()
    findings.add(Kind("values of {subject} taken as {}"), 3, "{te}", subject="tp")
    assert Findings(findings).report() == {"values of tp taken as {te}": 3}
