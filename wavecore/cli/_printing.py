"""A command's results on stdout, as labelled lines and tables or as JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeGuard

import click

from wavecore._support.printable import one_line

if TYPE_CHECKING:
    import pandas as pd

Results = dict[str, object]
"""Numbers, texts, groups of them and tables, by their JSON keys and in the order of printing."""


class _Label(NamedTuple):
    text: str
    unit: str | None = ""
    """None stands for the unit of the record, which need not be an elevation."""
    digits: int | None = None
    """The significant digits of a number that the user may have to enter elsewhere."""


# Any other result is labelled with its key.
_LABELS = {
    "openfast": _Label("Enter in OpenFAST's SeaState input", digits=12),
    "wecsim": _Label("Enter in WEC-Sim", digits=12),
    "hm0": _Label("Hm0", None),
    "target_hm0": _Label("Hm0, target", "m"),
    "achieved_hm0": _Label("Hm0, achieved", None),
    "tp": _Label("Tp", "s"),
    "te": _Label("Te", "s"),
    "tm01": _Label("Tm01", "s"),
    "tm02": _Label("Tm02", "s"),
    "tz": _Label("Tz", "s"),
    "h13": _Label("H1/3", None),
    "hmax": _Label("Highest wave", None),
    "max_crest": _Label("Highest crest", None),
    "min_trough": _Label("Deepest trough", None),
    "energy_flux": _Label("Energy flux", "W/m"),
    "design_values": _Label("Design values, with 95% limits"),
    "mean_direction": _Label("Mean direction", "degrees, towards, anticlockwise from +x"),
    "directional_spread": _Label("Spread", "degrees"),
    "window": _Label("Window", "s"),
    "nx": _Label("Points along x"),
    "ny": _Label("Points along y"),
    "dx": _Label("Spacing", "m"),
    "dt": _Label("Step", "s", digits=10),
    "duration": _Label("Duration", "s", digits=10),
    "memory": _Label("Memory", "s"),
    "useful_horizon": _Label("Useful horizon", "s"),
    "slow_range": _Label("Tide or drift", None),
    "low": _Label("Its cut-off", "Hz"),
    "noise_level": _Label("Noise", None),
    "threshold": _Label("Wave threshold", None),
    "current": _Label("Current", "m/s"),
    "direction": _Label("Direction", "degrees"),
}
_LABEL_WIDTH = 17


def show(results: Mapping[str, object], as_json: bool, record_unit: str = "m") -> None:
    """Print the results. As text, those that are None or empty are left out."""
    if as_json:
        click.echo(json.dumps(_for_json(results), indent=2))
        return
    for key, value in results.items():
        label = _LABELS.get(key, _Label(key.replace("_", " ").capitalize()))
        if _is_table(value):
            _show_table(key, label, value)
        elif isinstance(value, Mapping):
            _show_group(label, value)
        elif key == "note" and value:
            click.echo(f"\n{value}")
        elif value is not None:
            unit = record_unit if label.unit is None else label.unit
            line = f"{label.text:<{_LABEL_WIDTH}} {_as_text(value, label.digits)} {one_line(unit)}"
            click.echo(line.rstrip())


def _is_table(value: object) -> TypeGuard[pd.DataFrame]:
    """Told without `isinstance`, so that a command with no table need not load pandas."""
    return hasattr(value, "reset_index")


def _show_table(key: str, label: _Label, table: pd.DataFrame) -> None:
    if not len(table):
        return
    flat = table.reset_index().rename(columns=one_line)
    if key == "quantiles":  # 0.999999 must not be rounded to 1.
        flat["probability"] = flat["probability"].map("{:.15g}".format)
    click.echo(f"\n{label.text}\n{flat.map(_as_text).to_string(index=False)}")


def _show_group(label: _Label, values: Mapping[str, object]) -> None:
    if not values:
        return
    click.echo(f"\n{label.text}")
    width = max(map(len, values))
    for name, value in values.items():
        click.echo(f"  {one_line(name):<{width}}  {_as_text(value, label.digits)}")


def _as_text(value: object, digits: int | None = None) -> str:
    if not isinstance(value, float):
        return one_line(value)
    if digits is not None:
        return f"{value:.{digits}g}"
    if math.isnan(value):
        return "-"
    if 1e4 <= abs(value) < 1e12:  # 67243 reads more easily than 6.724e+04.
        return f"{value:.0f}"
    return f"{value:.4g}"


def _for_json(value: object) -> object:
    """The value in the types that JSON has. A table becomes a list of rows."""
    if isinstance(value, Mapping):
        return {str(key): _for_json(item) for key, item in value.items()}
    if _is_table(value):
        return _for_json(value.reset_index().to_dict("records"))
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    scalar = value.item() if hasattr(value, "item") else value  # NumPy's scalars have `item`.
    if isinstance(scalar, float) and not math.isfinite(scalar):
        return None
    if scalar is None or isinstance(scalar, int | float):
        return scalar
    return str(scalar)
