"""Many measured spectra on the same bands, kept as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

from wavecore._support.types import Array
from wavecore.spectra import _measured_spreading
from wavecore.spectra._spectrum import Spectrum


class BandRows(Sequence[Spectrum]):
    """Rows of densities, which are made into spectra on demand.

    Attributes:
        frequency: The centre of each band, in Hz.
        density: (spectra, bands), in m²/Hz.
        moments: (spectra, 2, bands): the means of e^(iθ) and e^(2iθ), if directions are known.
        band_width: The width of each band in Hz, or None if each reaches half-way to the next.
    """

    band_width: Array | None = None  # The pickles of release 0.1.0 have none of their own.

    def __init__(
        self, frequency: Array, density: Array, moments: Array | None, band_width: Array | None
    ) -> None:
        self.frequency = frequency
        self.density = density
        self.moments = moments
        self.band_width = band_width

    def __len__(self) -> int:
        return len(self.density)

    @overload
    def __getitem__(self, index: int) -> Spectrum: ...
    @overload
    def __getitem__(self, index: slice) -> BandRows: ...
    def __getitem__(self, index: int | slice) -> Spectrum | BandRows:
        moments = None if self.moments is None else self.moments[index]
        if isinstance(index, slice):
            return BandRows(self.frequency, self.density[index], moments, self.band_width)
        sea = Spectrum.from_table(self.frequency, self.density[index], band_width=self.band_width)
        if moments is None:
            return sea
        first, second = moments
        return sea.spread(_measured_spreading.from_moments(self.frequency, first, second))
