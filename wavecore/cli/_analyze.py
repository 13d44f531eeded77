"""wavecore analyze"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

import click

import wavecore as wc
from wavecore.cli import _output, _printing, _saving
from wavecore.cli._command import argument, command, group, option, refuse
from wavecore.cli._parsing import DURATION
from wavecore.cli._printing import Results
from wavecore.cli._shared import water
from wavecore.cli._shared.files import RecordOptions, ResultOptions, output_option
from wavecore.cli._shared.sea import periods

if TYPE_CHECKING:
    import pandas as pd

    from wavecore._support.types import Array

# More rows than these would push the statistics off the screen. JSON has all of them.
_MOST_WINDOWS = 48
_MOST_FAULTS = 20


class AnalyzeOptions(NamedTuple):
    path: str = argument("record")
    crossing: Literal["up", "down"] = option(
        "--crossing",
        type=click.Choice(["up", "down"]),
        default="up",
        help="The crossing that starts a wave [up].",
    )
    screen: bool = option(
        "--screen/--no-screen",
        default=True,
        help="Leave out spikes, flat stretches and still water [on].",
    )
    low: float | None = option(
        "--low", type=float, help="Below this, in Hz, is tide or drift; 0 for none [found]."
    )
    threshold: float | None = option(
        "--threshold", type=float, help="How far a crossing must go, in m [from the noise]."
    )
    window: float | None = option(
        "--window", type=DURATION, help="A sea state for each, such as 30min [all]."
    )
    start: float = option(
        "--start", type=DURATION, default=0.0, help="Pass over this much first [0]."
    )
    duration: float | None = option("--duration", type=DURATION, help="Read only this much [all].")
    depth: float = water.DEPTH
    output: str | None = output_option("Save a row for each wave, or each --window, as CSV.")
    results: ResultOptions = group(ResultOptions)
    record: RecordOptions = group(RecordOptions)


@command("analyze", AnalyzeOptions)
def analyze(options: AnalyzeOptions) -> None:
    """The sea state and the waves of a record, without its faults, tide and noise.

    Of several probes it takes the first; --columns chooses another.

    \b
    Example:
      wavecore analyze sea.csv --plot analysis.png
      wavecore analyze year.npy --dt 0.1 --window 30min -o states.csv --plot states.png
    """
    _saving.require_csv(options.output)
    _saving.begin(inputs=[options.path], output=options.output, plot=options.results.plot)
    if options.window is None:
        _analyze_whole(options)
    else:
        _analyze_windows(options, options.window)


def _first_probe(record: wc.io.Record) -> Array:
    return record.elevation if record.elevation.ndim == 1 else record.elevation[0]


def _warn_of_other_probes(record: wc.io.Record) -> None:
    from wavecore._support import checks

    if len(record.names) > 1:
        checks.warn(
            f"this is the first of {len(record.names)} probes; choose another with columns="
        )


def _analyze_whole(options: AnalyzeOptions) -> None:
    record = wc.io.read_record(
        options.path, start=options.start, duration=options.duration, **options.record.keywords()
    )
    _warn_of_other_probes(record)
    unit = record.units[0]
    analysis = _analysis_of(record, options)
    sea = analysis.spectrum
    results: Results = {
        "probe": record.names[0],
        "samples": analysis.good.size,
        "samples_used": analysis.good.sum(),
        "dt": record.dt,
        "hm0": sea.hm0,
        **periods(sea),
        "bandwidth": sea.bandwidth,
    }
    if unit == "m":
        results["energy_flux"] = sea.energy_flux(depth=options.depth)
    else:
        refuse(f"is for the energy flux, which a record in {unit!r} has not", "--depth")
    results |= _wave_results(analysis.waves)
    results |= _what_was_taken_out(analysis)
    results["report"] = record.report | analysis.report
    results |= _fault_table(analysis, in_full=options.results.as_json)

    if options.output:
        _saving.write_table(options.output, _wave_table(analysis.waves, unit))
    if options.results.plot:
        with _saving.drawing():
            wc.plot.record(
                _first_probe(record),
                dt=record.dt,
                analysis=analysis,
                name="Elevation" if unit == "m" else "Response",
                unit=unit,
                title=f"{Path(options.path).name}: {record.names[0]}",
                path=options.results.plot,
            )
    _printing.show(results, options.results.as_json, unit)


def _analysis_of(record: wc.io.Record, options: AnalyzeOptions) -> wc.Analysis:
    """The two steps of `wavecore.analyze`, which would take a force or a speed for a height."""
    from wavecore.analysis._analyze import examine, warn_of

    examination = examine(
        _first_probe(record),
        record.dt,
        crossing=options.crossing,
        screen=options.screen,
        low=options.low,
        threshold=options.threshold,
    )
    warn_of(examination, in_metres=record.units[0] == "m")
    return examination.analysis


def _wave_results(waves: wc.WaveStatistics) -> Results:
    return {
        "waves": waves.count,
        "h13": waves.h13,
        "hmax": waves.hmax,
        "max_crest": waves.max_crest,
        "min_trough": waves.min_trough,
        "tz": waves.tz,
    }


def _what_was_taken_out(analysis: wc.Analysis) -> Results:
    faults = Counter(fault.kind for fault in analysis.faults)
    results: Results = {
        "gaps": faults["gap"],
        "spikes": faults["spike"],
        "flat_stretches": faults["flat"],
        "threshold": analysis.threshold,
    }
    if analysis.low:
        tide = analysis.level[analysis.good]
        results["slow_range"] = tide.max() - tide.min()
        results["low"] = analysis.low
    results["noise_level"] = analysis.noise or None
    return results


def _fault_table(analysis: wc.Analysis, *, in_full: bool) -> Results:
    import pandas as pd

    faults = pd.DataFrame(analysis.faults, columns=["kind", "start", "duration"]).set_index("kind")
    if in_full or len(faults) <= _MOST_FAULTS:
        return {"faults": faults}
    return {"first_faults": faults[:_MOST_FAULTS]}


def _wave_table(waves: wc.WaveStatistics, unit: str) -> pd.DataFrame:
    import pandas as pd

    columns = {
        "start (s)": waves.start,
        "period (s)": waves.period,
        f"height ({unit})": waves.height,
        f"crest ({unit})": waves.crest,
        f"trough ({unit})": waves.trough,
    }
    return pd.DataFrame(columns).rename_axis("wave")


def _analyze_windows(options: AnalyzeOptions, window: float) -> None:
    states, last_block = _sea_states(options, window)
    _warn_of_other_probes(last_block)
    unit = last_block.units[0]
    if unit != "m":
        refuse("is for the energy flux, which only an elevation has", "--depth")
        states = states.drop(columns="energy_flux")

    if options.output:
        dated = hasattr(states.index, "tz")
        _saving.write_table(options.output, states if dated else states.rename_axis("time (s)"))
    if options.results.plot:
        with _saving.drawing():
            title = Path(options.path).name
            wc.plot.sea_states(states, unit=unit, title=title, path=options.results.plot)
    results: Results = {
        "probe": last_block.names[0],
        "dt": last_block.dt,
        "window": window,
        "windows": len(states),
        "summary": states.agg(["mean", "min", "max"]).T.rename_axis("figure"),
    }
    if options.results.as_json or len(states) <= _MOST_WINDOWS:
        results["states"] = states
    results["report"] = states.attrs["report"]
    _printing.show(results, options.results.as_json, unit)


def _sea_states(options: AnalyzeOptions, window: float) -> tuple[pd.DataFrame, wc.io.Record]:
    """A row for each window, and the last block, which has the probes' names and units."""
    keywords = options.record.keywords()
    latest: deque[wc.io.Record] = deque(maxlen=1)

    def blocks_of_first_probe() -> Iterator[wc.io.Record]:
        with _output.progress_bar(0, " windows") as bar:
            for block in wc.io.record_blocks(
                options.path, window, start=options.start, duration=options.duration, **keywords
            ):
                latest.append(block)
                yield replace(block, elevation=_first_probe(block))
                bar.update()

    states = wc.analyze_blocks(
        blocks_of_first_probe(),
        depth=options.depth,
        crossing=options.crossing,
        screen=options.screen,
        low=options.low,
        threshold=options.threshold,
    )
    return states, latest[0]
