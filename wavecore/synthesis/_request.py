"""A sea and the settings of its periodic records, checked and compiled."""

from __future__ import annotations

import functools

from wavecore import _validity
from wavecore._support import checks
from wavecore.dispersion._water import Water
from wavecore.nonlinear import _pair_harmonics
from wavecore.nonlinear._pair_harmonics import PairHarmonics
from wavecore.responses import Response
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _harmonics
from wavecore.synthesis._pipeline import PairGroup
from wavecore.synthesis._settings import RecordSettings

_BYTES_TO_MAKE = 40.0  # for each sample: amplitudes, coefficients and the plan's buffers
_BYTES_A_GAIN = 8.0  # for each sample of each source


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
        self._highest = min(0.5 / settings.dt, _queries.highest_frequency(sea))
        self.pipeline = settings.compile(sea.hm0, self._highest)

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

    def _interacting(self, group: PairGroup) -> int:
        """At most how many harmonics form a group's pairs."""
        return int(min(group.highest, self._highest) * self.settings.duration)

    def _scratch_bytes(self) -> float:
        """What one thread needs to make a realisation, besides the records themselves."""
        settings = self.settings
        sources = len(self.pipeline.linear)
        values = settings.channels.x.size * settings.samples
        long_crested = _queries.one_direction(self.sea) is not None
        scratch = (_BYTES_TO_MAKE + _BYTES_A_GAIN * (sources - 1)) * settings.samples
        scratch += self.pipeline.sample_bytes(values, settings.dtype.itemsize)
        for group in self.pipeline.pairs:
            waves = self._interacting(group)
            scratch += _pair_harmonics.scratch_bytes(waves, len(group.terms), sources, long_crested)
        return scratch

    def require_memory(self, kept: int, threads: int) -> None:
        """Refuse work that has no room, with so many realisations held and so many threads."""
        settings = self.settings
        channels = len(settings.channels)
        records = kept * channels * settings.samples * settings.dtype.itemsize
        on_threads = f" on {threads} workers" if threads > 1 else ""
        checks.memory(
            records + threads * self._scratch_bytes(),
            f"making {channels:,} channel(s) of {settings.samples:,} samples{on_threads}",
            "ask for fewer points, samples or workers at once",
        )

    def _wait_doubts(self, in_turn: int) -> _validity.Doubts:
        """Whether the pairs of so many realisations, made one after another, will take long."""
        points = self.settings.channels.x.size
        groups = self.pipeline.pairs
        seconds = in_turn * sum(
            _pair_harmonics.seconds_pair_by_pair(self._interacting(group), len(group.terms), points)
            for group in groups
        )
        doubts = _validity.of_wait(
            seconds,
            f"every pair of {max(map(self._interacting, groups)):,} waves is summed",
            "several shorter records are quicker, as the time grows with the duration squared",
        )
        if doubts and all(pairs.factors is not None for pairs in self.pair_harmonics()):
            return {}
        return doubts

    def doubts(self, in_turn: int = 1) -> _validity.Doubts:
        """`in_turn` is the number of realisations that a thread makes before anything is seen."""
        settings = self.settings
        variance = _harmonics.variance(self.sea, settings.samples, settings.dt)
        grid = _validity.FrequencyGrid(settings.samples, settings.dt, variance)
        doubts = _validity.of_record(self.sea, self.pipeline.linear, settings.water, grid)
        if settings.order.order == 2:
            doubts |= _validity.of_second_order_sea(self.sea, settings.water)
        if self.pipeline.pairs:
            doubts |= self._wait_doubts(in_turn)
        return doubts
