"""wavecore buoy"""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path
from typing import Any

import click

import wavecore as wc
from wavecore.cli import _options, _output

_FEWEST_TO_REFIT = 5
_FEWEST_SAMPLES = 1000  # With fewer, γ is too uncertain for a station to take part in the refit.
# What the terminal shows: each column's heading, and what it is divided by.
_SHOWN = {
    "sea_state_flux": ("sea flux kW/m", 1000),
    "wind_speed": ("wind m/s", 1),
    "wave_height": ("H m", 1),
    "period": ("T s", 1),
    "energy_of_mean_height": ("E(mean H) kJ/m2", 1000),
    "power_of_mean_height": ("P kW/m2", 1000),
    "flux_of_mean_height": ("F kW/m", 1000),
    "mean_energy": ("mean E kJ/m2", 1000),
    "gamma": ("gamma", 1),
    "gamma_orthogonal": ("orthogonal", 1),
}
_EXPLAINED = """\
  sea flux      the mean energy flux of the irregular sea: the figure to use for the resource
  wind, H, T    mean wind speed, significant height and period; "T is" says which period
  E, P, F       the paper's energy, power and flux, of a regular wave with the mean H and T
  mean E        the mean of the paper's energy over the samples
  gamma         the wind's Lévy index by least squares; "orthogonal" is by the paper's regression"""
_TABLES = ("scatter", "monthly", "sliding")


def _names(files: tuple[str, ...]) -> dict[str, str]:
    """A name for each file that names no station: its stem, or its path if that is not enough."""
    stems = Counter(Path(path).stem for path in set(files))
    return {path: path if stems[Path(path).stem] > 1 else Path(path).stem for path in files}


def _read(files: tuple[str, ...], given: dict[str, Any], failed: dict[str, str]) -> dict[str, Any]:
    from wavecore.io import _buoy
    from wavecore.io._formats.gridded import Place

    found: dict[str, list[Any]] = {}
    chosen, names = _options.table_options(given), _names(files)
    chosen["place"] = Place(**_options.place(given))
    with _output.progress_bar(len(files), " files") as bar:
        for path, sheet in zip(files, _buoy.sheets_of(files, given["sheet"]), strict=True):
            try:
                chosen["sheet"] = sheet
                for name, frame in _buoy.read_stations(path, **chosen).items():
                    found.setdefault(name or given["station"] or names[path], []).append(frame)
            except (ValueError, OSError, ImportError) as error:
                failed[path] = _output.explain(error)
            bar.update()
    if given["station"] and found and given["station"] not in found:
        raise ValueError(f"the stations are {', '.join(sorted(found))}, not {given['station']}")
    records = {}
    for name in sorted(found) if given["station"] is None else found.keys() & {given["station"]}:
        try:
            records[name] = _buoy.join(name, found[name], f"station {name}")
        except ValueError as error:
            failed[name] = f"station {name}: {_output.explain(error)}"
    return records


def _apply_law(table: Any, needed: bool) -> tuple[Any, dict[str, Any]]:
    """Fit the law if there are stations enough, and estimate the sites that have only wind."""
    energy, gamma = table["energy_of_mean_height"], table["gamma"].where(table["gamma"] > 0)
    alone = energy.isna() & gamma.notna()
    energy = energy.where(table["samples"] >= _FEWEST_SAMPLES)
    law, figures = None, {}
    if ((energy >= 1000) & gamma.notna()).sum() >= _FEWEST_TO_REFIT:
        law = wc.resource.ScalingLaw.fit(gamma, energy)
        errors = wc.resource.leave_one_out(gamma, energy, wind_speed=table["wind_speed"])
        figures = {"source": "refitted", **{f"left_out_error_{n}": e for n, e in errors.items()}}
    elif alone.any() or needed:
        law, figures = wc.resource.ScalingLaw.published(), {"source": "published"}
    if law is not None:
        figures |= {"stations": law.stations, "intercept": law.intercept, "slope": law.slope}
        if alone.any():
            for name, values in law.predict(gamma[alone])._asdict().items():
                table.loc[alone, f"estimated_{name}"] = values
    return law, figures


def _draw(plot: Path, records: dict[str, Any], table: Any, law: Any) -> None:
    both = table[table["gamma"] > 0].dropna(subset="energy_of_mean_height")
    scatter = len(table) > 1 and len(both)
    if scatter:
        wc.plot.scaling_law(
            both["gamma"], both["energy_of_mean_height"], law, names=both.index, path=plot
        )
    used: set[str] = set()
    for name in table.index[table["samples"] > 2]:
        tag = re.sub(r"[^\w-]", "_", name)[:40]
        used.add(tag := tag + f"-{len(used)}" * (tag in used))
        own = plot.with_stem(f"{plot.stem}-{tag}") if scatter or len(used) > 1 else plot
        wc.plot.station(records[name], title=f"Station {name}", path=own)


