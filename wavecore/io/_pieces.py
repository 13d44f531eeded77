"""A record's file as pieces on one even grid, so that a long one need not be held at once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings
from wavecore._support.types import Array
from wavecore.io._formats.raw import Raw
from wavecore.io._formats.record_request import RecordRequest
from wavecore.io._tables import sampling

_SEA_STATE_STEP = 300  # s; rows this far apart cannot be samples of waves
_SAME_STEP = 0.01  # Steps agree within this fraction, since times are rounded when written.
_RECIPE_STEP = 1e-6  # Times that agree this closely with a recipe's step have not been edited.
_MOST_MISSING = 10  # times the samples so far, in one gap


class Irregular(ValueError):
    """The pieces of a file do not follow each other."""


class Piece(NamedTuple):
    first: int
    """The number of its first sample in the whole record."""
    values: Array
    """(probes, samples), in m, with NaN in gaps."""
    dt: float
    raw: Raw
    """What it was made from, with its findings."""

    @property
    def stop(self) -> int:
        """The number of the sample after its last."""
        return self.first + int(self.values.shape[1])


def on_one_grid(raw_pieces: Iterable[Raw], request: RecordRequest) -> Iterator[Piece]:
    """Each piece in its place in the record. The first one settles the step."""
    record_dt = None
    next_sample = 0
    last_time = 0.0
    probes = None
    for as_read in raw_pieces:
        raw = as_read.in_metres(request.units)
        probes = probes or len(raw.values)
        if len(raw.values) != probes:
            raise Irregular(f"{_place_of(raw)}: the columns are no longer those above")
        values, dt = _evenly_sampled(raw, request)
        piece = Piece(max(next_sample, raw.rows_before), values, record_dt or dt, raw)
        if raw.time is not None and not raw.doubt:
            if record_dt is not None:
                piece = _placed_by_time(piece, raw.time, dt, next_sample, last_time)
            last_time = float(raw.time.max())
        record_dt = piece.dt
        next_sample = piece.stop
        yield piece


def _place_of(raw: Raw) -> str:
    return "in it" if raw.lines is None else f"line {raw.lines[0]}"


def _placed_by_time(
    piece: Piece, time: Array, own_dt: float, next_sample: int, last_time: float
) -> Piece:
    """A later piece, moved on past any gap between `last_time` and its own first time."""
    pause = float(time.min()) - last_time
    spacing = float(np.ptp(time)) / max(piece.values.shape[1] - 1, 1)
    first = next_sample - 1 + round(pause / spacing)
    where = _place_of(piece.raw)
    if first < next_sample or abs(own_dt / piece.dt - 1) > _SAME_STEP:
        raise Irregular(f"{where}: the time does not go on in steps of {piece.dt:g} s")
    missing_samples = first - piece.first
    if missing_samples > _MOST_MISSING * piece.first:
        raise ValueError(f"{where}: the time jumps by {pause:g} s; split the file there")
    return piece._replace(first=first)


def _evenly_sampled(raw: Raw, request: RecordRequest) -> tuple[Array, float]:
    """A piece's values on an even grid of its own, and the step."""
    if raw.doubt and request.dt is None:
        raise ValueError(f"{raw.doubt}; give the step with dt=")
    if raw.time is None:
        values = raw.values
        measured_dt = raw.dt
    else:
        lines = np.arange(1, raw.time.size + 1) if raw.lines is None else raw.lines
        resample = request.gaps == "interpolate"
        values, measured_dt = sampling.on_grid(raw.time, raw.values, lines, resample, raw.findings)
    may_repeat = raw.recipe is not None and raw.recipe.repeats_first
    if may_repeat and np.array_equal(values[:, 0], values[:, -1]):
        values = values[:, :-1]
    return values, _agreed_step(raw, _step_of_file(raw, measured_dt), request.dt)


def _step_of_file(raw: Raw, measured_dt: float | None) -> float | None:
    """The step that the file vouches for, if any. A recipe has it without rounding."""
    if raw.doubt or measured_dt is None:
        return None
    if raw.recipe is None:
        if measured_dt >= _SEA_STATE_STEP:
            raise ValueError(
                f"its rows are {measured_dt:g} s apart, so they are sea states and not waves"
            )
        return measured_dt
    written_dt = raw.recipe.dt
    if written_dt is not None and abs(written_dt - measured_dt) < _RECIPE_STEP * measured_dt:
        return written_dt
    return measured_dt


def _agreed_step(raw: Raw, file_dt: float | None, given_dt: float | None) -> float:
    """The user's step, unless the file contradicts it; or else the file's."""
    if file_dt is None:
        if given_dt is None:
            raise ValueError("it has no times, so the step must be given with dt=")
        return given_dt
    if given_dt is None:
        return file_dt
    may_count_rows = raw.time is not None and file_dt == 1 and raw.time[0] in (0, 1)
    if abs(given_dt - file_dt) > _SAME_STEP * file_dt and not may_count_rows:
        raise ValueError(f"its times are {file_dt:g} s apart, but dt is {given_dt:g}")
    return given_dt


class PieceBuffer:
    """Gives consecutive stretches of a record, and reads its pieces only as far as it must."""

    def __init__(self, pieces: Iterator[Piece]) -> None:
        head = next(pieces, None)
        if head is None:
            raise ValueError("it holds no elevations")
        self.head = head
        """The first piece, which has the record's step, names and date."""
        self.samples_seen = head.stop
        """The length of the record so far, which is all of it once a stretch has come up short."""
        self._pieces = pieces
        self._held = [(head.first, head.values)]
        self._findings = Findings(head.raw.findings)

    def take(self, first: int, stop: float) -> tuple[Array, Findings]:
        """The samples from `first` up to `stop` or the end, and the findings since the last call.

        `stop` may be infinite. A call must not start before the previous one stopped.
        """
        self._read_on(first, stop)
        findings = self._findings
        self._findings = Findings()
        return self._joined(first, int(min(stop, self.samples_seen))), findings

    def _read_on(self, first: int, stop: float) -> None:
        while self.samples_seen < stop:
            self._held = [(at, values) for at, values in self._held if at + values.shape[1] > first]
            piece = next(self._pieces, None)
            if piece is None:
                return
            self._held.append((piece.first, piece.values))
            self.samples_seen = piece.stop
            self._findings.extend(piece.raw.findings)

    def _joined(self, first: int, stop: int) -> Array:
        if len(self._held) == 1 and self._held[0][0] == first and stop == self.samples_seen:
            _, whole_piece = self._held.pop()  # It is all wanted, so it need not be copied.
            return whole_piece
        probes = len(self.head.values)
        joined = checks.output(None, (probes, max(stop - first, 0)))
        joined[:] = np.nan
        for at, values in self._held:
            low = max(at, first)
            high = min(at + values.shape[1], stop)
            if low < high:
                joined[:, low - first : high - first] = values[:, low - at : high - at]
        return joined
