"""What a reader says of the things that it removed, repaired or left unread."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from wavecore._support import checks

# These lose no measurement, so they are in the report but give no warning by themselves.
REVERSED = "rows put oldest first"
LABELS = "label columns not read"
ZERO_HEIGHTS = "wave heights of 0, kept"
_MOST_NAMED = 12


def naming(what: str, names: Sequence[str]) -> dict[str, int]:
    """An entry that counts some columns or variables, and names them."""
    shown = ", ".join(name[:40] for name in names[:_MOST_NAMED])
    return {f"{what} ({shown}{', ...' * (len(names) > _MOST_NAMED)})": len(names)} if names else {}


def announce(source: object, report: Mapping[str, int]) -> dict[str, int]:
    """The finished report, which is also given as a warning."""
    return checks.reported(source, report, harmless=(REVERSED, LABELS, ZERO_HEIGHTS))


def refuse_unused(kind: str, **options: object) -> None:
    """Refuse the options that were given, since a file of this kind has no use for them."""
    for name, value in options.items():
        if value is not None and value != {}:
            raise ValueError(f"{name} is {checks.show(value)}, but {kind} has no use for it")
