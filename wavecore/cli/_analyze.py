"""wavecore analyze"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import wavecore as wc
from wavecore.cli import _options, _output, _sea

_MOST_SHOWN = 48  # windows; of more, the terminal has only a summary


def _windows(
    record: str,
    options: dict[str, Any],
    choices: dict[str, Any],
    window: float,
    output: str | None,
    plot: str | None,
    as_json: bool,
) -> None:
    from wavecore._support import checks

    about: dict[str, Any] = {}

    def first_probe() -> Iterator[wc.io.Record]:
        with _output.progress_bar(0, " windows") as bar:
            for block in wc.io.record_blocks(record, window, **options):
                about.update(names=block.names, unit=block.units[0], dt=block.dt)
                yield replace(block, elevation=block.elevation.reshape(len(block.names), -1)[0])
                bar.update()

    table = wc.analyze_blocks(first_probe(), **choices)
    if len(about["names"]) > 1:
        checks.warn(
            f"this is the first of {len(about['names'])} probes; choose another with columns="
        )
    if about["unit"] != "m":
        _options.refuse("is for the energy flux, which only an elevation has", "depth")
        table = table.drop(columns="energy_flux")
    if output:
        _output.write_table(
            output, table if hasattr(table.index, "tz") else table.rename_axis("time (s)")
        )
    if plot:
        with _output.drawing():
            wc.plot.sea_states(table, unit=about["unit"], title=Path(record).name, path=plot)
    result = {
        "probe": about["names"][0],
        "dt": about["dt"],
        "window": window,
        "windows": len(table),
    }
    result["summary"] = table.agg(["mean", "min", "max"]).T.rename_axis("figure")
    if as_json or len(table) <= _MOST_SHOWN:
        result["states"] = table
    _output.show(result | {"report": table.attrs["report"]}, as_json, about["unit"])


@_options.command("analyze")
@click.argument("record")
@click.option(
    "--crossing",
    type=click.Choice(["up", "down"]),
    default="up",
    help="The crossing that starts a wave [up].",
)
@click.option(
    "--screen/--no-screen", default=True, help="Leave out spikes and flat stretches [on]."
)
@click.option("--low", type=float, help="Below this, in Hz, is tide or drift; 0 for none [found].")
@click.option("--threshold", type=float, help="How far a crossing must go, in m [from the noise].")
@click.option("--window", type=_options.DURATION, help="A sea state for each, such as 30min [all].")
@click.option("--start", type=_options.DURATION, default=0.0, help="Pass over this much first [0].")
@click.option("--duration", type=_options.DURATION, help="Read only this much [all].")
@_options.depth
@_options.output("Save a row for each wave, or each --window, as CSV.")
@_options.results
@_options.record
def command(record: str, output: str | None, plot: str | None, as_json: bool, **given: Any) -> None:
    """The sea state and the waves of a record, without its faults, tide and noise.

    Of several probes it takes the first; --columns chooses another.

    \b
    Example:
      wavecore analyze sea.csv --plot analysis.png
      wavecore analyze year.npy --dt 0.1 --window 30min -o states.csv --plot states.png
    """
    _output.csv_only(output)
    _output.begin(inputs=(record,), output=output, plot=plot)
    import pandas as pd

    from wavecore._support import checks
    from wavecore.analysis import _analyze

    options = _options.record_options(given) | {n: given[n] for n in ("start", "duration")}
    choices = {name: given[name] for name in ("crossing", "screen", "low", "threshold")}
    if given["window"] is not None:
        return _windows(
            record,
            options,
            choices | {"depth": given["depth"]},
            given["window"],
            output,
            plot,
            as_json,
        )
    read = wc.io.read_record(record, **options)
    probe = read.elevation if read.elevation.ndim == 1 else read.elevation[0]
    unit = read.units[0]
    if len(read.names) > 1:
        checks.warn(f"this is the first of {len(read.names)} probes; choose another with columns=")
    found = _analyze.examine(probe, read.dt, **choices)
    _analyze.warn_of(found, in_metres=unit == "m")
    sea, waves = found.spectrum, found.waves
    result = {"probe": read.names[0], "samples": probe.size, "samples_used": found.good.sum()}
    result |= {"dt": read.dt, "hm0": sea.hm0, **_sea.periods(sea), "bandwidth": sea.bandwidth}
    if unit == "m":
        result["energy_flux"] = sea.energy_flux(depth=given["depth"])
    else:
        _options.refuse(f"is for the energy flux, which a record in {unit!r} has not", "depth")
    result["waves"] = waves.count
    result |= {n: getattr(waves, n) for n in ("h13", "hmax", "max_crest", "min_trough", "tz")}
    kinds = [fault.kind for fault in found.faults]
    result |= {"gaps": kinds.count("gap"), "spikes": kinds.count("spike")}
    result |= {"flat_stretches": kinds.count("flat"), "threshold": found.threshold}
    if found.low:
        level = found.level[found.good]
        result |= {"slow_range": level.max() - level.min(), "low": found.low}
    result |= {"noise_level": found.noise or None, "report": read.report | found.report}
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
        labels: dict[str, Any] = {"name": name, "unit": unit, "title": title}
        with _output.drawing():
            wc.plot.record(probe, dt=read.dt, analysis=found, path=plot, **labels)
    listed = {"faults": faults} if as_json or len(faults) <= 20 else {"first_faults": faults[:20]}
    _output.show(result | listed, as_json, unit)
