"""Old pickles of predictors."""

from __future__ import annotations

from wavecore._old_pickles.relic import Gone

GONE: Gone = {}
