"""Linear responses of a sea, for the `response=` argument of synthesis and prediction.

A wave a·cos(ψ) gives the response Re(H·a·e^(iψ)), where ψ = 2πft - k·x + φ. So the time factor is
e^(+iωt), a time derivative is H = 2πif, and a positive angle of H is a lead. `z` is in m, up from
still water.
"""

from wavecore.responses import _forms, _tables
from wavecore.responses._makers import acceleration, elevation, pressure, slope, transfer, velocity
from wavecore.responses._response import Response

__all__ = ["Response", "acceleration", "elevation", "pressure", "slope", "transfer", "velocity"]

# Pickles of release 0.1.0 hold one of these names with its arguments, which now make the form.
_unity, _slope, _pressure = _forms.Elevation, _forms.Slope, _forms.Pressure
_velocity, _acceleration = _forms.Velocity, _forms.Acceleration
_custom, _tabulated = _forms.Function, _tables.FrequencyTable
