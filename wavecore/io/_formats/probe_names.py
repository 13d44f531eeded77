"""Whether the names of probes that measure lengths say that they are of the sea's surface."""

from __future__ import annotations

import re
from collections.abc import Sequence

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")  # so PtfmSurge and WG1_eta have two each

_SURFACE = {"elevation", "elev", "eta", "zeta", "surface", "probe", "gauge", "wg"}
_BODY = {
    "surge", "sway", "heave", "motion", "displacement", "stroke", "drift", "response", "rao",
    "mode", "relative", "gap",
}  # fmt: skip
# A body's, unless they only say where the surface is measured, as in "elevation at position 1".
_PLACE = {"position", "offset"}


def are_of_surface(names: Sequence[str]) -> bool | None:
    """True if all say so, False if any says otherwise, and else None."""
    verdicts = {_is_of_surface(name) for name in names}
    if False in verdicts:
        return False
    return None if None in verdicts else True


def _is_of_surface(name: str) -> bool | None:
    words = [word.lower() for word in _WORD.findall(name)]
    if _BODY.intersection(words):
        return False
    for word in words:
        if word in _SURFACE:
            return True
        if word in _PLACE:
            return False
    return True if "wave" in words else None
