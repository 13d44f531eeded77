import os
import signal
import subprocess
import sys

import pytest

from wavecore._support import machine

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.mark.parametrize(
    ("membership", "limits"),
    [
        (
            "0::/slurm/job/step",
            {"slurm/job/memory.max": "5000", "slurm/job/step/memory.max": "max"},
        ),
        ("4:cpu:/\n3:memory:/a/b", {"memory/a/memory.limit_in_bytes": "5000"}),
        ("0::/seen/from/the/host", {"memory.max": "5000"}),
    ],
)
def test_control_groups(tmp_path, membership, limits):
    for name, text in (limits | {"cgroup": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert machine.control_group_limit(tmp_path / "cgroup", tmp_path) == 5000


@posix
def test_the_guard_knows_ulimit(python):
    code = "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))\n"
    code += "from wavecore._support.machine import memory_limit; print(memory_limit())"
    assert float(python(code)) == 2**31


@posix
@pytest.mark.parametrize("name", ["SIGHUP", "SIGTERM"])
def test_a_signal_leaves_no_part_file(tmp_path, name):
    code = f"""
import signal
from wavecore._support import files
signal.signal(signal.{name}, signal.SIG_DFL)
with files.replacing("a.csv") as scratch:
    scratch.write_text("half")
    signal.raise_signal(signal.{name})
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path)
    assert done.returncode == -getattr(signal, name) and not os.listdir(tmp_path)


@posix
@pytest.mark.heavy
def test_a_damaged_or_full_kernel_cache_only_costs_time(python, tmp_path):
    code, cache = (
        "import wavecore as wc; print(round(wc.wavenumber(0.1, 10), 9))",
        tmp_path / "cache",
    )
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))\n"
    assert python(full + code, NUMBA_CACHE_DIR=str(cache)) == "0.068032372\n"
    python(code, NUMBA_CACHE_DIR=str(cache))
    for suffix, size in (("nbc", 4096), ("nbi", 0)):
        (path,) = cache.rglob(f"*.wavenumber*.{suffix}")
        os.truncate(path, size)
        assert python(code, NUMBA_CACHE_DIR=str(cache)) == "0.068032372\n"
        assert path.stat().st_size > size
