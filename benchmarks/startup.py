"""Start-up, in fresh processes."""

import subprocess
import sys

from benchmarks.case import Case, Rival, case


def python(code):
    return lambda: subprocess.run([sys.executable, "-c", code], check=True)


@case
def import_and_load_the_engine():
    """`import wavecore` alone loads nothing, so this also loads what the main jobs need."""
    ours = "import wavecore as wc; wc.synthesize, wc.Predictor, wc.levy_index, wc._fft.library()"
    theirs = python("import numpy, scipy, numba, pyfftw")
    return Case(python(ours), 1, "start", [Rival("its dependencies", theirs, within=1.2)])
