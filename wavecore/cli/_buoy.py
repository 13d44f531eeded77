"""wavecore buoy"""

from __future__ import annotations

from typing import TYPE_CHECKING

import wavecore as wc
from wavecore.cli import _output, _printing, _saving
from wavecore.cli._buoy_options import BuoyOptions
from wavecore.cli._command import command, refuse
from wavecore.cli._shared.files import StationOptions

if TYPE_CHECKING:
    import pandas as pd

    from wavecore.resource._network import NetworkLaw


@command("buoy", BuoyOptions)
def buoy(options: BuoyOptions) -> int:
    """Wave energy and the wind's Lévy index, a row for each station in FILES.

    FILES may be tables, NetCDF, or spectra. With several stations, --plot
    draws energy against the index and saves each station's own
    picture beside it. A file that cannot be read is reported, and the exit status is then 1.

    \b
    Example:
      wavecore buoy 44005h2009.txt 44005h2011.txt 42040h2011.txt -o stations.csv
    """
    _begin(options)
    from wavecore._support import checks
    from wavecore.cli import _buoy_report
    from wavecore.resource import _network

    checks.depth(options.depth)
    records, unread = _read(options)
    stations, unsummarised = _summarise(records, options)
    failures = unread | unsummarised
    for message in failures.values():
        _output.notice(f"error: {message}")
    if stations.empty:
        return 1
    records = {name: records[name] for name in stations.index}

    for name, gamma in stations["gamma"].dropna().items():
        if not 0 < gamma <= 2:
            checks.warn(f"station {name}: γ = {gamma:.4g} is outside (0, 2]")
    law = _scaling_law(stations, options)
    if law is not None:
        stations = _network.with_estimates(stations, law.law)
    survey = _buoy_report.Survey(records, stations, law, failures)
    results = _buoy_report.results(survey, options.results.as_json)

    if options.output:
        _saving.write_table(options.output, stations)
    _buoy_report.write_further_tables(records, options.tables, options.depth)
    if options.results.plot:
        with _saving.drawing():
            _buoy_report.draw(survey, options.results.plot)
    _printing.show(results, options.results.as_json)
    return 1 if failures else 0


def _begin(options: BuoyOptions) -> None:
    tables = options.tables
    table_paths = [tables.scatter, tables.monthly, tables.sliding]
    _saving.require_csv(options.output, *table_paths)
    if not tables.scatter:
        refuse("goes with --scatter", "--bins")
    if not tables.sliding:
        refuse("goes with --sliding", "--window")
    _saving.begin(
        inputs=options.files,
        output=options.output,
        plot=options.results.plot,
        other_outputs=table_paths,
    )


def _read(options: BuoyOptions) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
    """Each station's record, and why any file or station could not be read."""
    failures = {}

    def note_failure(source: str, error: Exception) -> None:
        failures[source] = _output.explain(error)

    table = options.reading.dated_table_keywords()
    station = StationOptions(options.station, options.near).keywords()
    with _output.progress_bar(len(options.files), " files") as bar:
        records = wc.io.read_buoys(
            options.files, progress=bar.update, on_error=note_failure, **station, **table
        )
    return records, failures


def _summarise(
    records: dict[str, pd.DataFrame], options: BuoyOptions
) -> tuple[pd.DataFrame, dict[str, str]]:
    """A row for each station, and why any has none."""
    import pandas as pd

    rows = {}
    failures = {}
    for name, record in records.items():
        try:
            rows[name] = wc.resource.station_summary(
                record, depth=options.depth, rounded=options.paper
            )
        except ValueError as error:
            failures[name] = f"station {name}: {error}"
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("station"), failures


def _scaling_law(stations: pd.DataFrame, options: BuoyOptions) -> NetworkLaw | None:
    """The stations' own law if they are enough, or else the published one if it has a use."""
    from wavecore.resource import _network

    refitted = _network.refit_law(stations)
    if refitted is not None:
        return refitted
    is_drawn = bool(options.results.plot) and len(stations) > 1
    if is_drawn or _network.has_only_wind(stations).any():
        return _network.NetworkLaw(wc.resource.ScalingLaw.published())
    return None
