"""The stored predictor: a zip of NumPy arrays, with its settings as JSON. See docs/formats.md."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from wavecore._channels import Channel
from wavecore._support import checks, files
from wavecore._support.types import Array, PathLike
from wavecore._version import VERSION
from wavecore.dispersion._water import Water
from wavecore.prediction._array import Known
from wavecore.prediction._design import Design
from wavecore.prediction._forecaster import Forecaster
from wavecore.prediction._model import Instrument, Model, Reflection
from wavecore.prediction._setup import Setup, checked_order
from wavecore.responses import _stored
from wavecore.spectra import Spectrum

_FORMAT, _FORMAT_VERSION = "wavecore-predictor", 1
_SAMPLED = 2048  # frequencies at which a user's function is stored
_LARGEST = 2**32  # bytes, unpacked
_DAMAGE = (
    KeyError,
    TypeError,
    IndexError,
    AttributeError,
    EOFError,
    RecursionError,
    NotImplementedError,
)


class Contents(NamedTuple):
    setup: Setup
    known: Known
    fits: dict[str, Forecaster | None]
    counts: dict[str, int]
    arrays: Mapping[str, Array]


def _setup_data(setup: Setup) -> dict[str, Any]:
    frequency = np.geomspace(1e-4, 0.5, _SAMPLED) / setup.dt
    water = setup.water

    def listed(channels: tuple[Channel, ...]) -> list[Any]:
        return [[x, y, _stored.encode(response, frequency, water)] for x, y, response in channels]

    data = {name: getattr(setup, name) for name in ("dt", "target_shape", "leads", "order")}
    data |= {"sensors": listed(setup.sensors), "targets": listed(setup.targets)}
    depth = water.depth if water.depth < math.inf else "inf"
    return data | {"depth": depth, "g": water.g, "current": water.current}


def _setup_from(data: dict[str, Any]) -> Setup:
    sensors, targets = (
        tuple(
            Channel(float(x), float(y), _stored.decode(response)) for x, y, response in data[name]
        )
        for name in ("sensors", "targets")
    )
    water = Water.checked(float(data["depth"]), data["g"], data["current"])
    dt, leads = checks.positive("dt", data["dt"]), checks.integer("leads", data["leads"], 1)
    shape, order = tuple(data["target_shape"]), checked_order(data["order"])
    if math.prod(shape) != len(targets):
        raise ValueError("its targets do not fit their shape")
    return Setup(dt, sensors, targets, shape, leads, water, order)


def _plain(value: Any) -> Any:
    if isinstance(value, Spectrum):
        return value.to_dict()
    if isinstance(value, Instrument):
        return {name: _plain(item) for name, item in value._asdict().items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _fit_data(fit: Forecaster, name: str, arrays: dict[str, Array]) -> dict[str, Any]:
    design = fit.design
    stored = dict(zip(("covariance", "expected"), design.stored(), strict=True))
    stored |= {"edges": design.edges, "level": fit.level, "target_level": fit.target_level}
    if design.adopted is not None:
        stored |= dict(zip(("weights", "variance"), design.adopted, strict=True))
    arrays |= {f"{name}_{key}": value for key, value in stored.items()}
    model = {f.name: _plain(getattr(design.model, f.name)) for f in dataclasses.fields(Model)}
    current, solver = design.setup.water.current, design.toeplitz
    return {"model": model, "current": current, "lengths": design.lengths, "toeplitz": solver}


def _fit_from(
    data: dict[str, Any], name: str, stored: Mapping[str, Array], setup: Setup
) -> Forecaster:
    arrays = {key.partition("_")[2]: stored[key] for key in stored if key.startswith(f"{name}_")}
    fields: dict[str, Any] = {
        k: tuple(v) if isinstance(v, list) else v for k, v in data["model"].items()
    }
    fields["sea"] = Spectrum.from_dict(fields["sea"])
    fields["instruments"] = tuple(
        each and Instrument(**each | {"recorded": Spectrum.from_dict(each["recorded"])})
        for each in fields["instruments"]
    )
    fields["reflection"] = fields["reflection"] and Reflection(*fields["reflection"])
    water = Water.checked(setup.water.depth, setup.water.g, data["current"])
    edges, lagged = (
        arrays["edges"].astype(np.int64),
        checks.array("covariance", arrays["covariance"]),
    )
    channels, lengths = len(setup.channels) + (setup.order == 3), list(map(int, data["lengths"]))
    ordered = edges[0] == 0 and np.diff(edges).min() > 0 and np.diff([0, *lengths]).min() > 0
    sized = lagged.shape[:2] == (channels, channels) and lagged.shape[2] > edges[-1] + setup.leads
    levels = arrays["level"].shape, arrays["target_level"].shape
    levelled = levels == ((len(setup.sensors),), (len(setup.targets),))
    if not (ordered and sized and levelled and lengths[-1] == edges.size - 1):
        raise ValueError("its arrays do not fit each other")
    setup = dataclasses.replace(setup, water=water)
    design = Design(Model(**fields), setup, edges, (lagged, arrays["expected"]))
    design.lengths, design.toeplitz = lengths, design.toeplitz and data["toeplitz"]
    if "weights" in arrays:
        design.adopt(arrays["weights"], arrays["variance"])
    return Forecaster(design, arrays["level"], arrays["target_level"])


def write(path: PathLike, contents: Contents) -> None:
    arrays = dict(contents.arrays)
    fits = {name: fit and _fit_data(fit, name, arrays) for name, fit in contents.fits.items()}
    head = {"format": _FORMAT, "version": _FORMAT_VERSION, "wavecore": VERSION}
    head |= {"setup": _setup_data(contents.setup), "known": contents.known._asdict()}
    text = json.dumps(head | {"fits": fits, "counts": contents.counts}, allow_nan=False)
    with files.replacing(path) as scratch, open(scratch, "wb") as file:
        np.savez(file, settings=np.frombuffer(text.encode(), np.uint8), **arrays)  # type: ignore[arg-type]


@contextlib.contextmanager
def reading(path: PathLike) -> Iterator[Contents]:
    """The file's contents. Whatever is wrong with them, here or in the block, names the file."""
    with open(path, "rb") as file:
        try:
            if sum(member.file_size for member in zipfile.ZipFile(file).infolist()) > _LARGEST:
                raise ValueError(f"it is over the limit of {_LARGEST // 2**30} GiB")
            file.seek(0)
            with np.load(file, allow_pickle=False) as arrays:
                head = json.loads(arrays["settings"].tobytes())
                if head["format"] != _FORMAT:
                    raise ValueError(f"it is a {head['format']}")
                if head["version"] != _FORMAT_VERSION:
                    raise ValueError(f"its version {head['version']} needs a newer wavecore")
                setup = _setup_from(head["setup"])
                fits = {
                    n: fit and _fit_from(fit, n, arrays, setup) for n, fit in head["fits"].items()
                }
                counts = {
                    name: checks.integer(name, +count) for name, count in head["counts"].items()
                }
                yield Contents(setup, Known(**head["known"]), fits, counts, arrays)
        except (ValueError, zipfile.BadZipFile, zlib.error, *_DAMAGE) as error:
            raise ValueError(f"{path} is not a whole saved predictor: {error}") from None
