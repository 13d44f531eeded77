"""Where a series that release 0.1.0 pickled looks for the class of its rows."""

from wavecore.spectra._bands import BandRows

_Spectra = BandRows
