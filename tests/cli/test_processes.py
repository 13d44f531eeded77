"""What only a real process shows: signals, pipes, memory, start-up and caches."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import wavecore as wc

pytestmark = [pytest.mark.heavy, pytest.mark.skipif(os.name != "posix", reason="POSIX signals")]
SEA = "--hs 4 --tp 10 --seed 1"


def start(words, folder, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-m", "wavecore", *words.split()]
    return subprocess.Popen(command, cwd=folder, text=True, **pipes | options)


def finish(words, folder, **options):
    process = start(words, folder, **options)
    _, err = process.communicate(timeout=200)
    assert process.returncode == 0, err
    return err


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)


def test_a_killed_study_resumes_to_the_same_table(tmp_path):
    study, saved = f"montecarlo {SEA} -n 3000", tmp_path / "c.jsonl"
    for size, sent in ((10_000, signal.SIGINT), (60_000, signal.SIGKILL)):
        process = start(f"{study} --checkpoint c.jsonl -o resumed.csv", tmp_path)
        wait_for(lambda size=size: saved.exists() and saved.stat().st_size > size, process)
        process.send_signal(sent)
        assert "Traceback" not in process.communicate()[1] and process.returncode != 0
    assert os.listdir(tmp_path) == ["c.jsonl"]
    finish(f"{study} --checkpoint c.jsonl -o resumed.csv", tmp_path)
    finish(f"{study} -o whole.csv --workers 2", tmp_path)
    assert (tmp_path / "resumed.csv").read_text() == (tmp_path / "whole.csv").read_text()


def test_a_study_through_a_scheduler(cli):
    distributed = pytest.importorskip("distributed")
    study = f"montecarlo {SEA} -n 40 --duration 10min"
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert cli.json(study, "--scheduler", cluster.scheduler_address) == cli.json(study)


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_record_leaves_the_earlier_file(tmp_path, sent):
    (tmp_path / "sea.csv").write_text("earlier")
    process = start(f"synth {SEA} --duration 30d -o sea.csv", tmp_path)
    wait_for(lambda: any(p.stat().st_size > 10**6 for p in tmp_path.iterdir()), process)
    process.send_signal(sent)
    assert process.communicate()[1].endswith("interrupted\n") and process.returncode == 130
    assert [p.read_text() for p in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("name", ["sea.csv", "sea.nc", "sea.mat"])
def test_a_write_that_the_system_refuses(tmp_path, name):
    import resource

    finish(f"synth {SEA} -o {name}", tmp_path)
    before = (tmp_path / name).read_bytes()
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))  # noqa: E731
    process = start(f"synth {SEA} --gamma 2 -o {name}", tmp_path, preexec_fn=limit)
    err = process.communicate()[1]
    assert process.returncode == 1 and err.count("\n") == 1 and name in err
    assert [p.read_bytes() for p in tmp_path.iterdir()] == [before]


def test_live_forecasts_are_flushed_and_a_closed_pipe_is_quiet(tmp_path):
    process = start("predict --live --hs 4 --tp 10 --dt 0.5 --target 50,0 --horizon 2", tmp_path)
    for _ in range(3):
        print(0.5, file=process.stdin, flush=True)
        assert process.stdout.readline().count(",") == 4
    process.stdout.close()
    print(0.5, file=process.stdin, flush=True)
    process.wait(60)
    assert all("compiling" in line for line in process.stderr)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_memory_does_not_grow_with_the_record(python):
    code = (
        "from wavecore.cli import main\n"
        f"assert not main('synth {SEA} -o sea.npy --dtype float32 --duration {{}}'.split())\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    _, short, long = (int(python(code.format(days)).split()[-1]) for days in ("6d", "6d", "60d"))
    assert long < min(1.05 * short, 400_000)


def test_what_importing_and_help_load(python):
    report = "import sys; print(*(name for name in sys.modules if '.' not in name))"
    engine = python(f"import wavecore as wc; wc.synthesize, wc.Predictor, wc.monte_carlo; {report}")
    assert not {"pandas", "matplotlib", "xarray", "click"} & set(engine.split())
    usage = python(f"from wavecore.cli import main; main(['synth', '--help']); {report}")
    assert not {"numba", "numpy"} & set(usage.splitlines()[-1].split())
    every_command = "from wavecore.cli import _commands; list(_commands.commands.values())"
    assert not {"numba", "numpy"} & set(python(f"{every_command}; {report}").split())


def test_the_cache_is_used_and_renewed_and_not_needed(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(Path(wc.__file__).parent, tmp_path / "wavecore", ignore=ignored)
    env = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    words = "spectrum --hs 4 --tp 10"
    assert "compiling" in finish(words, tmp_path, env=env)
    assert finish(words, tmp_path, env=env) == ""
    with open(package / "_kernels/elementary.py", "a") as callee:
        callee.write("# changed\n")
    assert "compiling" in finish(words, tmp_path, env=env)
    # A file where each cache folder would be makes them unwritable, even for the superuser.
    shutil.rmtree(blocked := package / "_kernels/__pycache__")
    blocked.touch()
    env |= {"HOME": str(blocked), "XDG_CACHE_HOME": str(blocked)}
    for _ in range(2):
        assert "compiling" in finish(words, tmp_path, env=env)


def test_tuning_saves_wisdom_that_changes_no_result(tmp_path, python):
    wisdom = {"WAVECORE_WISDOM": str(tmp_path / "wisdom.json")}
    code = (
        "import wavecore as wc, pyfftw\n"
        "sea = wc.spectra.jonswap(hs=4, tp=10)\n"
        "print(wc.synthesize(sea, duration=500, dt=0.5, seed=1).max())"
    )
    before = float(python(code, **wisdom))
    finish("tune --duration 500 --dt 0.5", tmp_path, env=os.environ | wisdom)
    measured = (
        "\nfrom wavecore import _fft\n"
        "_fft.Inverse(1000, float, 1, 'FFTW_WISDOM_ONLY')"  # It raises without measured wisdom.
    )
    assert float(python(code + measured, **wisdom)) == pytest.approx(before, abs=1e-13)
