"""The laws of records, fields, streams and studies, and a planted fault that each must notice."""

import json
import math
import pickle
import re
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import wavecore as wc
from tests.laws import seas
from tests.laws.law import Law, law, unless_refused
from tests.laws.seas import one_of, requests
from wavecore.studies._checkpoint import Checkpoint
from wavecore.synthesis._settings import Settings

pytestmark = pytest.mark.heavy
STREAMS_AGREE = 3e-3  # The manual promises about 0.1% of the standard deviation.


def rounding(request):
    """The error allowed, over a channel's largest value. Order 2 may work in single precision."""
    return 2e-4 if request.dtype == "float32" or request.order == 2 else 1e-7


def sizes(request, record):
    """What each response's error is measured against.

    One that vanishes, as across a long-crested sea, leaves the rounding of terms that do not.
    """
    largest = np.abs(record).max(axis=(1, 2), keepdims=True)
    return np.maximum(largest, 1e-2 * request.factors())


def assert_agree(request, got, expected, tolerance=None):
    assert got.shape == expected.shape and got.dtype == expected.dtype == request.dtype
    assert np.isfinite(expected).all() and np.isfinite(got).all()
    tolerance = max(tolerance or 0, rounding(request))
    error = np.abs(got - expected) / sizes(request, expected)
    if "stretching='" in repr(request.responses) and tolerance > 1e-6:
        # Where the surface all but touches a level, rounding decides if it is wet or dry.
        worst_times = np.argsort(error.max(axis=(0, 1)))[-math.ceil(1e3 * tolerance) :]
        error[..., worst_times] = 0
    assert error.max() <= tolerance, f"{error.max():.3g} at {np.argwhere(error == error.max())[0]}"


def made(request, way):
    """(responses, points, samples), in one of the `ways`."""
    if way == "record":
        return request.record()
    if way == "field":
        return request.read(request.field(periodic=False))
    return request.stream(changing=way == "changing stream").read(0, request.samples)


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@law(40, requests())
def a_field_is_its_record(request):
    request = request.but(sampling="plain")
    if request.order == 2:
        # A record leaves out the bound waves above Nyquist, and a field has no Nyquist.
        highest = request.cutoff or seas.default_cutoff(request)
        if highest > 0.249 / request.dt:
            request = request.but(cutoff=0.249 / request.dt)
    with unless_refused():
        record = request.record()
    assert_agree(request, request.read(request.field()), record)


@law(30, requests())
def a_row_describes_its_record(request):
    request = request.but(ramp=0.0)
    with unless_refused():
        record = request.record()
    table = request.study(realizations=[5, request.realization], statistic=lambda row: row[7])
    rows = table.loc[request.realization].to_numpy().T
    found = dict(zip(table.columns, rows.reshape(-1, *record.shape[:2]), strict=True))
    expected = {
        "hm0": 4 * record.std(axis=-1, dtype=float),
        "max_crest": record.max(axis=-1),
        "min_trough": record.min(axis=-1),
        "statistic": record[..., 7],
    }
    allowed = rounding(request) * sizes(request, record)[..., 0]
    for column, values in expected.items():
        assert (np.abs(found[column] - values) <= allowed).all(), column


@law(25, requests(), one_of("record", "field"))
def a_channel_does_not_depend_on_the_others(request, way):
    with unless_refused():
        together = made(request, way)
    # Tail sampling steers the first channel, so that is the one to keep.
    alone = request.but(responses=request.responses[:1], points=request.points[:1])
    assert_agree(alone, made(alone, way), together[:1, :1])


@law(45, requests(), seas.turns, one_of("record", "field", "record", "stream"))
def turning_changes_nothing(request, turn, way):
    turn += 13
    frequency = np.array([0.0713, 0.1037, 0.1691])[:, None] / request.frame.time
    direction = np.arange(0.123, 360, 17)
    for system in request.systems:
        if system.kind == "directional buoy":
            sea = system.made(request.frame)
            turned_sea = system.made(replace(request.frame, turn=request.frame.turn + turn))
            density = turned_sea.directional(frequency, direction + turn)
            np.testing.assert_allclose(density, sea.directional(frequency, direction), rtol=1e-9)
    # Directions are drawn from a table's lowest sector on, so a turned table has the same density
    # but gives another realisation. A stream's sectors are fixed to the axes in the same way.
    request = seas.long_crested(request) if way == "stream" else seas.without_sectors(request)
    with unless_refused():
        expected = made(request, way)
    turned = request.in_frame(turn=request.frame.turn + turn)
    assert_agree(request, made(turned, way), expected, STREAMS_AGREE if way == "stream" else None)


