"""Import optional dependencies, or say how to install them."""

from __future__ import annotations

import importlib
from types import ModuleType


def load(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {module.partition('.')[0]}; in wavecore's source folder, "
            f'run: pip install ".[{extra}]"'
        ) from error
