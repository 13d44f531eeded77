"""What several readers say: the findings that they share, and the refusal of a needless option."""

from __future__ import annotations

from wavecore._support import checks
from wavecore._support.findings import Kind

REVERSED = Kind("rows put oldest first", harmless=True)
REPEATED_TIMES = Kind("repeated times")
SPREADSHEET_ERRORS = Kind("spreadsheet errors taken as missing")
VARIABLES_NOT_READ = Kind("variables not read ({})", additive=False)


def refuse_unused(kind: str, **options: object) -> None:
    """Refuse the options that were given, since a file of this kind has no use for them."""
    for name, value in options.items():
        if value is not None and value != {}:
            raise ValueError(f"{name} is {checks.show(value)}, but {kind} has no use for it")
