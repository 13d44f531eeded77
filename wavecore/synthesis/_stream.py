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
from wavecore._old_pickles import seas as _old_seas
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, Integer, SeaOrder
from wavecore.responses import transfer
from wavecore.spectra import Spectrum, SpectrumSeries
from wavecore.synthesis import _dask_array, _stream_backend
from wavecore.synthesis._changing_sea import ChangingSea
from wavecore.synthesis._noise_filter import REALIZATION_BITS, Filters, Realization
from wavecore.synthesis._settings import Settings

if TYPE_CHECKING:
    import pandas as pd
    import xarray

_CHUNK = 2**22  # samples; about 50 ms of work, and 32 MB, for each channel
_BLOCK_VALUES = 2**19  # in a block of the default size, over all its channels
# Settings leave these keywords out while they have their defaults.
_DEFAULTS = {"depth": math.inf, "current": STILL, "order": 1, "cutoff": None, "response": None}


class Description(NamedTuple):
    """What a writer needs to know of a stream."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    recipe: dict[str, Any]
    channels: Channels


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
    gaps: tuple[tuple[pd.Timestamp | float, pd.Timestamp | float], ...]
    """The times on either side of each run of missing spectra."""

    def __init__(
        self,
        sea: Spectrum | SpectrumSeries,
        settings: Settings,
        realization: int,
        filters: Filters | None = None,
    ) -> None:
        self._sea = sea
        self._settings = settings
        self._realization = Realization(settings.seed, realization)
        self._given_filters = filters  # Only an old pickle gives them.
        self._backend = _stream_backend.build(sea, settings, filters)
        self.dt = settings.dt
        self.seed = settings.seed
        linear = self._backend.linear
        self.samples = linear.samples if isinstance(linear, ChangingSea) else None
        self.gaps = linear.schedule.gaps() if isinstance(linear, ChangingSea) else ()

    def __getstate__(self) -> dict[str, Any]:
        """A stream pickles as the arguments that it was made from."""
        keywords = self._settings.keywords() | {"response": self._settings.channels.given_response}
        state = {"sea": self._sea, "keywords": keywords, "realization": self._realization.number}
        if self._given_filters is not None:
            state["filter"] = self._given_filters._asdict()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _old_seas.stream_state(state, transfer)
        settings = Settings.checked(**_DEFAULTS | state["keywords"])
        filters = Filters(**state["filter"]) if "filter" in state else None
        Stream.__init__(self, state["sea"], settings, state["realization"], filters)

    def read(self, start: Integer, count: Integer, *, out: Array | None = None) -> Array:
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
        start = checks.integer("start", start)
        count = checks.integer("count", count)
        self._check_end(start + count)
        channels = self._settings.channels
        out = checks.output(out, (*channels.shape, count), self._settings.dtype)
        if out.size:
            records = np.asarray(out).reshape(len(channels.responses), -1, count)
            self._backend.read(self._realization, start, records)
        return out

    def _check_end(self, stop: int) -> None:
        if self.samples is not None and stop > self.samples:
            raise ValueError(
                f"the series of spectra ends after {self.samples:,} samples "
                f"({(self.samples - 1) * self.dt:g} s), but {stop:,} were asked for"
            )

    def blocks(
        self, size: Integer | None = None, *, start: Integer = 0, count: Integer | None = None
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
            hop = self._backend.hop
            size = max(_BLOCK_VALUES // (hop * len(self._settings.channels)), 1) * hop
        step = checks.integer("size", size, 1)
        start = checks.integer("start", start)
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
        count = self.samples if duration is None else checks.samples(duration, self.dt)
        if count is None:
            raise ValueError("an endless stream needs a duration")
        self._check_end(count)
        return _dask_array.as_xarray(self, self._settings, count, checks.integer("chunk", chunk, 1))

    def __iter__(self) -> Iterator[Array]:
        return self.blocks()


def stream(
    sea: Spectrum | SpectrumSeries,
    *,
    dt: float,
    seed: Integer | None = None,
    realization: Integer = 0,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    order: SeaOrder = 1,
    cutoff: float | None = None,
    ramp: float = 0.0,
    response: Responses = None,
    dtype: DTypeLike | None = None,
    g: float = GRAVITY,
) -> Stream:
    """A Gaussian sea with a continuous spectrum, which never repeats and has no seams.

    All the channels of one stream are coherent.

    Args:
        sea: A `Spectrum`, or a `SpectrumSeries` for a sea that changes. The stream follows a
            series from its first time, blending linearly between spectra and so across any that
            are missing.
        dt: The time step, in s.
        seed: A whole number that fixes the random sea. Without one, each call differs.
        realization: The number of the realisation wanted, of those that the seed gives.
        x: Places along x, in m.
        y: Places along y, in m. They broadcast with `x`.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        order: 1 for linear waves, or 2 to add the bound waves of second order, as in
            `synthesize`. At order 2 the sea must be steady and long-crested.
        cutoff: The highest frequency that forms bound waves at order 2, in Hz.
        ramp: The time over which the sea rises from still water, in s.
        response: What to give in place of elevation: one of `wavecore.responses`, or a list of
            them.
        dtype: "float64" or "float32".
        g: The acceleration of gravity, in m/s².

    Returns:
        A `Stream`. Its reads are (responses, *points, samples), with the first axis only for a
        list of responses.

    Examples:
        >>> from wavecore.spectra import jonswap
        >>> sea = stream(jonswap(hs=4, tp=10), dt=0.25, seed=1)
        >>> bool(np.allclose(sea.read(10**12, 100)[60:], sea.read(10**12 + 60, 40)))
        True
    """
    if not isinstance(sea, Spectrum | SpectrumSeries):
        raise TypeError(f"sea must be a Spectrum or a SpectrumSeries, got {checks.show(sea)}")
    settings = Settings.checked(
        dt=dt,
        seed=seed,
        response=response,
        x=x,
        y=y,
        depth=depth,
        current=current,
        g=g,
        order=order,
        cutoff=cutoff,
        dtype=dtype,
        ramp=ramp,
    )
    settings.channels.require_any()
    realization = checks.integer("realization", realization, 0, 2**REALIZATION_BITS - 1)
    made = Stream(sea, settings, realization)
    _validity.warn(_stream_backend.doubts(sea, settings, made._backend))  # noqa: SLF001
    return made


def describe(flow: Stream) -> Description:
    """A stream's channels, and the recipe by which a file's reader can make it again."""
    sea, settings, realization = flow._sea, flow._settings, flow._realization  # noqa: SLF001
    channels = settings.channels
    keywords = {"dt": settings.dt, "seed": settings.seed, "realization": realization.number}
    keywords |= settings.keywords()
    recipe: dict[str, Any] = {"method": "stream", "spectrum": sea, "settings": keywords}
    if channels.given_response is not None:
        recipe["response"] = [response.name for response in channels.responses]
    return Description(channels.shape, settings.dtype, recipe, channels)
