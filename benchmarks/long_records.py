"""Reading long records back."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import wavecore as wc
from benchmarks.case import Case, Rival, case, difference
from benchmarks.synthesis import DT, sea

FOLDER = tempfile.TemporaryDirectory()


def written(name, rows):
    path = Path(FOLDER.name, name)
    wc.io.write_record(path, wc.stream(sea(), dt=DT, seed=1), duration=rows * DT)
    return path


def csv(rows):
    path = written(f"{rows}.csv", rows)
    peer = Rival("pandas.read_csv", lambda: pd.read_csv(path, comment="#"), within=1.5)
    peer.error = lambda theirs, ours: difference(theirs.iloc[:, 1], ours.elevation)
    return Case(lambda: wc.io.read_record(path), rows, "row", [peer])


@case
def csv_of_a_million_rows():
    return csv(10**6)


@case
def csv_of_ten_million_rows():
    return csv(10**7)


@case
def half_hour_states():
    """The target is 30 ns a sample."""
    rows = 5 * 864_000
    path = written("days.npy", rows)
    floor = Rival("reading the file", lambda: np.load(path))
    return Case(
        lambda: wc.analyze_blocks(wc.io.record_blocks(path, 1800, dt=DT)), rows, "sample", [floor]
    )
