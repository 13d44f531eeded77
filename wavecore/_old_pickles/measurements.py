"""Old pickles of spectra, and of what is made from measurements."""

from __future__ import annotations

from wavecore._old_pickles.relic import Gone

GONE: Gone = {
    "io._ndbc_spectra": {"_Spectra": "spectra._bands.BandRows"},
}
