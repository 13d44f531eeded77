"""From a hypothesis about an array's records to the sea model and the water that it stands for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from wavecore._channels import Channel
from wavecore.dispersion._water import Water
from wavecore.prediction._fitting.earlier import Earlier
from wavecore.prediction._fitting.geometry import Geometry, wrapped
from wavecore.prediction._fitting.hypothesis import Hypothesis, Spread
from wavecore.prediction._sea_model import (
    Coherence,
    ErrorAllowance,
    Instrument,
    Reflection,
    SeaModel,
)
from wavecore.spectra import Spectrum, _queries, mitsuyasu_spreading

# One place cannot show how fast real waves lose coherence, so these stand in for a fit.
_ROBUST_DECAY = 0.0015  # Weights that allow for this much are robust.
_EXPECTED_DECAY = 0.0007  # Long-crested seas in a tank lose about this much.
# Of a long-crested array's decay, the part that goes on beyond it. In flume records the rest comes
# from differences between the gauges.
_LASTING_DECAY = 0.15


def travelling(sea: Spectrum, direction: float, spread: Spread | None) -> Spectrum:
    """The sea as one system that travels towards `direction`."""
    law = None if spread is None else mitsuyasu_spreading(math.exp(spread.log_s))
    return sea.spread(law, direction=wrapped(direction))


class ArrayModel:
    """The sensors of an array, with what their records have shown one by one."""

    def __init__(
        self,
        channels: Sequence[Channel],
        base: SeaModel,
        water: Water,
        earlier: Earlier | None,
        reference: Sequence[int],
    ) -> None:
        """`base` has the spectrum, the noise, and an instrument for each sensor that needs one.

        Those of the `reference` sensors stay as they are, and the others' are fitted against them.
        """
        self.earlier = earlier
        self.channels = channels
        self.base = base
        self.water = water
        self.geometry = Geometry.of(channels)
        self._reference = reference
        units = {channel.response.unit for i, channel in enumerate(channels) if i not in reference}
        self.calibrated_units = sorted(units)
        """The kinds of sensor whose gain and phase are fitted."""
        peak_frequency = 1 / base.sea.tp
        self.group_velocity = float(water.group_velocity(peak_frequency))
        self.wavelength = math.tau / float(water.wavenumber(peak_frequency))

    def sea_model(self, hypothesis: Hypothesis, sea: Spectrum) -> SeaModel:
        """The model in which the density of `sea` travels as the hypothesis says."""
        return replace(
            self.without_directions(hypothesis),
            sea=self._directional(hypothesis, sea),
            reflection=self.reflection(hypothesis),
        )

    def without_directions(self, hypothesis: Hypothesis) -> SeaModel:
        """The base model with the hypothesis's loss of coherence and its instruments."""
        coherence, spare_decay = self._coherence(hypothesis)
        return replace(
            self.base,
            coherence=coherence,
            allowance=ErrorAllowance(spare_decay),
            instruments=self._instruments(hypothesis),
        )

    def water_with_current(self, hypothesis: Hypothesis) -> Water:
        if self.earlier is not None and hypothesis.as_before:
            return self.earlier.water
        if hypothesis.current is None:
            return self.water
        speed = hypothesis.current.speed * self.group_velocity
        heading = math.radians(hypothesis.direction)
        return replace(self.water, current=(speed * math.cos(heading), speed * math.sin(heading)))

    def reflection(self, hypothesis: Hypothesis) -> Reflection | None:
        if self.earlier is not None and hypothesis.as_before:
            return self.earlier.model.reflection
        echo = hypothesis.echo
        if echo is None:
            return None
        round_trip_at_peak = 2 * math.tau * echo.wall
        phase = echo.peak_phase + round_trip_at_peak
        return Reflection(echo.wall * self.wavelength, phase, echo.coherence)

    def _directional(self, hypothesis: Hypothesis, sea: Spectrum) -> Spectrum:
        if self.earlier is not None and hypothesis.as_before:
            return self.earlier.travelling(sea)
        if hypothesis.second is None:
            return travelling(sea, hypothesis.direction, hypothesis.spread)
        frequency, _ = _queries.quadrature(sea)
        density = _queries.density(sea, frequency)
        share = hypothesis.second.share(frequency * self.base.sea.tp)

        first_density = Spectrum.from_table(frequency, density * (1 - share))
        second_density = Spectrum.from_table(frequency, density * share)
        first = travelling(first_density, hypothesis.direction, hypothesis.spread)
        second = travelling(second_density, hypothesis.second.direction, hypothesis.spread)
        # The larger system comes first, but an echo always follows the waves that made it.
        if hypothesis.echo is None and second.hm0 > first.hm0:
            return second + first
        return first + second

    def _coherence(self, hypothesis: Hypothesis) -> tuple[Coherence, float]:
        """The coherence that the weights assume, and the part of its decay that is not expected."""
        loss = hypothesis.coherence
        if loss is None:
            return Coherence(_ROBUST_DECAY), _ROBUST_DECAY - _EXPECTED_DECAY
        fitted_decay = math.exp(loss.log_decay)
        local = math.exp(loss.log_local)
        is_spread = hypothesis.spread is not None
        if self.earlier is not None and hypothesis.as_before:
            is_spread = self.earlier.is_spread
        if not is_spread:
            # Gauges that disagree side by side are in real water, which loses coherence with
            # distance too. As a rule of thumb, their local loss is taken for the loss over one
            # radian of travel, up to the robust value.
            decay = max(fitted_decay, min(local, _ROBUST_DECAY))
            spare_decay = decay - _LASTING_DECAY * fitted_decay
        else:
            # Spread can mimic a loss of coherence among the sensors, but not out at the target.
            decay = max(fitted_decay, _ROBUST_DECAY)
            spare_decay = 0.0
        drift = math.exp(loss.log_drift) / self.base.sea.tp
        return Coherence(decay, loss.growth, local, drift), spare_decay

    def _instruments(self, hypothesis: Hypothesis) -> tuple[Instrument | None, ...]:
        calibrations = dict(zip(self.calibrated_units, hypothesis.calibrations, strict=True))

        def calibrated(sensor: int, instrument: Instrument | None) -> Instrument | None:
            if instrument is None or sensor in self._reference:
                return instrument
            calibration = calibrations[self.channels[sensor].response.unit]
            return Instrument(
                gain=calibration.gain,
                gain_slope=calibration.gain_slope,
                phase=calibration.phase,
                phase_slope=calibration.phase_slope,
                stray=math.exp(calibration.log_stray),
                recorded=instrument.recorded,
            )

        return tuple(calibrated(*each) for each in enumerate(self.base.instruments))
