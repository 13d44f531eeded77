"""Read tables of sea states: a scatter diagram, or Hs and Tp against time."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.types import PathLike
from wavecore.io._formats import buoy_table
from wavecore.io._tables import decoding, parsing, timestamps

_ROLES = {"hs": "wave_height", "tp": "peak_period"}


def read_sea_states(
    path: PathLike,
    *,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """A table with `hs` (m) and `tp` (s), then the file's other columns of numbers.

    If the file has times they are the index, ascending, as seconds or UTC dates. The options are
    those of `read_buoy`, with the keys "hs", "tp" and "time".
    """
    chosen = dict(columns or {})
    with decoding.about(path):
        table = parsing.parse(decoding.read_text(path, sheet), decimal)
        when, roles = timestamps.time_columns(table, chosen.pop("time", None)), {}
        for name in chosen:
            checks.choice("a key of columns", name, (*_ROLES, "time"))
        for name, quantity in _ROLES.items():
            keys = buoy_table.QUANTITIES[quantity].keys.split()
            column = table.index(chosen[name]) if name in chosen else table.find(name, keys)
            if column is None:
                raise ValueError(f"it has no {name} ({table.listing()}); name it with columns=")
            roles[name] = column
        table.override_units(units, roles)
        data = {
            name: buoy_table.quantity_in(table, _ROLES[name], {_ROLES[name]: i})
            for name, i in roles.items()
        }
        for i, name in enumerate(table.names):
            if name and i not in (*when, *roles.values()) and table.is_numeric(i):
                data.setdefault(
                    "gamma" if table.keys[i] == "gamma" else table.headers[i], table.numbers(i)
                )
        frame = pd.DataFrame(data)
        if when:
            elapsed = len(when) == 1 and table.is_numeric(when[0])
            if elapsed and (table.units[when[0]] or table.numbers(when[0])[0] < 20_000):
                frame.index = table.si(when[0], "time", "s")
                table.refuse(np.isnan(frame.index), when[0], "is not a time")
            else:
                frame.index = timestamps.read(table, when, dayfirst, timezone)
            table.report["repeated times"] += int(frame.index.duplicated().sum())
            frame = frame[~frame.index.duplicated()].sort_index().rename_axis("time")
    frame.attrs["report"] = dict(+table.report)
    return frame
