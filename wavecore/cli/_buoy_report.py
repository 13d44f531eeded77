"""What `wavecore buoy` prints, saves and draws of its stations."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import wavecore as wc
from wavecore.cli import _output, _parsing, _saving
from wavecore.cli._buoy_options import TableOptions
from wavecore.cli._printing import Results
from wavecore.resource import _buoy_records
from wavecore.resource._network import NetworkLaw

_KILO = 1000
_SECONDS_IN_HOUR = 3600
_LONGEST_TAG = 40  # characters of a station's name in the name of its picture
_FEWEST_DRAWN = 3  # samples of a station that has a picture

_MONTHLY_HEADINGS = {
    "hs": "hs (m)",
    "te": "te (s)",
    "energy_flux": "energy_flux (W/m)",
    "wind_speed": "wind_speed (m/s)",
}
_COLUMNS_EXPLAINED = """\
  sea flux      the mean energy flux of the irregular sea: the figure to use for the resource
  wind, H, T    mean wind speed, significant height and period; "T is" says which period
  E, P, F       the paper's energy, power and flux, of a regular wave with the mean H and T
  mean E        the mean of the paper's energy over the samples
  gamma         the wind's Lévy index by least squares; "orthogonal" is by the paper's regression"""


class Survey(NamedTuple):
    """All that the command has found."""

    records: dict[str, pd.DataFrame]
    stations: pd.DataFrame
    """A row for each of the records."""
    law: NetworkLaw | None
    failures: dict[str, str]
    """Why a file or a station is missing."""


def results(survey: Survey, as_json: bool) -> Results:
    """For JSON, everything in SI units; for the terminal, the main columns in the paper's."""
    law = {} if survey.law is None else _law_results(survey.law)
    reports = {
        name: wc.resource.drop_null_rows(record).attrs["report"]
        for name, record in survey.records.items()
    }
    if as_json:
        return {
            "stations": survey.stations,
            "law": law,
            "report": reports,
            "failed": survey.failures,
        }
    repairs = {name: _as_line(report) for name, report in reports.items() if any(report.values())}
    return {
        "stations": _main_columns(survey.stations),
        "note": _COLUMNS_EXPLAINED,
        "energy_period": _energy_period_columns(survey.stations),
        "estimates_from_wind_alone": _estimate_columns(survey.stations),
        "law": law,
        "dropped_or_repaired": repairs,
    }


def _as_line(report: Mapping[str, int]) -> str:
    return ", ".join(f"{what}: {count}" for what, count in report.items() if count)


def _law_results(network: NetworkLaw) -> Results:
    errors = network.left_out_errors or {}
    return {
        "source": "published" if network.left_out_errors is None else "refitted",
        **{f"left_out_error_{name}": error for name, error in errors.items()},
        "stations": network.law.stations,
        "intercept": network.law.intercept,
        "slope": network.law.slope,
    }


def _main_columns(stations: pd.DataFrame) -> pd.DataFrame:
    period_used = stations["period_used"].fillna("-").astype(str).str.removesuffix("_period")
    columns = {
        "samples": stations["samples"],
        "sea flux kW/m": stations["sea_state_flux"] / _KILO,
        "wind m/s": stations["wind_speed"],
        "H m": stations["wave_height"],
        "T s": stations["period"],
        "T is": period_used,
        "E(mean H) kJ/m2": stations["energy_of_mean_height"] / _KILO,
        "P kW/m2": stations["power_of_mean_height"] / _KILO,
        "F kW/m": stations["flux_of_mean_height"] / _KILO,
        "mean E kJ/m2": stations["mean_energy"] / _KILO,
        "gamma": stations["gamma"],
        "orthogonal": stations["gamma_orthogonal"],
    }
    return pd.DataFrame(columns)


