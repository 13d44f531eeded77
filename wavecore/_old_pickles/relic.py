"""What is left of an object whose class is gone."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

Successors = dict[str, str | None]
"""Where each pickled class of a module is now, or None if it loads as a Relic."""
Gone = dict[str, Successors]
"""The modules that are gone."""


class Relic:
    """It has the attributes that were pickled. A named tuple's values are its `fields`."""

    fields: tuple[Any, ...]

    def __new__(cls, *fields: Any) -> Relic:
        relic = super().__new__(cls)
        relic.fields = fields
        return relic

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...
