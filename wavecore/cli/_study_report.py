"""What `wavecore montecarlo` prints of a study."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

import wavecore as wc
from wavecore.cli import _output
from wavecore.cli._montecarlo_options import DesignOptions
from wavecore.cli._printing import Results
from wavecore.studies import _summary
from wavecore.studies._table import ChannelLabel, StudyTable

_PRINTED_SETTINGS = (
    "realizations",
    "duration",
    "dt",
    "amplitudes",
    "order",
    "current",
    "sampling",
    "peaks",
    "seed",
)
_USUAL_PROBABILITIES = (0.5, 0.9, 0.99)
# Importance sampling reaches much rarer crests, in the channel that it steers.
_TAIL_PROBABILITIES = (*_USUAL_PROBABILITIES, 1 - 1e-4, 1 - 1e-6)
_USUAL_RETURN_PERIOD = 100.0  # years
_MOST_STATES = 50  # More would push the design values off the screen.
_LEADING_STATES = 10  # are then printed in their place

_EXTREME_OF_ELEVATION = {"max_crest": "crest", "min_trough": "trough", "hmax": "wave height"}
_EXTREME_OF_RESPONSE = {"max_crest": "highest", "min_trough": "lowest", "hmax": "highest wave of"}


class _DesignValue(NamedTuple):
    """An estimate with its confidence interval."""

    quantity: str
    estimate: float
    low: float
    high: float
    unit: str


class _Design(NamedTuple):
    values: list[_DesignValue]
    shares: dict[str, pd.Series]
    """What each sea state contributes to the values, as columns for the table of states."""


def results(table: pd.DataFrame, wanted: DesignOptions, *, in_full: bool) -> Results:
    """The study's settings, its statistics and its design values.

    A long table of states is cut to those that matter most, unless it is wanted `in_full`.
    """
    study = StudyTable.read(table)
    settings = {name: table.attrs[name] for name in _PRINTED_SETTINGS if name in table.attrs}
    if not study.has_channels:
        return {
            **settings,
            "response": table.attrs["response"],
            "unit": study.settings.channels[0].unit,
            **_of_channel(study, 0, wanted, in_full),
        }
    each_channel = []
    for number in range(len(study.settings.channels)):
        its_rows = study.at_channel(number, table.xs(number, level="channel"))
        each_channel.append(_of_channel(its_rows, number, wanted, in_full))
    return {**settings, **_joined(_channel_table(study), each_channel)}


def with_channel_labels(table: pd.DataFrame) -> pd.DataFrame:
    """The table with each row's response and place, which a file cannot keep in `attrs`."""
    study = StudyTable.read(table)
    if not study.has_channels:
        return table
    return table.join(_channel_table(study), on="channel", lsuffix="_of_state")


def _channel_table(study: StudyTable) -> pd.DataFrame:
    return pd.DataFrame(list(study.settings.channels)).rename_axis("channel")


def _joined(channels: pd.DataFrame, each_channel: Sequence[Results]) -> Results:
    """The channels' tables are stacked, and their single values become columns of `channels`."""
    joined: Results = {"channels": channels}
    for name, first in each_channel[0].items():
        values = [its_results[name] for its_results in each_channel]
        if isinstance(first, pd.DataFrame):
            joined[name] = pd.concat(values, keys=channels.index)
        else:
            channels[name] = values
    return joined


def _of_channel(study: StudyTable, number: int, wanted: DesignOptions, in_full: bool) -> Results:
    """`study` holds only the rows of the channel with this number."""
    worst = _worst(study, wanted.column)
    label = study.settings.channels[number]
    printed: Results
    if study.has_states:
        design = _design(study, label, wanted)
        worst_state, worst_realization = worst
        printed = {"worst_state": worst_state, "worst_realization": worst_realization}
        states = _summary.by_state(study, wanted.column).assign(**design.shares)
        if in_full or len(states) <= _MOST_STATES or not design.shares:
            printed["states"] = states
        else:
            largest_share = states[list(design.shares)].max(axis=1)
            printed["leading_states"] = states.loc[largest_share.nlargest(_LEADING_STATES).index]
    else:
        printed = {
            "worst_realization": worst,
            "summary": _summary.over_records(study).rename_axis("figure"),
            "quantiles": _quantiles(study, wanted, steered=study.settings.steer == number),
        }
        design = _design(study, label, wanted)
    if design.values:
        printed["design_values"] = pd.DataFrame(design.values).set_index("quantity")
    return printed


