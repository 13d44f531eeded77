"""The refusal of a MATLAB file that SciPy cannot read."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator


@contextlib.contextmanager
def refused() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # SciPy raises many kinds for a damaged file.
        raise ValueError(f"it is not a whole MATLAB file of version 7 or older ({error})") from None
