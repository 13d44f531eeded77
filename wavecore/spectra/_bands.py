"""Many measured spectra on the same bands, kept as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

from wavecore._support.types import Array
from wavecore.spectra import _spreading
from wavecore.spectra._spectrum import Spectrum


class BandRows(Sequence[Spectrum]):
    """Rows of densities, and of circular moments if known, made into spectra on demand."""

    band_width: Array | None = None

    def __init__(
        self, frequency: Array, density: Array, moments: Array | None, band_width: Array | None
    ) -> None:
        self.band_width = band_width
        self.frequency, self.density, self.moments = frequency, density, moments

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
        return sea.spread(_spreading.from_moments(self.frequency, *moments))
