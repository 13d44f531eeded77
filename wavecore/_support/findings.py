"""What a reader or an analysis left out, repaired or noticed.

Findings are kept as data, so that code can add them up and ask about them. They become words only
at the edge: in a result's `report` dictionary, and in one warning.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, SupportsInt

from wavecore._support import checks

_MOST_NAMED = 12  # columns or variables in one sentence
_LONGEST_NAME = 40  # characters


@dataclass(frozen=True)
class Kind:
    """A kind of finding. Each is a constant, in the module that finds it."""

    phrase: str
    """How a report words it. `{}` stands for the finding's detail, `{subject}` for its subject."""
    harmless: bool = False
    """Whether it loses no measurement, so that it is reported but gives no warning by itself."""
    additive: bool = True
    """Whether the counts in the pieces of a file add up. Rows do, and columns do not."""


class Finding(NamedTuple):
    kind: Kind
    number: int
    """How many rows, values or columns it concerns."""
    detail: str = ""
    subject: str = ""
    """A second detail, for the few phrases that need two."""

    @property
    def words(self) -> str:
        return self.kind.phrase.format(self.detail, subject=self.subject)


class Findings:
    """A tally of findings, in the order in which they were first added."""

    def __init__(self, findings: Iterable[Finding] = ()) -> None:
        self._counts: dict[tuple[Kind, str, str], int] = {}
        self.extend(findings)

    @classmethod
    def of_files(cls, each_file: Iterable[Findings]) -> Findings:
        """The sum for several files. Each has columns of its own, so every kind adds up."""
        total = cls()
        for findings in each_file:
            for key, count in findings._counts.items():  # noqa: SLF001
                if count:
                    total._counts[key] = total._counts.get(key, 0) + count
        return total

    def add(
        self, kind: Kind, count: SupportsInt = 1, detail: str = "", *, subject: str = ""
    ) -> None:
        """Count a finding. A count of 0 is allowed, and is never reported."""
        key = kind, detail, subject
        so_far = self._counts.get(key, 0)
        self._counts[key] = so_far + int(count) if kind.additive else int(count)

    def add_names(self, kind: Kind, names: Sequence[str], *, subject: str = "") -> None:
        """Count some columns or variables, with their names as the detail."""
        shown = [name[:_LONGEST_NAME] for name in names[:_MOST_NAMED]]
        if len(names) > _MOST_NAMED:
            shown.append("...")
        self.add(kind, len(names), ", ".join(shown), subject=subject)

    def extend(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            self.add(finding.kind, finding.number, finding.detail, subject=finding.subject)

    def without(self, kind: Kind) -> Findings:
        return Findings(finding for finding in self if finding.kind != kind)

    def count(self, kind: Kind) -> int:
        return sum(finding.number for finding in self if finding.kind == kind)

    def __iter__(self) -> Iterator[Finding]:
        counts = list(self._counts.items())
        return (Finding(kind, count, *details) for (kind, *details), count in counts if count)

    def __bool__(self) -> bool:
        return any(self._counts.values())

    def report(self) -> dict[str, int]:
        """The `report` dictionary of a public result."""
        return {finding.words: finding.number for finding in self}

    def sentence(self) -> str:
        return ", ".join(f"{finding.words}: {finding.number}" for finding in self)

    def announce(self, source: object) -> dict[str, int]:
        """The report, which is also given as a warning unless all of it is harmless."""
        if not all(finding.kind.harmless for finding in self):
            checks.warn(f"{source}: {self.sentence()}")
        return self.report()
