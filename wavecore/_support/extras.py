"""Import optional dependencies, or say how to install them."""

from __future__ import annotations

import importlib
from types import ModuleType


def load(module: str, extra: str) -> ModuleType:
    """Import `module`, which wavecore's optional `extra` installs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package, _, _ = module.partition(".")
        raise ImportError(
            f'this needs {package}; in wavecore\'s source folder, run: pip install ".[{extra}]"'
        ) from error