@law(
    45,
    requests(),
    seas.lengths,
    seas.gravities,
    one_of("record", "field", "stream", "changing stream"),
)
def froude_scaling_scales_the_result(request, length, g, way):
    if "stream" in way:
        request = seas.for_a_stream(request, changing=way != "stream")
    with unless_refused():
        expected = made(request, way)
    model = request.in_frame(length=0.9 * length, g=g)
    scaled = (made(model, way) * (request.factors() / model.factors())).astype(request.dtype)
    assert_agree(request, scaled, expected, STREAMS_AGREE if "stream" in way else None)


@law(20, requests())
def spectra_responses_and_fields_come_back(request):
    with unless_refused():
        record = request.record()
    sea = request.sea()
    from_json = wc.Spectrum.from_dict(json.loads(json.dumps(sea.to_dict(), allow_nan=False)))
    np.testing.assert_array_equal(request.record(sea=from_json), record)
    again = request.record(sea=pickled(sea), response=pickled(request.response()))
    np.testing.assert_array_equal(again, record)
    field = request.field(periodic=False)
    np.testing.assert_array_equal(request.read(pickled(field)), request.read(field))


@law(12, requests(), st.booleans(), st.integers(1, 96))
def a_pickled_stream_goes_on(request, changing, cut):
    request = seas.for_a_stream(request, changing)
    with unless_refused():
        stream = request.stream(changing)
    whole = stream.read(0, request.samples)
    parts = stream.read(0, cut), pickled(stream).read(cut, request.samples - cut)
    assert_agree(request, np.concatenate(parts, axis=-1), whole, tolerance=2e-5)


@law(15, requests(), one_of(".csv", ".nc", ".npy"))
def a_written_stream_comes_back_with_its_recipe(request, suffix):
    request = seas.for_a_stream(request)
    with unless_refused():
        stream = request.stream()
    expected = stream.read(0, request.samples)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sea" + suffix)
        wc.io.write_record(path, stream, duration=request.samples * request.step)
        stored = wc.io.read_record(path, dt=request.step if suffix == ".npy" else None)
    assert stored.dt == pytest.approx(request.step, rel=1e-8)
    assert_agree(request, stored.elevation.reshape(expected.shape).astype(request.dtype), expected)
    if suffix != ".npy":
        recipe = stored.metadata
        settings = recipe["settings"] | {"response": request.response()}  # Only names are kept.
        again = getattr(wc, recipe["method"])(wc.Spectrum.from_dict(recipe["spectrum"]), **settings)
        assert_agree(request, again.read(0, request.samples), expected)


@law(15, requests(), one_of(".csv", ".nc", ".npy"))
def a_written_record_comes_back_with_its_sea(request, suffix):
    with unless_refused():
        record = request.record()
    probes = record.reshape(-1, request.samples)
    units = [response.unit for response in request.response() for _ in request.points]
    header = {} if suffix == ".npy" else {"unit": units, "metadata": {"spectrum": request.sea()}}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sea" + suffix)
        wc.io.write_record(path, probes, dt=request.step, **header)
        stored = wc.io.read_record(path, dt=None if header else request.step)
    assert stored.dt == pytest.approx(request.step, rel=1e-8)
    assert_agree(request, stored.elevation.reshape(record.shape).astype(request.dtype), record)
    if header:
        sea = wc.Spectrum.from_dict(stored.metadata["spectrum"])
        np.testing.assert_array_equal(request.record(sea=sea), record)


