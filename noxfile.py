"""Checks and benchmarks. `nox` runs the default sessions; `nox -l` lists them all."""

import os
import re
import shutil
import tomllib
from pathlib import Path

import nox

nox.options.sessions = ["lint", "types", "tests"]
ROOT = Path(__file__).parent.resolve()
MAIN_JOB = "wavecore synth --hs 4 --tp 10 --duration 3h --dt 0.1 --seed 1 -o sea.csv"


@nox.session
def tests(session):
    """The test suite."""
    session.install("-e", ".[test]")
    session.run("pytest", "-n", "auto", *session.posargs)


@nox.session
def laws(session):
    """The generated requests of tests/laws, 30 times as many, or WAVECORE_LAWS times."""
    session.install("-e", ".[test]")
    at_length = {"WAVECORE_LAWS": os.environ.get("WAVECORE_LAWS", "30")}
    session.run("pytest", "-q", "-n", "auto", "tests/laws", *session.posargs, env=at_length)


@nox.session
def lint(session):
    """Style, and the direction of imports."""
    session.install("ruff", "import-linter>=2.6")
    session.run("ruff", "check", ".")
    session.run("ruff", "format", "--check", ".")
    session.run("lint-imports")


@nox.session
def types(session):
    """The source under `mypy --strict`."""
    session.install("-e", ".", "mypy")
    session.run("mypy", "--strict")


@nox.session
def docs(session):
    """Build the manual and its reference into build/site. Any warning fails it."""
    session.install("-e", ".[docs]")
    session.run("mkdocs", "build", "--strict", "--site-dir", "build/site")


@nox.session
def coverage(session):
    """Coverage with the JIT off, so that the kernels' lines count."""
    session.install("-e", ".[test]", "pytest-cov")
    marks = "not heavy and not peers and not simulators"
    light = "tests", "-m", marks, "-n", "auto", "--cov=wavecore"
    session.run("pytest", *light, *session.posargs, env={"NUMBA_DISABLE_JIT": "1"})


@nox.session
def peers(session):
    """Compare with the real wavespectra, MHKiT, rainflow and virocon."""
    session.install("-e", ".[test,peers]")
    session.run("python", "-c", "import mhkit.wave, rainflow, virocon, wavespectra")  # none skipped
    session.run("pytest", "-q", "tests", "-m", "peers")


@nox.session
def simulators(session):
    """Run the real OpenFAST on our files and settings, and read the real Capytaine's results."""
    if shutil.which("micromamba") is None:
        session.error("micromamba is needed, to install OpenFAST from conda-forge")
    session.install("-e", ".[simulators]")
    prefix = session.cache_dir.resolve() / "openfast"
    if not (prefix / "bin" / "seastate_driver").exists():
        create = "micromamba", "create", "--yes", "--quiet", "--prefix", str(prefix)
        only_conda_forge = "--override-channels", "--channel", "conda-forge"
        session.run(*create, *only_conda_forge, "openfast=5", external=True)
    # Last on the path, so that none of conda's programs hides another.
    path = os.pathsep.join([os.environ["PATH"], str(prefix / "bin")])
    none_may_skip = {"PATH": path, "WAVECORE_NEEDS_SIMULATORS": "1"}
    session.run("pytest", "-q", "tests/simulators", *session.posargs, env=none_may_skip)


@nox.session
def compare(session):
    """Each hot path beside its peers and its floor. Arguments pick cases by name."""
    session.install("-e", ".[bench,peers]")
    session.run("python", "-m", "benchmarks.compare", *session.posargs)


@nox.session
def benchmarks(session):
    """Time everything, save the run, and fail if it is a third slower than the last saved."""
    session.install("-e", ".[bench]")
    options = [
        "--benchmark-autosave",
        "--benchmark-columns=min,median,max",
        "--benchmark-name=short",
    ]
    if any(ROOT.glob(".benchmarks/*/*.json")):
        options += ["--benchmark-compare", "--benchmark-compare-fail=min:33%"]
    session.run("pytest", "-q", "benchmarks/test_speed.py", *(session.posargs or options))


@nox.session(python=["3.11", "3.13"])
@nox.parametrize("source", ["wheel", "git"])
def install(session, source):
    """Install without extras from a wheel or this repository's URL; run the main job outside it."""
    import tempfile

    with tempfile.TemporaryDirectory() as folder, session.chdir(folder):
        if source == "wheel":
            session.install("build")
            session.run("python", "-m", "build", "--outdir", folder, str(ROOT), silent=True)
            session.install(str(next(Path(folder).glob("*.whl"))))
        else:
            session.install(f"git+{ROOT.as_uri()}")
        session.run(*MAIN_JOB.split())
        session.run("wavecore", "analyze", "sea.csv")
        typed = (
            "import importlib.resources as r; assert (r.files('wavecore') / 'py.typed').is_file()"
        )
        session.run("python", "-c", typed)
        hint = session.run(*MAIN_JOB.split(), "--plot", "a.png", success_codes=[1], silent=True)
        assert 'pip install ".[plot]"' in hint, hint


@nox.session(python="3.11")
def lowest(session):
    """The tests on the lowest versions that pyproject.toml allows."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [
        project["optional-dependencies"][name] for name in ("plot", "xarray", "excel", "dask")
    ]
    pins = [
        re.sub(">=", "==", each) for group in (project["dependencies"], *extras) for each in group
    ]
    session.install("-e", ".[test]", *pins)
    session.run("pytest", "-q", "-n", "auto", *session.posargs)
