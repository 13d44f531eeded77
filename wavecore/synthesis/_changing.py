"""A sea that follows a series of spectra."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.spectra import Spectrum, SpectrumSeries, _queries, _series
from wavecore.synthesis._filters import NoiseFilter

_PIECE = 2**18  # samples blended at once
_TRIM = 1e-6  # of the variance, from each end of a filter: 0.1% of the standard deviation
_GAP = 1.5  # usual steps between spectra; more than this and one is missing


def _likeness(first: Spectrum, second: Spectrum, dt: float) -> tuple[float, float, float]:
    """The variances and covariance of the same noise filtered to each spectrum."""
    top = min(
        0.5 / dt, max(_queries.frequency_quantile(sea, 0.9999) for sea in (first, second)) * 1.2
    )
    f = np.linspace(0, top, 2049)[1:]
    a, b = _queries.density(first, f), _queries.density(second, f)
    return a.sum(), np.sqrt(a * b).sum(), b.sum()


class ChangingSea:
    """The same noise through each spectrum's filter, blended linearly between their times.

    Unlike spectra partly cancel in a blend, so a gain keeps the variance linear in time.
    """

    def __init__(
        self, series: SpectrumSeries, dt: float, channels: Sequence[Channel], water: Water
    ) -> None:
        if len(series) < 2:
            raise ValueError(f"a changing sea needs at least 2 spectra, got {len(series)}")
        self.series, self.dt, self.channels, self.water = series, dt, channels, water
        seconds = _series.elapsed(series)
        self.knots = seconds / dt
        self.samples = math.floor(self.knots[-1] * (1 + 1e-14)) + 1
        steps = np.diff(seconds)
        usual = float(np.quantile(steps, 0.5, method="lower"))
        long = np.flatnonzero(steps > _GAP * usual)
        self.gaps = tuple((series.time[i], series.time[i + 1]) for i in long)
        if self.gaps:
            worst = int(np.argmax(steps))
            checks.warn(
                f"the series has {long.size} gap(s), {(steps[long] - usual).sum() / 3600:g} h in "
                f"all, the longest after {series.time[worst]}; the sea blends linearly across each"
            )
        self._recent: dict[int, tuple[Spectrum, NoiseFilter | None]] = {}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "design" in state:  # Release 0.1.0 kept these as the keywords of a partial function.
            given = state.pop("design").keywords
            state |= {"channels": given["channels"], "water": Water(given["depth"], given["g"])}
        vars(self).update(state, _recent={})

    def _state(self, index: int) -> tuple[Spectrum, NoiseFilter | None]:
        recent = self._recent
        if (state := recent.get(index)) is None:
            sea = self.series[index]
            state = sea, None
            if sea.hm0 > 0:
                state = sea, NoiseFilter(sea, self.dt, self.channels, self.water, _TRIM)
            near = {i: kept for i, kept in recent.items() if abs(i - index) <= 1}
            self._recent = {**near, index: state}  # Replaced whole, as threads may share it.
        return state

    def apply(self, seed: int, realization: int, start: int, out: Array) -> None:
        done = 0
        while done < out.shape[1]:
            here = start + done
            i = min(int(np.searchsorted(self.knots, here, side="right")), self.knots.size - 1) - 1
            end = self.samples if i == self.knots.size - 2 else math.ceil(self.knots[i + 1])
            count = min(end - here, out.shape[1] - done, _PIECE)
            (sea, before), (next_sea, after) = self._state(i), self._state(i + 1)
            ends = np.zeros((2, len(out), count))
            for shaped, noise_filter in zip(ends, (before, after), strict=True):
                if noise_filter is not None:
                    noise_filter.apply(seed, realization, here, shaped)
            w = (np.arange(here, here + count) - self.knots[i]) / np.diff(self.knots[i : i + 2])
            a, both, b = _likeness(sea, next_sea, self.dt)
            wanted = a + w * (b - a)
            blended = wanted - w * (1 - w) * (a + b - 2 * both)
            gain = np.sqrt(np.maximum(wanted, 0) / np.maximum(blended, 1e-300))
            out[:, done : done + count] = gain * (ends[0] + w * (ends[1] - ends[0]))
            done += count
