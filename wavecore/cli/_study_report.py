"""What `wavecore montecarlo` prints of a study."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

import wavecore as wc
from wavecore._kernels.crossings import STATISTICS
from wavecore.cli import _output
from wavecore.studies import _climate

_PLAIN, _TAIL = (0.5, 0.9, 0.99), (0.5, 0.9, 0.99, 1 - 1e-4, 1 - 1e-6)  # quantiles shown
_MOST_STATES, _LEADING_STATES = 50, 10  # Of more states, only the leading ones are printed.
_EXTREMES = {"max_crest": "highest", "min_trough": "lowest", "hmax": "highest wave of"}


def _quantity(channel: dict[str, Any], column: str) -> str:
    if channel["response"] == "elevation":
        return {"max_crest": "crest", "min_trough": "trough", "hmax": "wave height"}[column]
    return f"{_EXTREMES[column]} {channel['response']}"


def _moments(table: pd.DataFrame, weights: pd.Series | None) -> pd.DataFrame:
    figures = table[[name for name in (*STATISTICS, "damage") if name in table]]
    if weights is None:
        return figures.agg(["mean", "std", "min", "max"]).T.rename_axis("figure")
    shares = figures.notna().mul(weights, axis=0)
    mean = (figures * shares).sum() / shares.sum()
    std = np.sqrt(((figures - mean) ** 2 * shares).sum() / shares.sum())
    return pd.DataFrame({"mean": mean, "std": std}).rename_axis("figure")


def _one_sea(table: pd.DataFrame, given: dict[str, Any], steered: bool) -> dict[str, Any]:
    weights = table["weight"] if "sampling" in table.attrs else None
    names = list(dict.fromkeys([given["column"], "max_crest", "hmax"]))
    extremes = {}
    for name in names:
        known = table[name].notna()
        rare = weights is not None and steered and name == "max_crest"
        chances = np.array(_TAIL if rare else _PLAIN)
        if name == given["column"] and given["probability"]:
            chances = np.array(given["probability"])
        if known.any():
            own = None if weights is None else weights[known]
            extremes[name] = wc.quantiles(table[name][known], chances, weights=own)
    return {
        "worst_realization": table["max_crest"].idxmax(),
        "summary": _moments(table, weights),
        "quantiles": pd.concat(extremes, names=["figure"]),
    }


def _states(table: pd.DataFrame) -> dict[str, Any]:
    by_state, worst = table.groupby(level="state"), table["max_crest"].idxmax()
    period = [name for name in ("tp", "te", "state_tz") if name in table][:1]
    states = by_state[[name for name in ("hs", *period, "seed") if name in table]].first()
    states = states.rename(columns={"state_tz": "tz"})
    if "sampling" not in table.attrs:
        for name in ("max_crest", "hmax"):
            states[f"{name}_median"] = by_state[name].median()
            states[f"{name}_max"] = by_state[name].max()
    return {"worst_state": worst[0], "worst_realization": worst[1], "states": states}


def _one_channel(table: pd.DataFrame, number: int, given: dict[str, Any]) -> dict[str, Any]:
    several, channel = "state" in table.index.names, table.attrs["channels"][number]
    steered = table.attrs.get("steer") == number
    figures = _states(table) if several else _one_sea(table, given, steered)
    known = not several or _climate.is_climate(table)
    rows = []
    for years in given["years"] or ([100.0] if several and known else []):
        level = wc.return_level(table, years, given["column"])
        rows.append([f"{years:g}-year {_quantity(channel, given['column'])}", *level])
        if several:
            figures["states"][f"share_{years:g}y"] = level.attrs["share"]
    units = [channel["unit"]] * len(rows)
    if "fatigue" in table.attrs and not known:
        _output.hold("no lifetime fatigue is given, as the states have no hours or probability")
    elif "fatigue" in table.attrs:
        life = wc.lifetime_fatigue(table, given["life"], cycles=given["cycles"])
        start, slope = f"{given['life']:g}-year", table.attrs["fatigue"]
        rows.append([f"{start} damage of {channel['response']}", *life.loc["damage"]])
        rows.append([f"equivalent range, {given['cycles']:g} cycles", *life.iloc[1]])
        units += [f"({channel['unit']})^{slope:g}" if channel["unit"] else "", channel["unit"]]
        if several:
            figures["states"]["share_fatigue"] = life.attrs["share"]
    if rows:
        design = pd.DataFrame(rows, columns=["quantity", "estimate", "low", "high"])
        figures["design_values"] = design.assign(unit=units).set_index("quantity")
    return figures


def _leading(figures: dict[str, Any]) -> dict[str, Any]:
    """With only the states that matter most, where all would hide the result."""
    states = figures.get("states", ())
    if len(states) <= _MOST_STATES or not (shares := states.filter(like="share_")).columns.size:
        return figures
    leading = states.loc[shares.max(axis=1).nlargest(_LEADING_STATES).index]
    return {
        "leading_states" if name == "states" else name: leading if name == "states" else value
        for name, value in figures.items()
    }


def _channel_table(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(table.attrs["channels"]).rename_axis("channel")


def summary(table: pd.DataFrame, given: dict[str, Any], whole: bool) -> dict[str, Any]:
    """With several channels, their figures are joined in tables that start with the channel."""
    channels, single = _channel_table(table), "channel" not in table.index.names
    each = [
        _one_channel(table if single else table.xs(number, level="channel"), number, given)
        for number in channels.index
    ]
    each = each if whole else [_leading(figures) for figures in each]
    if single:
        return {"response": table.attrs["response"], "unit": channels["unit"][0], **each[0]}
    joined = {"channels": channels}
    for name, first in each[0].items():
        values = [figures[name] for figures in each]
        if isinstance(first, pd.DataFrame):
            joined[name] = pd.concat(values, keys=channels.index)
        else:
            channels[name] = values
    return joined


def labelled(table: pd.DataFrame) -> pd.DataFrame:
    """The table with each row's response and place, which a file cannot keep in `attrs`."""
    if "channel" not in table.index.names:
        return table
    return table.join(_channel_table(table), on="channel", lsuffix="_of_state")
