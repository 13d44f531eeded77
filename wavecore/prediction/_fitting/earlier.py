"""What a refit takes from the fit before it, where the new records cannot show it.

All of it comes from that fit's model, which every saved predictor holds.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.prediction._fitting.geometry import Geometry, wrapped
from wavecore.prediction._sea_model import Instrument, SeaModel
from wavecore.spectra import Spectrum, _queries

_LEAST_DENSITY = 1e-9  # of the peak's; where there was less, the nearest shares stand in


class Earlier(NamedTuple):
    """The sea that was given or fitted before."""

    model: SeaModel
    water: Water
    """With the current that was given or found."""
    keeps_learning: bool
    """Whether it learned from the targets' own records, and the refit has none."""

    @property
    def is_spread(self) -> bool:
        return any(each.spreading is not None for each in _queries.wave_systems(self.model.sea))

    def instrument(self, sensor: int) -> Instrument | None:
        """A sensor's calibration, if it had one."""
        instruments = self.model.instruments
        return instruments[sensor] if sensor < len(instruments) else None

    def instrument_in(self, sea: Spectrum, sensor: int, recorded: Spectrum) -> Instrument | None:
        """That calibration about the peak of a new sea, with the spectrum that it now records."""
        instrument = self.instrument(sensor)
        if instrument is None:
            return None
        return instrument.about_peak(self.model.sea.tp / sea.tp)._replace(recorded=recorded)

    def turn_to(self, directions: Sequence[float]) -> float:
        """The degrees, in all, from each of these directions to the nearest earlier system's."""
        before = [system.direction for system in _queries.wave_systems(self.model.sea)]
        return sum(min(abs(wrapped(now - then)) for then in before) for now in directions)

    def travelling(self, sea: Spectrum) -> Spectrum:
        """The density of `sea`, shared at each frequency among the earlier systems as it was."""
        systems = _queries.wave_systems(self.model.sea)
        if len(systems) == 1:
            return sea.spread(systems[0].spreading, direction=systems[0].direction)
        frequency, _ = _queries.quadrature(sea)
        density = _queries.density(sea, frequency)
        parts = [
            Spectrum.from_table(frequency, density * share).spread(
                system.spreading, direction=system.direction
            )
            for system, share in zip(systems, self._shares(frequency), strict=True)
        ]
        return functools.reduce(operator.add, parts)

    def _shares(self, frequency: Array) -> list[Array]:
        """Each earlier system's share of the density."""
        sea = self.model.sea
        nodes, _ = _queries.quadrature(sea)
        total = _queries.density(sea, nodes)
        had_waves = total > _LEAST_DENSITY * total.max()
        return [
            np.interp(frequency, nodes[had_waves], system(nodes[had_waves]) / total[had_waves])
            for system in _queries.wave_systems(sea)
        ]

    def with_unseen_coherence(self, model: SeaModel, geometry: Geometry) -> SeaModel:
        """A new model with the earlier loss of coherence, if that was fitted from more places."""
        was_fitted = self.model.coherence.decay > 0
        if not was_fitted or (geometry.has_extent and not self.keeps_learning):
            return model
        allowance = model.allowance._replace(spare_decay=self.model.allowance.spare_decay)
        # Below the earlier waves any drift fitted as well, so it must not hide longer ones now.
        drift = self.model.coherence.drift * min(self.model.sea.tp / model.sea.tp, 1.0)
        coherence = self.model.coherence._replace(drift=drift)
        return replace(model, coherence=coherence, allowance=allowance)
