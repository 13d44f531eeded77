"""wavecore synth"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from wavecore.cli import _options, _output, _sea

_SUFFIXES = (".csv", ".npy", ".nc", ".Elev", ".Comp", ".mat")


@_options.command("synth")
@_sea.options
@click.option("--states", metavar="FILE", help="A table of time, Hs and Tp to follow.")
@click.option("--start", metavar="TIME", help="Where to start in a series of spectra or states.")
@click.option("--duration", type=_options.DURATION, help="Such as 3h [3h, or the whole series].")
@click.option("--dt", type=_options.DURATION, default=0.1, help="The time step [0.1 s].")
@click.option("--ramp", type=_options.DURATION, help="Rise from still water over this time [0].")
@click.option("--realization", type=int, default=0, help="Which one of this seed [0].")
@_options.realization
@_options.sampling
@click.option(
    "--method",
    type=click.Choice(["synthesize", "stream"]),
    help="One transform in memory, or an endless Gaussian sea written in blocks [stream for a "
    "changing sea or over 4 million samples].",
)
@_options.output("Save the record: .csv, .npy, .nc, OpenFAST .Elev or .Comp, or WEC-Sim .mat.")
@click.option(
    "--wecsim",
    type=click.Choice(["elevation", "spectrum"]),
    default="elevation",
    help="What a .mat file holds [elevation].",
)
@_options.results
@_options.reading
def command(output: str | None, plot: str | None, as_json: bool, **given: Any) -> None:
    """Make a sea surface from a spectrum, or from a series of them.

    \b
    Example:
      wavecore synth --hs 4 --tp 10 --duration 3h --dt 0.1 --seed 1 -o sea.csv --plot sea.png
    """
    suffix = Path(output).suffix if output else ""
    if output and suffix not in _SUFFIXES and suffix.lower() not in _SUFFIXES[:3]:
        raise click.UsageError(f"--output must end in {', '.join(_SUFFIXES)}; got {output}")
    if suffix != ".mat":
        _options.refuse("is for a .mat file", "wecsim")
    _output.begin(
        inputs=(given["spectrum"], given["states"], *_options.response_files(given)),
        output=output,
        plot=plot,
    )
    from wavecore.cli._synth_job import Job

    job = Job(given, output, simulator=suffix in _SUFFIXES[3:], drawn=bool(plot))
    result = job.run()
    if plot:
        with _output.drawing():
            job.draw(plot)
    _output.show(result, as_json, job.first.unit)
