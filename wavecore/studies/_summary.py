"""Summaries of the rows of one channel of a study."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wavecore._kernels.crossings import STATISTICS
from wavecore.studies._table import StudyTable


def over_records(study: StudyTable) -> pd.DataFrame:
    """A row for each statistic, with its mean and standard deviation over the records.

    Plain sampling also gives its least and greatest values. Under importance sampling those mean
    nothing, and the moments are weighted: mean = Σwx / Σw, and variance = Σw(x − mean)² / Σw.
    """
    values = study.rows[[name for name in (*STATISTICS, "damage") if name in study.rows]]
    if study.settings.sampling == "plain":
        return values.agg(["mean", "std", "min", "max"]).T
    weights = values.notna().mul(study.rows["weight"], axis=0)  # A missing value has no weight.
    mean = (values * weights).sum() / weights.sum()
    variance = ((values - mean) ** 2 * weights).sum() / weights.sum()
    return pd.DataFrame({"mean": mean, "std": np.sqrt(variance)})


def by_state(study: StudyTable, column: str) -> pd.DataFrame:
    """A row for each sea state: its height, period and seed, and its records' extremes.

    Importance sampling gives no extremes, since its records are steered to be high. `column`
    is the extreme that is wanted, which is given beside the highest crest and the highest wave.
    """
    records = study.rows.groupby(level="state")
    labels = [name for name in ("hs", study.period_column, "seed") if name in study.rows]
    states = records[labels].first().rename(columns={"state_tz": "tz"})
    if study.settings.sampling == "plain":
        for name in ("max_crest", "hmax"):
            states[f"{name}_median"] = records[name].median()
            states[f"{name}_max"] = records[name].max()
        if column == "min_trough":
            states["min_trough_median"] = records[column].median()
            states["min_trough_min"] = records[column].min()
    return states
