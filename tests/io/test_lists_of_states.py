"""A list of sea states whose first row could pass for the bins of a scatter matrix."""

import numpy as np
import pytest

import wavecore as wc
from wavecore.io import read_sea_states

NAN = np.nan


@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
@pytest.mark.parametrize(
    ("text", "hs"),
    [
        ("Time,Wind (m/s),Hs (m),Tp (s)\n2021-03-14 00:00,,1,6\n2021-03-14 01:00,7,2,8\n", [1, 2]),
        ("Name,Hs (m),Tp (s),Hours\ncalm,,6,400\nrough,2,8,300\n", [NAN, 2]),
        ("Name,Hs (m),Tp (s),Hours\ncalm,1,6,400\nrough,2,8,300\nTotal,,,700\n", [1, 2]),
        ("Name,Hs,Tp,Hours\nlow Hs,1,6,400\nhigh Hs,2,8,300\nSum,,,700\n", [1, 2]),
        ("Site 4\nHs;Tp;Hours\nm;s;h\n;6;400\n2;8;300\n", [NAN, 2]),
        ("Hs (m)  Tp (s)  Hours\nNaN 6 400\n2 8 300\n", [NAN, 2]),
        ("Case,Hs,Tp\n,1,6\n2,2,8\n", [1, 2]),
        ("Case,Hs,Tp\n1a,1,6\n2,2,8\n", [1, 2]),
        ("Wind,Hs,Tp\n#DIV/0!,1,6\n7,2,8\n", [1, 2]),
    ],
)
def test_a_list_is_no_matrix(save, text, hs):
    states = read_sea_states(save(text))
    np.testing.assert_array_equal(states[["hs", "tp"]].T, [hs, [6, 8]])


def test_columns_chosen_by_number_mean_a_list(save):
    with pytest.warns(wc.WaveWarning, match="not read"):
        states = read_sea_states(save(",1,6\n7,2,8\n9,3,9\n"), columns={"hs": 2, "tp": 3})
    assert states.to_numpy().tolist() == [[1, 6], [2, 8], [3, 9]]


@pytest.mark.parametrize("title", ["Site 4, winter", ",Tp,Tp", "Site 4, North Sea, winter, 1990s"])
def test_a_title_does_not_make_a_matrix_a_list(save, title):
    path = save(f"{title}\n,6,8\n1,50,0\n2,0,50\n")
    states = read_sea_states(path, columns={"hs": "rows", "tp": "columns"})
    assert states.to_numpy().tolist() == [[1, 6, 0.5], [2, 8, 0.5]]


@pytest.mark.parametrize("label", [">1", "<1", "1+"])
def test_a_lone_open_bin_has_no_middle(save, label):
    with pytest.raises(ValueError, match="line 2: .* has no middle"):
        read_sea_states(save(f"Hs/Tp,6,8\n{label},40,60\n"))


def test_a_failed_formula_in_a_matrix_is_counted(save):
    with pytest.warns(wc.WaveWarning, match="spreadsheet errors taken as missing: 1"):
        states = read_sea_states(save("Hs/Tp,6,8\n1,40,#REF!\n2,0,60\n"))
    assert states.to_numpy().tolist() == [[1, 6, 0.4], [2, 8, 0.6]]


@pytest.mark.parametrize("other", ["wind_speed", "t1", "ts"])
def test_te_sets_the_period_beside_a_column_that_the_model_does_not_take(cli, save, other):
    words = "synth --model bretschneider --duration 100 --dt 0.5 --seed 1 --states"
    plain = save("time (s),hs,te\n0,2,8\n3600,3,9\n", "plain.csv")
    beside = save(f"time (s),hs,te,{other}\n0,2,8,11\n3600,3,9,12\n", "beside.csv")
    assert cli(words, plain, "-o", "plain.npy")[0] == 0
    status, _, err = cli(words, beside, "-o", "beside.npy")
    assert status == 0 and any(line.endswith(f"not used: {other}") for line in err)
    np.testing.assert_array_equal(np.load("beside.npy"), np.load("plain.npy"))


def test_thousands_set_off_by_a_space_in_a_matrix(save):
    states = read_sea_states(save("hours\nHs/Tp;7;9\n1;1 200;0\n2;0;2'500\n"))
    assert states["hours"].tolist() == [1200, 2500]


@pytest.mark.parametrize("text", ["hs,tp\n1,7\n2,8\n,9\n", "time,hs,tp\n2021-03-14,1,\n"])
def test_states_that_lack_a_value_are_counted(save, text):
    with pytest.warns(wc.WaveWarning, match="states without a height or a period: 1"):
        read_sea_states(save(text))
