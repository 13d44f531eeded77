"""All that the pickles of earlier releases need, so that no other code has to remember them.

Those releases pickled an object's working parts, and a pickle names the module of each class in it.
Such a module, once it is gone, has a stand-in here. Its classes load as a `Relic`, which only holds
its attributes. The public object's `__setstate__` then asks this package what the relics say that
it was made from, and is made again.

`import wavecore` imports this package, so its modules import nothing heavy at their top.
"""

from __future__ import annotations

import importlib
import sys
import types
from collections.abc import Callable

from wavecore._old_pickles import measurements, predictors, seas
from wavecore._old_pickles.relic import Relic, Successors

_GONE = measurements.GONE | predictors.GONE | seas.GONE


def finder(module: str, classes: Successors) -> Callable[[str], object]:
    """The `__getattr__` of a module in which old pickles look for these names."""

    def find(name: str) -> object:
        if name not in classes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        successor = classes[name]
        if successor is None:
            return Relic
        home, _, new_name = successor.rpartition(".")
        return getattr(importlib.import_module(f"wavecore.{home}"), new_name)

    return find


def install() -> None:
    """Let pickle find the modules that are gone."""
    for module, classes in _GONE.items():
        name = f"wavecore.{module}"
        stand_in = types.ModuleType(name)
        vars(stand_in)["__getattr__"] = finder(name, classes)
        sys.modules[name] = stand_in