def _worst(study: StudyTable, column: str) -> Any:
    """The index of the record whose extreme is the greatest."""
    values = study.rows[column]
    if column == "min_trough":
        return values.idxmin()
    return values.fillna(0).idxmax()  # A record that holds no whole wave has no hmax.


def _quantiles(study: StudyTable, wanted: DesignOptions, *, steered: bool) -> pd.DataFrame:
    """Of the extreme that is wanted, and of the highest crest and the highest wave."""
    weighted = study.settings.sampling == "tail"
    tables = {}
    for name in dict.fromkeys([wanted.column, "max_crest", "hmax"]):
        if name == wanted.column and wanted.probabilities:
            probabilities = wanted.probabilities
        elif name == "max_crest" and weighted and steered:
            probabilities = _TAIL_PROBABILITIES
        else:
            probabilities = _USUAL_PROBABILITIES
        rows = study.rows.dropna(subset=name)
        if len(rows):
            weights = rows["weight"] if weighted else None
            tables[name] = _quantiles_of_extreme(rows[name], probabilities, weights)
    return pd.concat(tables, names=["figure"])


def _quantiles_of_extreme(
    values: pd.Series, probabilities: Sequence[float], weights: pd.Series | None
) -> pd.DataFrame:
    """The levels that a record does not pass with each probability. A trough passes downwards."""
    if values.name != "min_trough":
        return wc.quantiles(values, probabilities, weights=weights)
    depths = wc.quantiles(-values, probabilities, weights=weights)
    return -depths.rename(columns={"low": "high", "high": "low"})[depths.columns]


def _design(study: StudyTable, label: ChannelLabel, wanted: DesignOptions) -> _Design:
    levels = _return_levels(study, label, wanted)
    fatigue = _fatigue(study, label, wanted)
    return _Design(levels.values + fatigue.values, levels.shares | fatigue.shares)


def _return_levels(study: StudyTable, label: ChannelLabel, wanted: DesignOptions) -> _Design:
    return_periods = wanted.return_periods
    if not return_periods and study.has_states and study.is_climate:
        return_periods = (_USUAL_RETURN_PERIOD,)
    if label.response == "elevation":
        extreme = _EXTREME_OF_ELEVATION[wanted.column]
    else:
        extreme = f"{_EXTREME_OF_RESPONSE[wanted.column]} {label.response}"
    values = []
    shares = {}
    for years in return_periods:
        level = wc.return_level(study.rows, years, wanted.column)
        values.append(_design_value(f"{years:g}-year {extreme}", level, label.unit))
        if study.has_states:
            shares[f"share_{years:g}y"] = level.attrs["share"]
    return _Design(values, shares)


def _fatigue(study: StudyTable, label: ChannelLabel, wanted: DesignOptions) -> _Design:
    slope = study.settings.fatigue
    if slope is None:
        return _Design([], {})
    if study.has_states and not study.is_climate:
        _output.hold("no lifetime fatigue is given, as the states have no hours or probability")
        return _Design([], {})
    lifetime = wc.lifetime_fatigue(study.rows, wanted.life, cycles=wanted.cycles)
    damage = _design_value(
        f"{wanted.life:g}-year damage of {label.response}",
        lifetime.loc["damage"],
        f"({label.unit})^{slope:g}" if label.unit else "",
    )
    equivalent_range = _design_value(
        f"equivalent range, {wanted.cycles:g} cycles", lifetime.loc["equivalent_range"], label.unit
    )
    shares = {"share_fatigue": lifetime.attrs["share"]} if study.has_states else {}
    return _Design([damage, equivalent_range], shares)


def _design_value(quantity: str, interval: pd.Series, unit: str) -> _DesignValue:
    return _DesignValue(quantity, interval["estimate"], interval["low"], interval["high"], unit)