def _for_terminal(table: Any) -> dict[str, Any]:
    shown = table[["samples"]].copy()
    for name, (heading, scale) in _SHOWN.items():
        shown[heading] = table[name] / scale
    shown.insert(
        5, "T is", table["period_used"].fillna("-").astype(str).str.removesuffix("_period")
    )
    estimates = table.filter(like="estimated_").dropna(how="all") / 1000
    estimates.columns = [f"{name.removeprefix('estimated_')} kJ/m2" for name in estimates]
    periods = table[["te_over_tm02", "flux_error_from_tm02"]].dropna() * [1, 100]
    periods.columns = ["measured Te/Tm02", "error of the flux if it were 1.16, %"]
    return {
        "stations": shown,
        "note": _EXPLAINED,
        "energy_period": periods,
        "estimates_from_wind_alone": estimates,
    }


def _write_tables(records: dict[str, Any], given: dict[str, Any]) -> None:
    import pandas as pd

    from wavecore.cli import _buoy_tables

    settings = (
        _options.numbers("--bins", given["bins"]),
        given["depth"],
        round(given["window"] / 3600),
    )
    for name, setting in zip(_TABLES, settings, strict=True):
        if not given[name]:
            continue
        made = {
            each: getattr(_buoy_tables, name)(record, setting) for each, record in records.items()
        }
        lacking = [each for each, table in made.items() if table is None]
        if lacking:
            what = "waves" if name == "scatter" else "a --window of wind"
            _output.hold(f"--{name} has nothing for {', '.join(lacking)}, which lack(s) {what}")
        if len(lacking) < len(made):
            _output.write_table(given[name], pd.concat(made, names=["station"]))


@_options.command("buoy")
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--station", metavar="NAME", help="Only this station; also the name of files that have none."
)
@click.option("--paper", is_flag=True, help="Use the paper's rounded constants, 1.23 and 0.5.")
@_options.near
@click.option("--scatter", metavar="FILE", help="Save a scatter diagram of Hs and Te as CSV.")
@click.option("--bins", default="0.5,1", metavar="HS,T", help="Its bins, in m and s [0.5,1].")
@click.option("--monthly", metavar="FILE", help="Save each month's means as CSV.")
@click.option("--sliding", metavar="FILE", help="Save the sliding Lévy index as CSV.")
@click.option("--window", type=_options.DURATION, default="1024h", help="Of that index [1024h].")
@_options.depth
@_options.output("Save a row for each station as CSV, in SI units.")
@_options.results
@_options.reading
def command(
    files: tuple[str, ...], output: str | None, plot: str | None, as_json: bool, **given: Any
) -> int:
    """Wave energy and the wind's Lévy index, a row for each station in FILES.

    FILES may be tables, NetCDF, or spectra. With several stations, --plot
    draws energy against the index and saves each station's own
    picture beside it. A file that cannot be read is reported, and the exit status is then 1.

    \b
    Example:
      wavecore buoy 44005h2009.txt 44005h2011.txt 42040h2011.txt -o stations.csv
    """
    for path in (output, *(given[name] for name in _TABLES)):
        _output.csv_only(path)
    for table_name, option in (("scatter", "bins"), ("sliding", "window")):
        if not given[table_name]:
            _options.refuse(f"goes with --{table_name}", option)
    _output.begin(inputs=files, output=output, plot=plot, more=tuple(given[n] for n in _TABLES))
    import pandas as pd

    from wavecore._support import checks

    failed: dict[str, str] = {}
    depth, records, rows = checks.depth(given["depth"]), _read(files, given, failed), {}
    for name, record in records.items():
        try:
            rows[name] = wc.resource.station_summary(record, depth=depth, rounded=given["paper"])
        except ValueError as error:
            failed[name] = f"station {name}: {error}"
    for message in failed.values():
        _output.notice(f"error: {message}")
    if not rows:
        return 1
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("station")
    for name, gamma in table["gamma"].dropna().items():
        if not 0 < gamma <= 2:
            checks.warn(f"station {name}: γ = {gamma:.4g} is outside (0, 2]")
    law, figures = _apply_law(table, bool(plot) and len(table) > 1)
    reports = {name: wc.resource.drop_null_rows(records[name]).attrs["report"] for name in rows}
    if output:
        _output.write_table(output, table)
    _write_tables({name: records[name] for name in rows}, given)
    if plot:
        with _output.drawing():
            _draw(Path(plot), records, table, law)
    if as_json:
        _output.show({"stations": table, "law": figures, "report": reports, "failed": failed}, True)
    else:
        counts = {n: ", ".join(f"{k}: {v}" for k, v in r.items() if v) for n, r in reports.items()}
        repairs = {name: text for name, text in counts.items() if text}
        _output.show(_for_terminal(table) | {"law": figures, "dropped_or_repaired": repairs}, False)
    return 1 if failed else 0
