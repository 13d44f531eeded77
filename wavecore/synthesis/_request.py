"""A sea and the settings of its periodic records, checked and compiled."""

from __future__ import annotations

import functools

from wavecore import _validity
from wavecore._support import checks
from wavecore.dispersion._water import Water
from wavecore.nonlinear._pair_harmonics import PairHarmonics
from wavecore.responses import Response
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _harmonics
from wavecore.synthesis._pipeline import PairGroup
from wavecore.synthesis._settings import RecordSettings

_BYTES_TO_MAKE = 40.0  # for each sample: amplitudes, coefficients and the plan's buffers


@functools.lru_cache(maxsize=4)
def pair_harmonics(
    group: PairGroup,
    linear: tuple[Response, ...],
    sea: Spectrum,
    water: Water,
    samples: int,
    dt: float,
) -> PairHarmonics:
    """The set-up of some pair terms, which is remembered for a study's next batch."""
    return PairHarmonics(
        group.terms,
        group.mixing,
        linear,
        amplitude=2 * _harmonics.half_amplitudes(sea, samples, dt),
        period=samples * dt,
        highest=group.highest,
        water=water,
        direction=_queries.one_direction(sea),
    )


class RecordRequest:
    """All that is needed to make any realisation. It may be shared between threads."""

    def __init__(self, sea: Spectrum, settings: RecordSettings) -> None:
        self.sea = checks.instance("sea", sea, Spectrum)
        self.settings = settings
        checks.memory(
            _BYTES_TO_MAKE * settings.samples,
            f"a record of {settings.samples:,} samples "
            f"(duration {settings.duration:g} s at dt {settings.dt:g} s)",
            "wavecore.stream makes long records in pieces",
        )
        _queries.require_energy(sea)
        highest = min(0.5 / settings.dt, _queries.highest_frequency(sea))
        self.pipeline = settings.compile(sea.hm0, highest)

    def __reduce__(self) -> tuple[object, ...]:
        return RecordRequest, (self.sea, self.settings)

    def pair_harmonics(self) -> list[PairHarmonics]:
        settings = self.settings
        return [
            pair_harmonics(
                group, self.pipeline.linear, self.sea, settings.water, settings.samples, settings.dt
            )
            for group in self.pipeline.pairs
        ]

    def doubts(self) -> _validity.Doubts:
        settings = self.settings
        variance = _harmonics.variance(self.sea, settings.samples, settings.dt)
        grid = _validity.FrequencyGrid(settings.samples, settings.dt, variance)
        doubts = _validity.of_record(self.sea, self.pipeline.linear, settings.water, grid)
        if settings.order.order == 2:
            doubts |= _validity.of_second_order_sea(self.sea, settings.water)
        return doubts
