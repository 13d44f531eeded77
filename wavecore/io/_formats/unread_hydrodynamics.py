"""Files of hydrodynamic programs that are not read. Each is refused by name, with a way round."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator

_AQWA = (
    "it is AQWA's output, which is not read; turn the .AH1 and .LIS files into a .h5 with "
    "WEC-Sim's BEMIO, and read that"
)
_ORCAFLEX = (
    "it is an OrcaFlex or OrcaWave file, which is not read; export the RAOs as a table of period, "
    "heading, amplitude and phase, with a header that says whether the phase is a lag or a lead"
)
_WAMIT_REPORT = (
    "it is WAMIT's .out report, which is not read; read the .3 or .4 file of the same run, or "
    "turn it into a .h5 with WEC-Sim's BEMIO"
)
_WAMIT_OTHER = (
    "it is WAMIT's {}, which is not read; the exciting forces are in the .2 or .3 file, and the "
    "motions in the .4"
)
_REASON_OF_SUFFIX = {
    **dict.fromkeys((".lis", ".ah1"), _AQWA),
    **dict.fromkeys((".yml", ".yaml", ".owr"), _ORCAFLEX),
}
# A plain table may have these suffixes too, so they only explain one that cannot be read.
_LIKELY_REASON_OF_SUFFIX = {
    ".1": _WAMIT_OTHER.format("file of added mass and damping"),
    ".hst": _WAMIT_OTHER.format("file of hydrostatics"),
    **dict.fromkeys((".7", ".8", ".9"), _WAMIT_OTHER.format("file of mean drift forces")),
    **dict.fromkeys((".12d", ".12s"), _WAMIT_OTHER.format("file of second-order forces")),
}
_BANNER_LENGTH = 4096  # characters
_WAMIT_BANNER = re.compile(r"(?im)^[\s*]*WAMIT\s+Version")


def refuse_by_suffix(suffix: str) -> None:
    if suffix in _REASON_OF_SUFFIX:
        raise ValueError(_REASON_OF_SUFFIX[suffix])


@contextlib.contextmanager
def named_if_unreadable(suffix: str, text: str) -> Iterator[None]:
    """Refuse one of WAMIT's other files by name, in place of advice to name its columns."""
    start = text[:_BANNER_LENGTH]
    if suffix == ".out" and _WAMIT_BANNER.search(start):
        raise ValueError(_WAMIT_REPORT)
    try:
        yield
    except ValueError:
        if suffix == ".out" and re.search("WAMIT(?! Numeric)", start):
            raise ValueError(_WAMIT_REPORT) from None
        if suffix in _LIKELY_REASON_OF_SUFFIX and not _has_own_header(start):
            raise ValueError(_LIKELY_REASON_OF_SUFFIX[suffix]) from None
        raise


def _has_own_header(start: str) -> bool:
    """Whether it has any word, besides the one line that WAMIT may write."""
    return any(re.search("[A-Za-z]{4}", line) for line in start.split("\n") if "WAMIT" not in line)
