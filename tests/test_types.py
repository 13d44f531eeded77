"""The annotations of the public names help a user's type checker."""

import ast
import functools
import inspect
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import wavecore as wc

PROGRAM = Path(__file__).with_name("typed_program.py")


def functions_of(name, value):
    """Each public function, method and property getter, with its full name."""
    if inspect.ismodule(value):
        for member in value.__all__:
            yield from functions_of(f"{name}.{member}", getattr(value, member))
    elif inspect.isclass(value):
        for owner in value.__mro__:
            for member, found in vars(owner).items():
                is_public = not member.startswith("_") or member.endswith("__")
                if is_public and not inspect.isclass(found) and is_written_by_us(found):
                    yield f"{name}.{member}", function_behind(found)
    else:
        yield name, function_behind(value)


def function_behind(member):
    if isinstance(member, property):
        return member.fget
    if isinstance(member, functools.cached_property):
        return member.func
    return inspect.unwrap(member)


def is_written_by_us(member):
    """False for what dataclasses and named tuples generate, and for what is not a function."""
    code = getattr(function_behind(member), "__code__", None)
    return code is not None and Path(code.co_filename).is_relative_to(Path(wc.__file__).parent)


def may_be_any(annotation, names):
    """Whether an annotation's syntax tree is Any, an alias of it, or a union that holds it."""
    if isinstance(annotation, ast.BinOp):
        return may_be_any(annotation.left, names) or may_be_any(annotation.right, names)
    text = ast.unparse(annotation)
    return text.rpartition(".")[2] == "Any" or names.get(text) is typing.Any


def returns_any(function):
    """A type checker sees only the overloads of a function that has them."""
    for signature in typing.get_overloads(function) or [function]:
        annotation = inspect.unwrap(signature).__annotations__.get("return", typing.Any)
        if annotation is typing.Any:
            return True
        if isinstance(annotation, str):
            tree = ast.parse(annotation, mode="eval").body
            if may_be_any(tree, function.__globals__):
                return True
    return False


def test_nothing_public_returns_any():
    functions = dict(functions_of("wavecore", wc))
    some = {"wavecore.io.read_buoy", "wavecore.Spectrum.hm0", "wavecore.Predictor.fit"}
    assert some <= set(functions)
    # Pickle alone calls these.
    used = {name: each for name, each in functions.items() if "state__" not in name}
    assert [name for name, function in used.items() if returns_any(function)] == []


@pytest.mark.heavy
def test_mypy_follows_a_users_program_and_catches_its_slips(tmp_path):
    pytest.importorskip("mypy")
    flags = ["--strict", "--warn-unused-ignores", "--follow-imports=silent"]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *flags, f"--cache-dir={tmp_path}", PROGRAM],
        cwd=PROGRAM.parents[1],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
