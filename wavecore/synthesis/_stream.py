"""Endless, seekable records."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _validity
from wavecore._channels import Channels, Responses
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.nonlinear import _stretching
from wavecore.nonlinear._order import Order
from wavecore.nonlinear._stretching import Stretching
from wavecore.spectra import Spectrum, SpectrumSeries, _queries
from wavecore.synthesis import _filters, _harmonic, _lazy, _ramp
from wavecore.synthesis._bound_stream import BoundStream
from wavecore.synthesis._changing import ChangingSea
from wavecore.synthesis._filters import NoiseFilter

if TYPE_CHECKING:
    import xarray

_CHUNK = 2**22  # samples; about 50 ms of work, and 32 MB, for each channel
_BLOCK_VALUES = 2**19  # in a block of the default size, over all its channels
_CHANGING_HOP = 2**16  # samples; a changing sea has no block size of its own
_STRETCHED_AT_ONCE = 2**17  # samples, of each of the levels that stretching needs
_HIGHEST_SEA = 20.0  # m; the Hm0 that stretching allows for in a changing sea
_TRIM = 1e-8  # of the variance, from each end of a steady sea's filter
_SPECTRA_CHECKED = 200  # spread through a series, for whether dt resolves it


class Description(NamedTuple):
    """What a writer needs to know of a stream."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    recipe: dict[str, Any]
    channels: Channels | None
    """None for a stream that release 0.1.0 pickled."""


