"""Names for the types that every layer uses."""

import os
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
PathLike = str | os.PathLike[str]

Scalar = float | np.floating[Any] | np.integer[Any]
"""An argument that gives a float, where an array would give an array."""
Integer = int | np.integer[Any]
"""A seed or the number of a realisation or a sample, which NumPy may have found."""

Amplitudes = Literal["fixed", "rayleigh"]
Sampling = Literal["plain", "tail"]
Peaks = Literal["sampled", "interpolated"]
SeaOrder = Literal[1, 2]
"""Linear waves, or those with their bound waves of second order."""
