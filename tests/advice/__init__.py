"""Tests that follow the advice in a message, and get the right value.

Each provokes the message inside `advises`, does what it says, and checks the result against a value
that is known in another way. `test_complete.py` finds the messages that no test follows.
"""

import contextlib
import re

import pytest

import wavecore as wc


def advises(words):
    """Expect a refusal with these words, which must stand in one string of the source."""
    return pytest.raises((ValueError, TypeError, ConnectionError), match=re.escape(words))


def warns_to(words):
    """The same for a warning."""
    return pytest.warns(wc.WaveWarning, match=re.escape(words))


@contextlib.contextmanager
def command_advises(words):
    """The same for a command. Put the lines that it printed to stderr in the list."""
    lines = []
    yield lines
    assert any(words in line for line in lines), lines
