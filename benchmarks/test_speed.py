"""Every case under pytest-benchmark, each beside its rivals in one group."""

import functools
import warnings

import pytest
from threadpoolctl import threadpool_limits

from benchmarks.compare import CASES
from wavecore import WaveWarning


@functools.cache
def built(name):
    with warnings.catch_warnings(action="ignore", category=WaveWarning):  # Real data has gaps.
        return CASES[name]()


def pytest_generate_tests(metafunc):
    entrants = [
        pytest.param(name, rival, id=f"{name}-{label(rival)}")
        for name in CASES
        for rival in (None, *built(name).rivals)
    ]
    metafunc.parametrize(("name", "rival"), entrants)


def label(rival):
    if rival is None:
        return "wavecore"
    return rival.name + ("" if rival.share == 1 else f" on {rival.share:.2g} of the work")


def test_speed(benchmark, name, rival):
    work, benchmark.group = built(name), name
    with threadpool_limits(1):
        result = benchmark.pedantic((rival or work).run, rounds=7, warmup_rounds=1)
    if rival is not None and rival.error:
        assert rival.error(result, work.run()) <= rival.tolerance