def _energy_period_columns(stations: pd.DataFrame) -> pd.DataFrame:
    """Of the stations that measure both Te and Tm02."""
    columns = {
        "measured Te/Tm02": stations["te_over_tm02"],
        "error of the flux if it were 1.16, %": 100 * stations["flux_error_from_tm02"],
    }
    return pd.DataFrame(columns).dropna()


def _estimate_columns(stations: pd.DataFrame) -> pd.DataFrame:
    estimates = stations.filter(like="estimated_").dropna(how="all") / _KILO
    return estimates.rename(columns=lambda name: f"{name.removeprefix('estimated_')} kJ/m2")


def write_further_tables(
    records: Mapping[str, pd.DataFrame], wanted: TableOptions, depth: float
) -> None:
    if wanted.scatter:
        bins = _parsing.numbers("--bins", wanted.bins)
        diagrams = {name: _scatter_diagram(record, bins) for name, record in records.items()}
        _warn_of_missing("--scatter", diagrams, lacking="waves")
        _write_by_station(wanted.scatter, diagrams)
    if wanted.monthly:
        means = {
            name: wc.resource.monthly_means(record, depth=depth).rename(columns=_MONTHLY_HEADINGS)
            for name, record in records.items()
        }
        _write_by_station(wanted.monthly, means)
    if wanted.sliding:
        hours = round(wanted.window / _SECONDS_IN_HOUR)
        indices = {name: _sliding_index(record, hours) for name, record in records.items()}
        _warn_of_missing("--sliding", indices, lacking="a --window of wind")
        _write_by_station(wanted.sliding, indices)


def _scatter_diagram(record: pd.DataFrame, bins: list[float]) -> pd.DataFrame | None:
    # Incomplete rows are dropped without a warning, as the station's report counts them.
    states = _buoy_records.sea_states(record).dropna()
    return wc.resource.scatter_diagram(states, bins).set_index("hs") if len(states) else None


def _sliding_index(record: pd.DataFrame, hours: int) -> pd.DataFrame | None:
    """Of hourly wind with its gaps closed up, by the time of each window's last value."""
    wind = _buoy_records.hourly_wind(record)
    if wind.size < hours:
        return None
    gamma = wc.sliding_levy_index(wind, window=hours)
    return pd.DataFrame({"gamma": gamma}, index=wind.index[hours - 1 :])


def _warn_of_missing(flag: str, tables: Mapping[str, pd.DataFrame | None], lacking: str) -> None:
    missing = [name for name, table in tables.items() if table is None]
    if missing:
        _output.hold(f"{flag} has nothing for {', '.join(missing)}, which lack(s) {lacking}")


def _write_by_station(path: str, tables: Mapping[str, pd.DataFrame | None]) -> None:
    made = {name: table for name, table in tables.items() if table is not None}
    if made:
        _saving.write_table(path, pd.concat(made, names=["station"]))


def draw(survey: Survey, path: str) -> None:
    """The first picture goes to `path`, and the others beside it under their stations' names."""
    stations = survey.stations
    names = stations.index[stations["samples"] >= _FEWEST_DRAWN]
    paths = _paths_beside(Path(path), names)
    on_law = stations[stations["gamma"] > 0].dropna(subset="energy_of_mean_height")
    if survey.law is not None and len(stations) > 1 and len(on_law):
        energy = on_law["energy_of_mean_height"]
        wc.plot.scaling_law(on_law["gamma"], energy, survey.law.law, names=on_law.index, path=path)
    elif paths:
        paths[0] = Path(path)
    for name, its_path in zip(names, paths, strict=True):
        wc.plot.station(survey.records[name], title=f"Station {name}", path=its_path)


def _paths_beside(path: Path, names: Iterable[str]) -> list[Path]:
    """A different file for each station, whatever the characters in its name."""
    tags: list[str] = []
    for name in names:
        tag = re.sub(r"[^\w-]", "_", name)[:_LONGEST_TAG]
        tags.append(f"{tag}-{len(tags)}" if tag in tags else tag)
    return [path.with_stem(f"{path.stem}-{tag}") for tag in tags]
