import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import wavecore as wc
from wavecore.cli import main

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=3 if os.environ.get("NUMBA_DISABLE_JIT") == "1" else 40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_configure():
    """The workers of pytest-xdist inherit this, so that their BLAS threads do not compete."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def data():
    """The folder of real measurements, which is not part of the project."""
    if not os.environ.get("WAVECORE_DATA"):
        pytest.skip("WAVECORE_DATA does not name the folder of real data")
    return Path(os.environ["WAVECORE_DATA"])


@pytest.fixture(scope="session")
def sea():
    return wc.spectra.jonswap(hs=4, tp=10)


@pytest.fixture
def save(tmp_path):
    def write(content, name="file.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


class Command:
    """Runs the command line in this process, in an empty folder."""

    def __init__(self, capsys):
        self.capsys = capsys

    def __call__(self, words, *more):
        status = main([*words.split(), *map(str, more)])
        out, err = self.capsys.readouterr()
        return status, out, [line for line in err.splitlines() if "compiling" not in line]

    def json(self, words, *more):
        status, out, err = self(words, *more, "--json")
        assert status == 0, err
        return json.loads(out)

    def error(self, words, *more):
        status, out, err = self(words, *more)
        assert status != 0 and out == "" and len(err) == 1, (status, out, err)
        return err[0]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(capsys)


@pytest.fixture
def python(tmp_path):
    """Runs code in a fresh interpreter and gives what it printed."""

    def run(code, **environment):
        done = subprocess.run(
            [sys.executable, "-c", code],
            capture_output=True,
            text=True,
            cwd=tmp_path,
            env=os.environ | environment,
            timeout=300,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
