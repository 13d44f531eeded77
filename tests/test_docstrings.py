"""Every public name says what it takes and gives, and shows an example."""

import inspect
import re

import pytest

import wavecore as wc

MODULES = (wc, wc.spectra, wc.responses, wc.prediction, wc.resource, wc.io, wc.plot)


def public():
    for value in {getattr(module, name) for module in MODULES for name in module.__all__}:
        if inspect.isclass(value):
            yield from (
                getattr(value, name)
                for name in vars(value)
                if name == "__call__" or name[0] != "_"
                if inspect.isfunction(getattr(value, name))
                or inspect.ismethod(getattr(value, name))
            )
        if callable(value):
            yield value


@pytest.mark.parametrize(
    "value", sorted(public(), key=lambda v: v.__qualname__), ids=lambda v: v.__qualname__
)
def test_docstring(value):
    text, _, example = inspect.getdoc(value).partition("Examples:")
    assert ">>>" in example
    if not inspect.isclass(value):
        signature = inspect.signature(value)
        listed = re.findall(r"(?m)^    \**(\w+):", text)
        assert [name for name in signature.parameters if name not in ("self", *listed)] == []
        assert "Returns:" in text or signature.return_annotation == "None"
