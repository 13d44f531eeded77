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

from wavecore._old_pickles import measurements, predictors, seas
from wavecore._old_pickles.relic import Relic

_GONE = measurements.GONE | predictors.GONE | seas.GONE


def _stand_in(name: str, classes: dict[str, str | None]) -> types.ModuleType:
    def find(class_name: str) -> object:
        if class_name not in classes:
            raise AttributeError(f"module {name!r} has no attribute {class_name!r}")
        successor = classes[class_name]
        if successor is None:
            return Relic
        module, _, attribute = successor.rpartition(".")
        return getattr(importlib.import_module(f"wavecore.{module}"), attribute)

    stand_in = types.ModuleType(name)
    vars(stand_in)["__getattr__"] = find
    return stand_in


def install() -> None:
    """Let pickle find the modules that are gone."""
    for module, classes in _GONE.items():
        name = f"wavecore.{module}"
        sys.modules[name] = _stand_in(name, classes)