class Stream:
    """A Gaussian sea that can be read anywhere. Make one with `wavecore.stream`.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> isinstance(wc.stream(sea, dt=0.5, seed=1), wc.Stream)
        True
    """

    dt: float
    seed: int
    """The seed given, or the one drawn."""
    samples: int | None
    """The length of a changing sea, from its first spectrum to its last; None if endless."""
    gaps: tuple[tuple[Any, Any], ...]
    """The times on either side of each run of missing spectra."""
    _channels: Channels | None = None
    _bound: BoundStream | None = None
    _stretching: Stretching | None = None

    def __init__(
        self,
        source: NoiseFilter | ChangingSea,
        channels: Channels,
        dtype: np.dtype[Any],
        recipe: dict[str, Any],
        bound: BoundStream | None,
        stretching: Stretching | None,
    ) -> None:
        self._bound, self._stretching = bound, stretching
        settings = recipe["settings"]
        self.dt, self.seed = settings["dt"], settings["seed"]
        self.samples, self.gaps = getattr(source, "samples", None), getattr(source, "gaps", ())
        self._source, self._realization = source, settings["realization"]
        self._channels, self._shape = channels, channels.shape
        self._dtype, self._recipe = dtype, recipe

    def read(self, start: int, count: int, *, out: Array | None = None) -> Array:
        """`count` samples from sample `start`, the same to rounding however they are cut.

        Args:
            start: The number of the first sample.
            count: How many samples to read.
            out: An array of the result's shape, to fill in place of a new one.

        Returns:
            The samples, (responses, *points, samples), in m or in each response's unit.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> wc.stream(sea, dt=0.5, seed=1).read(1_000_000, 100).shape
            (100,)
        """
        start, count = checks.integer("start", start), checks.integer("count", count)
        self._check_end(start + count)
        out = checks.output(out, (*self._shape, count), self._dtype)
        if out.size:
            rows = np.asarray(out).reshape(-1, count)
            self._fill(start, rows)
            _ramp.apply(rows, start, self.dt, self._recipe["settings"].get("ramp", 0.0))
        return out

    def _fill_sources(self, start: int, rows: Array) -> None:
        self._source.apply(self.seed, self._realization, start, rows)
        if self._bound is not None:
            self._bound.add(self.seed, self._realization, start, rows)

    def _fill(self, start: int, rows: Array) -> None:
        stretching = self._stretching
        if stretching is None:
            self._fill_sources(start, rows)
            return
        points = len(rows) // stretching.count
        for first in range(0, rows.shape[1], _STRETCHED_AT_ONCE):
            part = rows[:, first : first + _STRETCHED_AT_ONCE]
            sources = np.empty((len(stretching.sources) * points, part.shape[1]))
            self._fill_sources(start + first, sources)
            made = np.empty((stretching.count, points * part.shape[1]))
            stretching.assemble(sources.reshape(len(stretching.sources), -1), made)
            part[...] = made.reshape(part.shape)

    def _check_end(self, stop: int) -> None:
        if self.samples is not None and stop > self.samples:
            raise ValueError(
                f"the series of spectra ends after {self.samples:,} samples "
                f"({(self.samples - 1) * self.dt:g} s), but {stop:,} were asked for"
            )

    def blocks(
        self, size: int | None = None, *, start: int = 0, count: int | None = None
    ) -> Iterator[Array]:
        """Consecutive blocks of `size` samples, for `count` samples or as long as the sea lasts.

        Args:
            size: The number of samples in a block.
            start: The number of the first sample.
            count: How many samples to read in all.

        Returns:
            An iterator of arrays like those of `read`. The last may be shorter.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> [block.size for block in wc.stream(sea, dt=0.5, seed=1).blocks(100, count=250)]
            [100, 100, 50]
        """
        if size is None:
            hop = getattr(self._source, "hop", _CHANGING_HOP)
            size = max(_BLOCK_VALUES // (hop * math.prod(self._shape)), 1) * hop
        step, start = checks.integer("size", size, 1), checks.integer("start", start)
        stop = self.samples if count is None else start + checks.integer("count", count)
        if stop is None:
            return (self.read(first, step) for first in itertools.count(start, step))
        self._check_end(stop)
        return (self.read(first, min(step, stop - first)) for first in range(start, stop, step))

    def to_xarray(self, duration: float | None = None, *, chunk: int = _CHUNK) -> xarray.DataArray:
        """The sea as a lazy array, which dask makes a chunk at a time where it is needed.

        Args:
            duration: In s. A changing sea has its own, and an endless one needs it.
            chunk: The samples in each task.

        Returns:
            A DataArray over `response` and `point`, if there are several, and `time`. The times in
            s are lazy too and have no index, so choose samples with `isel`.

        Examples:
            >>> from wavecore.spectra import jonswap
            >>> eta = stream(jonswap(hs=4, tp=10), dt=0.5, seed=1).to_xarray(86_400)
            >>> round(4 * float(eta.std()))
            4
        """
        if duration is None and self.samples is None:
            raise ValueError("an endless stream needs a duration")
        count = (self.samples or 0) if duration is None else checks.samples(duration, self.dt)
        self._check_end(count)
        return _lazy.as_xarray(self, describe(self), count, checks.integer("chunk", chunk, 1))

    def __iter__(self) -> Iterator[Array]:
        return self.blocks()


def _stream_doubts(sea: Spectrum, channels: Channels, water: Water, dt: float) -> _validity.Doubts:
    n = _filters.design_size(sea, dt, list(channels), water)
    summed = _queries.density(sea, np.arange(1, n // 2) / (n * dt)).sum() / (n * dt)
    advice = "a stream cannot resolve it, but a long record of synthesize can"
    doubts = _validity.of_step(sea, dt) | _validity.of_height(sea, water)
    doubts |= _validity.of_tables(sea, channels.responses, water, dt)
    doubts |= _validity.of_current(sea, water, dt)
    grid: dict[str, Any] = {"n": n, "dt": dt, "summed": float(summed), "advice": advice}
    return doubts | _validity.of_resolution(sea, channels.responses, water, **grid)


def _changing_doubts(
    series: SpectrumSeries, channels: Channels, water: Water, dt: float
) -> _validity.Doubts:
    """Those of the longest and the shortest of some of the states."""
    seas = [series[i] for i in range(0, len(series), max(len(series) // _SPECTRA_CHECKED, 1))]
    seas = [sea for sea in seas if sea.hm0 > 0]
    seas.sort(key=lambda sea: _queries.frequency_quantile(sea, 0.99))
    doubts: _validity.Doubts = {}
    for sea in seas[:1] + seas[-1:]:
        doubts |= _stream_doubts(sea, channels, water, dt)
    doubts.pop("height", None)  # Every state's is judged as the stream reaches it.
    return doubts


def stream(
    sea: Spectrum | SpectrumSeries,
    *,
    dt: float,
    seed: int | None = None,
    realization: int = 0,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    order: int = 1,
    cutoff: float | None = None,
    ramp: float = 0.0,
    response: Responses = None,
    dtype: DTypeLike | None = None,
    g: float = GRAVITY,
) -> Stream:
    """A Gaussian sea with a continuous spectrum, which never repeats and has no seams.

    Reads have shape (responses, *points, samples); the first axis is there only if `response` is
    a list. All the channels of one stream are coherent. Given a SpectrumSeries, the sea follows
    it from its first time, blending linearly between spectra and so across any that are missing.

    `current`, `order`, `cutoff` and `ramp` are as in `synthesize`, but at order 2 the sea must be
    steady and long-crested.

    Args:
        sea: A `Spectrum`, or a `SpectrumSeries` for a sea that changes.
        dt: The time step, in s.
        seed: A whole number that fixes the random sea. Without one, each call differs.
        realization: The number of the realisation wanted, of those that the seed gives.
        x: Places along x, in m.
        y: Places along y, in m. They broadcast with `x`.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        order: 1 for linear waves, or 2 to add the bound waves of second order.
        cutoff: The highest frequency that forms bound waves at order 2, in Hz.
        ramp: The time over which the sea rises from still water, in s.
        response: What to give in place of elevation: one of `wavecore.responses`, or a list of
            them.
        dtype: "float64" or "float32".
        g: The acceleration of gravity, in m/s².

    Returns:
        A `Stream`.

    Examples:
        >>> from wavecore.spectra import jonswap
        >>> sea = stream(jonswap(hs=4, tp=10), dt=0.25, seed=1)
        >>> bool(np.allclose(sea.read(10**12, 100)[60:], sea.read(10**12 + 60, 40)))
        True
    """
    if not isinstance(sea, Spectrum | SpectrumSeries):
        raise TypeError(f"sea must be a Spectrum or a SpectrumSeries, got {checks.show(sea)}")
    dt, seed = checks.positive("dt", dt), checks.seed(seed)
    realization = checks.integer("realization", realization, 0, 2**40 - 1)
    channels, water = Channels(response, x, y), Water.checked(depth, g, current)
    channels.require_any()
    precision, wanted = checks.precision(dtype), Order.checked(order, cutoff)
    highest = sea.hm0 if isinstance(sea, Spectrum) else _HIGHEST_SEA
    stretching = _stretching.plan(channels.responses, water, 0.5 / dt, _stretching.REACH * highest)
    sources = channels if stretching is None else channels.of(stretching.sources)
    source: NoiseFilter | ChangingSea
    bound = None
    if isinstance(sea, Spectrum):
        _queries.require_energy(sea)
        source = NoiseFilter(_filters.design(sea, dt, list(sources), water), dt, _TRIM)
        if wanted.order == 2:
            bound = BoundStream(sea, dt, sources, water, wanted, _TRIM)
        doubts = _stream_doubts(sea, sources, water, dt)
        _validity.warn(doubts | _harmonic.order_doubts(sea, water, wanted))
    elif wanted.order == 2:
        raise ValueError("a stream at order 2 must be steady, but sea is a series of spectra")
    else:
        _validity.warn(_changing_doubts(sea, sources, water, dt))
        source = ChangingSea(sea, dt, list(sources), water)
    settings: dict[str, Any] = {"dt": dt, "seed": seed, "realization": realization}
    settings |= {"x": checks.array("x", x), "y": checks.array("y", y), "g": water.g}
    settings |= {"dtype": precision.name, **water.keywords(), **wanted.keywords()}
    if ramp := _ramp.checked(ramp):
        settings["ramp"] = ramp
    recipe: dict[str, Any] = {"method": "stream", "spectrum": sea, "settings": settings}
    if response is not None:
        recipe["response"] = [each.name for each in channels.responses]
    return Stream(source, channels, precision, recipe, bound, stretching)


def describe(flow: Stream) -> Description:
    return Description(flow._shape, flow._dtype, flow._recipe, flow._channels)  # noqa: SLF001
