"""Generated requests, each of which is either refused with a reason or keeps some laws.

The suite draws a few of each. `nox -s laws` sets WAVECORE_LAWS, which multiplies their number.
"""

import dis
import os
from pathlib import Path

from hypothesis import settings

import wavecore as wc


def examples(quick):
    """Hypothesis settings for this many examples, times WAVECORE_LAWS if that is set.

    The draws are seeded by the test, so the same command meets the same failure again.
    """
    multiplier = float(os.environ.get("WAVECORE_LAWS") or 1)
    if os.environ.get("NUMBA_DISABLE_JIT") == "1":
        quick = min(quick, 3)
    return settings(max_examples=max(1, round(quick * multiplier)), derandomize=True)


def refused(error):
    """Whether a `raise` statement in wavecore made the error, and not a slip in the code."""
    return isinstance(error, ValueError | TypeError) and bool(str(error)) and is_deliberate(error)


def is_deliberate(error):
    """Whether an error of any type comes from a `raise` statement in wavecore."""
    innermost = error.__traceback__
    while innermost.tb_next:
        innermost = innermost.tb_next
    code = innermost.tb_frame.f_code
    is_ours = Path(code.co_filename).is_relative_to(Path(wc.__file__).parent)
    is_raise = dis.opname[code.co_code[innermost.tb_lasti]] == "RAISE_VARARGS"
    # A reader passes an error on with its file's name in front, which makes it no more deliberate.
    earlier = error.__context__
    if earlier is not None and str(earlier) in str(error):
        return is_deliberate(earlier)
    return is_ours and is_raise
