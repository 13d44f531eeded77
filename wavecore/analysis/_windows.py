"""A long record as a table of sea states."""

from __future__ import annotations

import math
import warnings
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore.analysis._analyze import Analysis, examine
from wavecore.dispersion._water import Water
from wavecore.spectra import _queries

if TYPE_CHECKING:
    import pandas as pd

    from wavecore.io import Record

_WAVES = ("tz", "h13", "hmax", "max_crest", "min_trough")
COLUMNS = ("hm0", "tp", "te", "tm02", "energy_flux", *_WAVES, "waves", "seconds_used", "spikes")
_LEAST_USED = 0.5  # of a window, for its figures to be those of its sea state


def _row(found: Analysis, dt: float, water: Water, rho: float) -> list[Any]:
    f, variance = _queries.quadrature(found.spectrum)
    m0, slow = variance.sum(), variance @ (1 / f)
    speeds = (
        slow * water.g / (2 * math.tau)
        if water.depth == math.inf
        else variance @ water.group_velocity(f)
    )
    periods = 1 / f[np.argmax(variance)], slow / m0, math.sqrt(m0 / (variance @ (f * f)))
    counts = (
        found.waves.count,
        np.count_nonzero(found.good) * dt,
        sum(x.kind == "spike" for x in found.faults),
    )
    waves = (getattr(found.waves, name) for name in _WAVES)
    return [4 * math.sqrt(m0), *periods, rho * water.g * speeds, *waves, *counts]


def analyze_blocks(
    blocks: Iterable[Record],
    *,
    depth: float = math.inf,
    crossing: str = "up",
    resolution: float | None = None,
    screen: bool = True,
    low: float | None = None,
    threshold: float | None = None,
    rho: float = DENSITY,
    g: float = GRAVITY,
) -> pd.DataFrame:
    """The sea state of each block of a long record.

    Args:
        blocks: From `wavecore.io.record_blocks`, with one probe.
        depth: In m, for the energy flux.
        crossing: Whether a wave starts at an "up" or a "down" crossing.
        resolution: The width of the spectrum's bands, in Hz.
        screen: Whether to look for spikes and flat stretches, as `analyze` does.
        low: The frequency below which the record is tide or drift, in Hz.
        threshold: How far beyond the level the record must go for a crossing to count, in m.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².

    Returns:
        A row for each block, by the date or the second of its start. It has the spectrum's `hm0`
        (m), `tp`, `te`, `tm02` (s) and `energy_flux` (W/m); the waves' `tz`, `h13`, `hmax`,
        `max_crest` and `min_trough`; and the counts `waves`, `seconds_used` and `spikes`. A block
        that cannot be analysed has NaN. One warning sums up what was left out.

    Examples:
        >>> from wavecore import io, spectra, synthesize
        >>> sea = spectra.jonswap(hs=4, tp=10)
        >>> np.save("sea.npy", synthesize(sea, duration=3600, dt=0.5, seed=1))
        >>> analyze_blocks(io.record_blocks("sea.npy", 1800, dt=0.5))["hm0"].round().tolist()
        [4.0, 4.0]
    """
    import pandas as pd

    water, rho = Water.checked(depth, g), checks.positive("rho", rho)
    rows, times, report, longest = [], [], Counter[str](), 0
    choices: dict[str, Any] = {"crossing": crossing, "screen": screen, "low": low}
    choices |= {"resolution": resolution, "threshold": threshold}
    failure = None
    for block in blocks:
        if block.elevation.ndim > 1:
            raise ValueError(f"the record has the probes {block.names}; choose one with columns=")
        times.append(block.offset if block.start is None else block.start)
        longest = max(longest, block.elevation.size)
        try:
            with warnings.catch_warnings(record=True) as doubts:
                warnings.simplefilter("always", checks.WaveWarning)
                found = examine(block.elevation, block.dt, **choices)
        except ValueError as error:
            failure = failure or f"at {times[-1]}: {error}"
            report[f"windows with no figures, the first {failure}"] += 1
            rows.append(np.full(len(COLUMNS), np.nan))
            continue
        rows.append(np.array(_row(found, block.dt, water, rho)))
        report["windows too short for their waves"] += bool(doubts)
        report["windows under half filled"] += found.good.sum() < _LEAST_USED * longest
        report["windows with faults left out"] += bool(found.faults)
        report["windows with a tide or drift taken out"] += bool(found.low)
        report["windows with noise taken out"] += bool(found.threshold and threshold is None)
    if not any(row[0] >= 0 for row in rows):
        raise ValueError(f"no window could be analysed; {failure or 'there are none'}")
    table = pd.DataFrame(np.array(rows), pd.Index(times, name="time"), COLUMNS)
    table.attrs["report"] = checks.reported("analyze", report)
    return table
