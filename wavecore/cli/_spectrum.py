"""wavecore spectrum"""

from __future__ import annotations

from typing import Any

import wavecore as wc
from wavecore.cli import _options, _output, _sea


@_options.command("spectrum")
@_sea.options
@_options.output("Save frequency and density as CSV.")
@_options.results
@_options.reading
def command(output: str | None, plot: str | None, as_json: bool, **given: Any) -> None:
    """Print the figures of a spectrum.

    \b
    Example:
      wavecore spectrum --model torsethaugen --hs 6 --tp 8 --plot spectrum.png
    """
    _output.csv_only(output)
    _output.begin(inputs=(given["spectrum"],), output=output, plot=plot)
    sea = _sea.spectrum(given)
    from wavecore import _validity
    from wavecore._support.constants import GRAVITY
    from wavecore.dispersion._water import Water

    _validity.warn(_validity.of_height(sea, Water.checked(given["depth"], GRAVITY)))
    result = {"sea": _sea.title(sea, given), "hm0": sea.hm0, **_sea.periods(sea)}
    result |= {"bandwidth": sea.bandwidth, "energy_flux": sea.energy_flux(depth=given["depth"])}
    result |= {"mean_direction": sea.mean_direction, "directional_spread": sea.directional_spread}
    if output:
        import pandas as pd

        from wavecore.io._formats.xarray_spectra import frequencies

        index = pd.Index(frequencies([sea]), name="frequency (Hz)")
        _output.write_table(output, pd.DataFrame({"density (m2/Hz)": sea(index)}, index))
    if plot:
        with _output.drawing():
            wc.plot.spectrum(sea, title=_sea.title(sea, given), path=plot)
    _output.show(result | ({"parameters": sea.parameters} if as_json else {}), as_json)
