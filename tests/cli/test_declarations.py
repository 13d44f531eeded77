"""The types that the options declare are those of the values that click gives."""

import ast
import importlib
import pkgutil
import re
import sys
import types
import typing
from pathlib import Path

import click
import pytest

import wavecore._support.types
import wavecore.cli
from wavecore.cli._catalogue import SUMMARIES

PLAIN_TYPES = {"text": str, "integer": int, "float": float, "duration": float, "boolean": bool}


def option_groups():
    for found in pkgutil.walk_packages(wavecore.cli.__path__, "wavecore.cli."):
        for name, value in vars(importlib.import_module(found.name)).items():
            is_group = name.endswith("Options") and isinstance(value, type)
            if is_group and value.__module__ == found.name:
                yield value


def members(annotation):
    """The alternatives of a union, or else the one type."""
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return set(typing.get_args(annotation)) if is_union else {annotation}


def type_given_by(parameter):
    if isinstance(parameter.type, click.Choice):
        one = typing.Literal[tuple(parameter.type.choices)]
    elif isinstance(parameter.type, click.IntRange):
        one = typing.Literal[tuple(range(parameter.type.min, parameter.type.max + 1))]
    else:
        one = PLAIN_TYPES[parameter.type.name]
    if parameter.multiple or parameter.nargs == -1:
        return tuple[one, ...]
    if parameter.required:
        return one
    context = click.Command("any", params=[parameter]).make_context("any", [])
    return one | None if context.params[parameter.name] is None else one


@pytest.mark.parametrize("group", list(option_groups()), ids=lambda group: group.__name__)
def test_each_field_has_the_type_of_its_flag(group):
    names = vars(wavecore._support.types) | vars(sys.modules[group.__module__])
    for name, annotation in typing.get_type_hints(group, names).items():
        declared = group._field_defaults[name]
        given = type_given_by(declared) if isinstance(declared, click.Parameter) else declared
        assert members(annotation) == members(given), name


@pytest.mark.parametrize("name", SUMMARIES)
def test_the_list_of_commands_has_the_start_of_each_help(name):
    assert wavecore.cli._commands.commands[name].help.splitlines()[0] == SUMMARIES[name]


def test_every_flag_that_is_refused_exists():
    """A misspelt flag would never be refused."""
    commands = wavecore.cli._commands.commands.values()
    flags = {flag for each in commands for option in each.params for flag in option.opts}
    named = {
        node.value
        for path in Path(wavecore.cli.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and re.fullmatch(r"--[a-z-]+", str(node.value))
    }
    assert named - flags == {"--help", "--no-screen"}
