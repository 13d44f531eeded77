"""wavecore tune"""

from __future__ import annotations

import click

from wavecore.cli import _options, _output


@_options.command("tune")
@click.option("--duration", type=_options.DURATION, default="3h", help="Of your records [3h].")
@click.option("--dt", type=_options.DURATION, default=0.1, help="Their time step [0.1 s].")
@_options.dtype
@click.option("--json", "as_json", is_flag=True, help="Print the results as JSON.")
def command(duration: float, dt: float, dtype: str, as_json: bool) -> None:
    """Have FFTW measure its plans for one record length, and save them for later runs.

    It takes some seconds. WAVECORE_WISDOM names the file, if the cache folder will not do.

    \b
    Example:
      wavecore tune --duration 3h --dt 0.1
    """
    _output.begin()
    from wavecore import _fft
    from wavecore._support import checks

    samples = checks.samples(duration, checks.positive("dt", dt))
    checks.memory(40.0 * samples, f"a plan of {samples:,} samples")
    _output.show({"samples": samples, "saved": _fft.tune(samples, dtype)}, as_json)
