"""Run each hot path beside its rivals and print a table: python -m benchmarks.compare [NAME ...]

Entrants take turns, warm and on one thread, and a ratio is the median over the rounds, so that a
busy machine slows them alike. The exit status is 1 if any answers disagree; a missed target is
only marked.
"""

import os
import platform
import sys
import time
import tracemalloc
from importlib.metadata import version
from pathlib import Path

import llvmlite.binding
import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import (  # noqa: F401 (each registers its cases)
    design_values,
    long_records,
    prediction,
    real_seas,
    resource,
    second_order,
    startup,
    synthesis,
)
from benchmarks.case import CASES, installed

SECONDS = float(os.environ.get("COMPARE_SECONDS", 4))


def turn(run):
    """The mean time of a call over at least 30 ms, after one call to warm the caches."""
    run()
    calls, began = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - began) < 0.03:
        run()
        calls += 1
    return elapsed / calls


def timed(runs):
    """Each entrant's time in each round, as (entrants, rounds)."""
    rounds, stop = [], time.perf_counter() + SECONDS
    while len(rounds) < 11 or time.perf_counter() < stop:
        rounds.append([turn(run) for run in runs])
    return np.transpose(rounds)


def with_peak(run):
    """The result, and the most memory that Python and NumPy held for it, in MB."""
    run()
    tracemalloc.start()
    result = run()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return result, peak


def duration(seconds):
    scale, unit = next((s, u) for s, u in ((1e-3, "ms"), (1e-6, "µs"), (0, "ns")) if seconds >= s)
    return f"{float(f'{seconds / (scale or 1e-9):.3g}'):g} {unit}"


def verdict(rival, ratio):
    """The ratio the way its target is stated, and the target."""
    if rival.faster:
        return f"{ratio:.3g}× faster", f"{rival.faster:g}" + " MISSED" * (ratio < rival.faster)
    if rival.within:
        missed = " MISSED" * (1 / ratio > rival.within)
        return f"{1 / ratio:.3g}× the time", f"{rival.within:g}{missed}"
    return f"{ratio:.3g}× faster" if ratio > 1 else f"{1 / ratio:.3g}× the time", ""


def compare(name):
    work, agree = CASES[name](), True
    ours, peak = with_peak(work.run)
    results = [with_peak(rival.run) for rival in work.rivals]
    own, *others = timed([work.run, *(rival.run for rival in work.rivals)])
    title = name.replace("_", " ")
    each = duration(np.median(own) / work.count)
    print(f"| **{title}** | {each} a {work.unit} | | | | {peak:.1f} |")
    for rival, (result, peak), seconds in zip(work.rivals, results, others, strict=True):
        error = ""
        if rival.error:
            size = rival.error(result, work.run() if ours is None else ours)
            agree &= bool(size <= rival.tolerance)
            error = f"{size:.0e}" + ("" if size <= rival.tolerance else " DISAGREES")
        seconds /= rival.share
        ratio, target = verdict(rival, float(np.median(seconds / own)))
        memory = f"{peak:.1f}" if rival.share == 1 else ""
        each = duration(np.median(seconds) / work.count)
        print(f"| {rival.name} | {each} | {ratio} | {target} | {error} | {memory} |", flush=True)
    return agree


def machine():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    model = next(
        (line.split(": ")[1] for line in lines if "model name" in line), platform.machine()
    )
    code = os.environ.get("NUMBA_CPU_NAME") or llvmlite.binding.get_host_cpu_name()
    names = ("numpy", "scipy", "numba", "pyfftw", "finufft", "mhkit", "wavespectra")
    packages = ", ".join(f"{name} {version(name)}" for name in names if installed(name))
    return f"{model}, {os.cpu_count()} cores, code for {code}; {packages}"


def main(wanted):
    names = [name for name in CASES if not wanted or any(part in name for part in wanted)]
    print(f"{machine()}\n")
    print("| Work and rivals | Time | wavecore is, or takes | Target | Difference | Peak MB |")
    print("|---|---|---|---|---|---|")
    with threadpool_limits(1):
        agreed = [compare(name) for name in names]
        if "predictor_update" in names:
            print()
            for label, ns in zip(("update", "bare product"), prediction.latencies(), strict=True):
                median, p99, worst = map(duration, np.quantile(ns, [0.5, 0.99, 1]) / 1e9)
                print(f"{label}, 10^6 steps: median {median}, p99 {p99}, worst {worst}")
        if "steep_update" in names:
            ns = prediction.steep_latencies()
            median, p99 = map(duration, np.quantile(ns, [0.5, 0.99]) / 1e9)
            print(f"\nupdate at order 3: median {median}, p99 {p99} (target: under twice)")
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
