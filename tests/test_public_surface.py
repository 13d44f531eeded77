"""Released names, arguments and flags keep working. Additions are made here on purpose."""

import dataclasses
import inspect
from pathlib import Path

import wavecore as wc
from wavecore.cli import _commands

PINNED = Path(__file__).with_name("public_surface.txt")
MADE_BY_US = (wc.Spectrum, wc.Stream, wc.responses.Response, wc.spectra.Spreading)


def arguments(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    bare = [
        p.replace(default=p.default.__name__)
        if callable(p.default) and p.default is not p.empty
        else p
        for p in bare
    ]
    return str(inspect.Signature(bare))


def describe(name, value):
    if inspect.ismodule(value):
        for member in sorted(value.__all__):
            yield from describe(f"{name}.{member}", getattr(value, member))
        return
    if not inspect.isclass(value):
        yield name + arguments(value)
        return
    own = "__init__" in vars(value) and value not in MADE_BY_US
    generated = dataclasses.is_dataclass(value) and value.__dataclass_params__.init
    yield name + (arguments(value) if own and not generated else "")
    members = {*vars(value), *getattr(value, "__annotations__", ())}
    for member in sorted(m for m in members if m[0] != "_" or m == "__call__"):
        found = getattr(value, member, None)
        called = inspect.isfunction(found) or inspect.ismethod(found)
        yield f"{name}.{member}" + (arguments(found) if called else "")


def surface():
    yield from describe("wavecore", wc)
    for name, command in sorted(_commands.commands.items()):
        for parameter in command.params:
            yield f"wavecore {name} {' '.join(parameter.opts + parameter.secondary_opts)}"


def test_the_surface_is_the_pinned_one():
    assert list(surface()) == PINNED.read_text().splitlines()


def test_packages_export_nothing_by_accident():
    for package in (wc.io, wc.plot, wc.prediction, wc.resource, wc.spectra):
        assert all(hasattr(package, name) for name in package.__all__)
        assert {name for name in vars(package) if name[0] != "_"} == set(package.__all__)
