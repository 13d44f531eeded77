"""Old pickles of responses and streams."""

from __future__ import annotations

from wavecore._old_pickles.relic import Gone

GONE: Gone = {}
