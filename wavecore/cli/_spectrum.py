"""wavecore spectrum"""

from __future__ import annotations

from typing import NamedTuple

import wavecore as wc
from wavecore.cli import _printing, _saving
from wavecore.cli._command import command, group
from wavecore.cli._shared.files import ReadingOptions, ResultOptions, output_option
from wavecore.cli._shared.sea import SeaOptions, periods


class SpectrumOptions(NamedTuple):
    sea: SeaOptions = group(SeaOptions)
    output: str | None = output_option("Save frequency and density as CSV.")
    results: ResultOptions = group(ResultOptions)
    reading: ReadingOptions = group(ReadingOptions)


@command("spectrum", SpectrumOptions)
def spectrum(options: SpectrumOptions) -> None:
    """Print the figures of a spectrum.

    \b
    Example:
      wavecore spectrum --model torsethaugen --hs 6 --tp 8 --plot spectrum.png
    """
    plot = options.results.plot
    _saving.require_csv(options.output)
    _saving.begin(inputs=[options.sea.file], output=options.output, plot=plot)

    sea = options.sea.spectrum(options.reading)
    _warn_if_it_would_break(sea, options.sea.depth)
    title = options.sea.title(sea)
    results: _printing.Results = {
        "sea": title,
        "hm0": sea.hm0,
        **periods(sea),
        "bandwidth": sea.bandwidth,
        "energy_flux": sea.energy_flux(depth=options.sea.depth),
        "mean_direction": sea.mean_direction,
        "directional_spread": sea.directional_spread,
    }
    if options.results.as_json:
        results["parameters"] = sea.parameters

    if options.output:
        _write_density(options.output, sea)
    if plot:
        with _saving.drawing():
            wc.plot.spectrum(sea, title=title, path=plot)
    _printing.show(results, options.results.as_json)


def _warn_if_it_would_break(sea: wc.Spectrum, depth: float) -> None:
    from wavecore import _validity
    from wavecore._support.constants import GRAVITY
    from wavecore.dispersion._water import Water

    _validity.warn(_validity.of_height(sea, Water.checked(depth, GRAVITY)))


def _write_density(path: str, sea: wc.Spectrum) -> None:
    import pandas as pd

    from wavecore.io._formats.xarray_export import frequencies

    frequency = pd.Index(frequencies([sea]), name="frequency (Hz)")
    _saving.write_table(path, pd.DataFrame({"density (m2/Hz)": sea(frequency)}, frequency))
