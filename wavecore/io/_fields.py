"""Read the components of a sea from a simulator's file."""

from __future__ import annotations

import math
from pathlib import Path

from wavecore._support.constants import GRAVITY
from wavecore._support.types import PathLike
from wavecore.io._formats import openfast, wecsim
from wavecore.io._tables import decoding
from wavecore.synthesis._field import WaveField


def read_field(path: PathLike, *, depth: float | None = None, g: float | None = None) -> WaveField:
    """The waves in an OpenFAST .Comp file or a WEC-Sim spectrum file with phases.

    Args:
        path: The file.
        depth: The water depth, in m. By default it is that stored with the file, or else deep.
        g: The acceleration of gravity, in m/s². By default it is that stored, or else 9.80665.

    Returns:
        A `WaveField`.

    Examples:
        >>> import wavecore as wc
        >>> field = wc.WaveField(frequency=[0.1, 0.2], amplitude=[1.0, 0.5])
        >>> _ = wc.io.write_openfast_components("sea.Comp", field, duration=100, dt=0.5)
        >>> wc.io.read_field("sea.Comp").amplitude.tolist()
        [1.0, 0.5]
    """
    with decoding.about(path):
        if Path(path).suffix.lower() != ".mat":
            return openfast.read_components(path, depth, g)
        # WEC-Sim's file stores nothing of the water.
        return wecsim.read_field(
            path,
            depth=math.inf if depth is None else depth,
            g=GRAVITY if g is None else g,
        )
