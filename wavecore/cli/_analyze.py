"""wavecore analyze"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

import wavecore as wc
from wavecore.cli import _options, _output, _sea


@click.command("analyze")
@click.argument("record")
@click.option("--crossing", type=click.Choice(["up", "down"]), default="up", help="[up]")
@_options.depth
@_options.output("Save a row for each wave as CSV.")
@_options.results
@_options.record
def command(record: str, output: str | None, plot: str | None, as_json: bool, **given: Any) -> None:
    """The sea state and the waves of a record, leaving out its gaps, spikes and flat stretches.

    Of several probes it takes the first; --columns chooses another.

    \b
    Example:
      wavecore analyze sea.csv --plot analysis.png
    """
    _output.csv_only(output)
    _output.begin(inputs=(record,), output=output, plot=plot)
    import pandas as pd

    from wavecore._support import checks

    read = _options.read_record(record, given)
    probe = read.elevation if read.elevation.ndim == 1 else read.elevation[0]
    unit = read.units[0]
    if len(read.names) > 1:
        checks.warn(f"this is the first of {len(read.names)} probes; choose another with columns=")
    found = wc.analyze(probe, dt=read.dt, crossing=given["crossing"])
    sea, waves = found.spectrum, found.waves
    result = {"probe": read.names[0], "samples": probe.size, "samples_used": found.good.sum()}
    result |= {"dt": read.dt, "hm0": sea.hm0, **_sea.periods(sea), "bandwidth": sea.bandwidth}
    if unit == "m":
        result["energy_flux"] = sea.energy_flux(depth=given["depth"])
    result["waves"] = waves.count
    result |= {n: getattr(waves, n) for n in ("h13", "hmax", "max_crest", "min_trough", "tz")}
    kinds = [fault.kind for fault in found.faults]
    result |= {"gaps": kinds.count("gap"), "spikes": kinds.count("spike")}
    result |= {"flat_stretches": kinds.count("flat"), "report": read.report}
    faults = pd.DataFrame(found.faults, columns=["kind", "start", "duration"]).set_index("kind")
    if output:
        units = {"start": "s", "period": "s"} | dict.fromkeys(("height", "crest", "trough"), unit)
        table = pd.DataFrame(
            {f"{name} ({its})": getattr(waves, name) for name, its in units.items()}
        )
        _output.write_table(output, table.rename_axis("wave"))
    if plot:
        title = f"{Path(record).name}: {read.names[0]}"
        name = "Elevation" if unit == "m" else "Response"
        wc.plot.record(probe, dt=read.dt, name=name, unit=unit, title=title, path=plot)
    listed = {"faults": faults} if as_json or len(faults) <= 20 else {"first_faults": faults[:20]}
    _output.show(result | listed, as_json, unit)