@law(12, requests(), seas.between(0, 1), one_of(1, 2))
def a_checkpoint_cut_anywhere_resumes(request, share, workers):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.jsonl")
        study = {"realizations": 5, "checkpoint": path, "fatigue": 3}
        with unless_refused():
            whole = request.study(workers=2, **study)
        # The settings are written in one step, so they are never torn.
        settings, batches = path.read_bytes().split(b"\n", 1)
        path.write_bytes(settings + b"\n" + batches[: int(share * len(batches))])
        resumed = request.study(workers=workers, seed=None, **study)
        assert_frame_equal(resumed, whole, check_exact=True)
        assert resumed.attrs == whole.attrs
        finished = path.read_bytes()
        assert_frame_equal(request.study(**study), whole, check_exact=True)
        assert path.read_bytes() == finished


DOUBTS = {
    "step": "cuts off",
    "breaking": "no such sea",
    "shallow": "Ursell",
    "steep": "too steep",
    "blocked": "blocks waves",
    "table": "misses",
    "short record": "peak periods|too narrow",
}


def doubts(request, way):
    """The kinds of warning that a request gives."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", wc.WaveWarning)
        request.study() if way == "study" else made(request, way)
    kinds = set()
    for message in (str(warning.message) for warning in caught):
        if "no whole wave" in message:
            continue  # It counts NaN in the result, which a crossing sea may truly remove.
        known = {kind for kind, words in DOUBTS.items() if re.search(words, message)}
        kinds |= known or {re.sub(r"[-+.,\de]*\d", "#", message)}
    return kinds


@law(40, requests(), seas.systems, st.booleans(), one_of("record", "study", "field", "stream"))
def a_second_system_removes_no_warning(request, second, goes_first, way):
    request = request.but(systems=request.systems[:1], points=request.points[:1])
    if way == "stream":
        request = seas.for_a_stream(request.but(responses=request.responses[:1]), changing=True)
    with unless_refused():
        alone = doubts(request, way)
    both = (second, *request.systems) if goes_first else (*request.systems, second)
    assert alone - doubts(request.but(systems=both), way) == set()


LAWS = {name: value for name, value in globals().items() if isinstance(value, Law)}


@pytest.mark.parametrize("name", LAWS)
def test_law(name):
    LAWS[name].check()


def ignoring(keyword):
    def fault(right, *arguments, **keywords):
        keywords.pop(keyword, None)
        return right(*arguments, **keywords)

    return fault


def draws_for_each_channel(right, sea, **keywords):
    return right(sea, **keywords | {"seed": len(keywords["x"]) * len(keywords["response"])})


def is_quiet_for_two_systems(right, sea, **keywords):
    with warnings.catch_warnings(action="ignore" if len(sea.to_dict()["parts"]) > 1 else None):
        return right(sea, **keywords)


FAULTS = {
    "a_field_is_its_record": (wc.WaveField, "response", ignoring("ramp")),
    "a_row_describes_its_record": (wc, "monte_carlo", ignoring("depth")),
    "a_channel_does_not_depend_on_the_others": (wc, "synthesize", draws_for_each_channel),
    "turning_changes_nothing": (wc, "synthesize", ignoring("y")),
    "froude_scaling_scales_the_result": (wc, "synthesize", ignoring("g")),
    "spectra_responses_and_fields_come_back": (
        wc.Spectrum,
        "to_dict",
        lambda right, sea: right(sea.spread()),
    ),
    "a_pickled_stream_goes_on": (
        wc.Stream,
        "read",
        lambda right, it, _, count: right(it, 0, count),
    ),
    "a_written_stream_comes_back_with_its_recipe": (
        Settings,
        "keywords",
        lambda right, settings: right(settings) | {"g": 9.8},
    ),
    "a_written_record_comes_back_with_its_sea": (
        wc.io,
        "write_record",
        lambda right, path, record, dt, **named: right(path, record, dt=round(dt, 3), **named),
    ),
    "a_checkpoint_cut_anywhere_resumes": (
        Checkpoint,
        "append",
        lambda right, it, row, values, digest: right(it, row, values * (1 + 1e-14), digest),
    ),
    "a_second_system_removes_no_warning": (wc, "synthesize", is_quiet_for_two_systems),
}


@pytest.mark.parametrize("name", LAWS)
def test_the_law_notices_a_planted_fault(name, monkeypatch):
    owner, attribute, fault = FAULTS[name]
    right = getattr(owner, attribute)
    monkeypatch.setattr(owner, attribute, lambda *given, **named: fault(right, *given, **named))
    with pytest.raises(AssertionError):
        LAWS[name].hunt()
