"""A law as a value, which counts its refusals and can be tried on a planted fault."""

import collections
import contextlib
import warnings

from hypothesis import Phase, given, seed, settings
from hypothesis import strategies as st

import wavecore as wc
from tests.laws import examples, refused

_KEPT = "kept"
_MOST_REFUSED = 0.4  # of the examples; beyond this a law would say little


class Refusal(Exception):
    """The request was refused with a reason, so the law asks nothing of it."""


@contextlib.contextmanager
def unless_refused():
    """Around a law's first call only: whatever follows from an accepted request must work."""
    try:
        yield
    except Exception as error:
        if refused(error):
            raise Refusal(str(error)) from error
        raise


class Law:
    def __init__(self, function, quick, strategies):
        self.function = function
        self.name = function.__name__
        self.quick = quick
        self.strategies = strategies

    def check(self):
        outcomes = self._try(settings(examples(self.quick), phases=[Phase.generate, Phase.shrink]))
        refusals = outcomes.total() - outcomes[_KEPT]
        print(f"{refusals} of {outcomes.total()} were refused")
        assert refusals <= max(_MOST_REFUSED * outcomes.total(), 3), outcomes.most_common(5)

    def hunt(self):
        """Stop at the first request that breaks the law, without looking for a simpler one."""
        self._try(settings(max_examples=5 * self.quick, phases=[Phase.generate]))

    def _try(self, how):
        """How often the law was kept, and how often each refusal was met."""
        outcomes = collections.Counter()

        @settings(how, report_multiple_bugs=False)
        @seed(self.name)  # Each law would otherwise be given the same requests.
        @given(st.tuples(*self.strategies))
        def keeps_the_law(drawn):
            with warnings.catch_warnings(action="ignore", category=wc.WaveWarning):
                try:
                    self.function(*drawn)
                    outcomes[_KEPT] += 1
                except Refusal as refusal:
                    outcomes[str(refusal)] += 1

        keeps_the_law()
        return outcomes


def law(quick, *strategies):
    """Make a `Law` of a function, to be tried on `quick` draws from the strategies."""
    return lambda function: Law(function, quick, strategies)
