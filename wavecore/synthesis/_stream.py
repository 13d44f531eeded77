"""Endless, seekable records."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _channels, responses
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.spectra import Spectrum, SpectrumSeries, _queries
from wavecore.synthesis._changing import ChangingSea
from wavecore.synthesis._filters import NoiseFilter

_BLOCK_VALUES = 2**19


class Stream:
    """A Gaussian sea that can be read anywhere. Make one with `wavecore.stream`."""

    dt: float
    seed: int
    """The seed given, or the one drawn."""
    samples: int | None
    """The length of a changing sea, from its first spectrum to its last; None if endless."""
    gaps: tuple[tuple[Any, Any], ...]
    """The times on either side of each run of missing spectra."""

    def __init__(
        self,
        source: NoiseFilter | ChangingSea,
        dt: float,
        seed: int,
        realization: int,
        shape: tuple[int, ...],
        dtype: np.dtype[Any],
        recipe: dict[str, Any],
    ) -> None:
        self.dt, self.seed, self._recipe = dt, seed, recipe
        self.samples, self.gaps = getattr(source, "samples", None), getattr(source, "gaps", ())
        self._source, self._realization, self._shape, self._dtype = (
            source,
            realization,
            shape,
            dtype,
        )

    def read(self, start: int, count: int, *, out: Array | None = None) -> Array:
        """`count` samples from sample `start`, the same to rounding however they are cut."""
        start, count = checks.integer("start", start), checks.integer("count", count)
        self._check_end(start + count)
        out = checks.output(out, (*self._shape, count), self._dtype)
        if out.size:
            rows = np.asarray(out).reshape(-1, count)
            self._source.apply(self.seed, self._realization, start, rows)
        return out

    def _check_end(self, stop: int) -> None:
        if self.samples is not None and stop > self.samples:
            raise ValueError(
                f"the series of spectra ends after {self.samples:,} samples "
                f"({(self.samples - 1) * self.dt:g} s), but {stop:,} were asked for"
            )

    def blocks(
        self, size: int | None = None, *, start: int = 0, count: int | None = None
    ) -> Iterator[Array]:
        """Consecutive blocks of `size` samples, for `count` samples or as long as the sea lasts."""
        if size is None:
            hop = getattr(self._source, "hop", 2**16)
            size = max(_BLOCK_VALUES // (hop * math.prod(self._shape)), 1) * hop
        step, start = checks.integer("size", size, 1), checks.integer("start", start)
        stop = self.samples if count is None else start + checks.integer("count", count)
        if stop is None:
            return (self.read(first, step) for first in itertools.count(start, step))
        self._check_end(stop)
        return (self.read(first, min(step, stop - first)) for first in range(start, stop, step))

    def __iter__(self) -> Iterator[Array]:
        return self.blocks()


def stream(
    sea: Spectrum | SpectrumSeries,
    *,
    dt: float,
    seed: int | None = None,
    realization: int = 0,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    depth: float = math.inf,
    response: Any = None,
    dtype: DTypeLike | None = None,
    g: float = GRAVITY,
) -> Stream:
    """A Gaussian sea with a continuous spectrum, which never repeats and has no seams.

    Reads have shape (responses, *points, samples); the first axis is there only if `response` is
    a list. All the channels of one stream are coherent. Given a SpectrumSeries, the sea follows
    it from its first time, blending linearly between spectra and so across any that are missing.

    >>> from wavecore.spectra import jonswap
    >>> sea = stream(jonswap(hs=4, tp=10), dt=0.25, seed=1)
    >>> bool(np.allclose(sea.read(10**12, 100)[60:], sea.read(10**12 + 60, 40)))
    True
    """
    if not isinstance(sea, Spectrum | SpectrumSeries):
        raise TypeError(f"sea must be a Spectrum or a SpectrumSeries, got {checks.show(sea)}")
    dt, seed = checks.positive("dt", dt), checks.seed(seed)
    realization = checks.integer("realization", realization, 0, 2**40 - 1)
    xs, ys = checks.array("x", x), checks.array("y", y)
    shape = checks.broadcast_shape(x=xs, y=ys)
    points = list(zip(checks.flatten(xs, shape), checks.flatten(ys, shape), strict=True))
    several = isinstance(response, list | tuple)
    wanted = [responses._coerce(each) for each in (response if several else [response])]
    channels = [Channel(px, py, each) for each in wanted for px, py in points]
    if not channels:
        raise ValueError(f"a stream needs a point and a response, got {shape} and {len(wanted)}")
    depth, g = checks.depth(depth), checks.positive("g", g)
    design = functools.partial(NoiseFilter, dt=dt, channels=channels, depth=depth, g=g)
    precision = checks.precision(dtype)
    source: NoiseFilter | ChangingSea
    if isinstance(sea, Spectrum):
        _queries.require_energy(sea)
        _channels.check_step(sea, dt)
        source = design(sea, trim=1e-8)
    else:
        sampled = [sea[i] for i in range(0, len(sea), max(len(sea) // 200, 1))]
        _channels.check_step(
            max(sampled, key=lambda each: _queries.frequency_quantile(each, 0.99)), dt
        )
        source = ChangingSea(sea, dt, functools.partial(design, trim=1e-6))
    settings = {"dt": dt, "seed": seed, "realization": realization, "x": xs, "y": ys, "g": g}
    settings |= {"dtype": precision.name} | ({"depth": depth} if depth < math.inf else {})
    recipe: dict[str, Any] = {"method": "stream", "spectrum": sea, "settings": settings}
    if response is not None:
        recipe["response"] = [each.name for each in wanted]
    shape = (len(wanted),) * several + shape
    return Stream(source, dt, seed, realization, shape, precision, recipe)
