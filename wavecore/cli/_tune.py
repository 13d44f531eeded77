"""wavecore tune"""

from __future__ import annotations

from typing import NamedTuple

import wavecore as wc
from wavecore.cli import _printing, _saving
from wavecore.cli._command import command, option
from wavecore.cli._parsing import DURATION
from wavecore.cli._shared.synthesis import DTYPE, Precision


class TuneOptions(NamedTuple):
    duration: float = option(
        "--duration", type=DURATION, default="3h", help="Of your records [3h]."
    )
    dt: float = option("--dt", type=DURATION, default=0.1, help="Their time step [0.1 s].")
    dtype: Precision = DTYPE
    as_json: bool = option("--json", is_flag=True, help="Print the results as JSON.")


@command("tune", TuneOptions)
def tune(options: TuneOptions) -> None:
    """Have FFTW measure its plans for one record length, and save them for later runs.

    It takes some seconds. WAVECORE_WISDOM names the file, if the cache folder will not do.

    \b
    Example:
      wavecore tune --duration 3h --dt 0.1
    """
    _saving.begin()
    tuning = wc.tune(duration=options.duration, dt=options.dt, dtype=options.dtype)
    _printing.show({"samples": tuning.samples, "saved": tuning.saved}, options.as_json)
