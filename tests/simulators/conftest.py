"""The real programs. A test skips without its own, unless `nox -s simulators` is running it."""

import importlib.util
import os
import shutil

import pytest

from tests.simulators import seastate


def _missing(program):
    reason = f"{program} is not installed; `nox -s simulators` runs these tests"
    if os.environ.get("WAVECORE_NEEDS_SIMULATORS"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def openfast():
    if shutil.which(seastate.DRIVER) is None:
        _missing("OpenFAST")


@pytest.fixture(scope="session")
def capytaine():
    if importlib.util.find_spec("capytaine") is None:
        _missing("Capytaine")
    return importlib.import_module("capytaine")
