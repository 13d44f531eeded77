"""Commands whose options are typed values.

A command's options are a NamedTuple. Each field is declared with the flag that fills it, or as a
group, which is another such NamedTuple:

    class Options(NamedTuple):
        sea: SeaOptions = group(SeaOptions)
        workers: int = option("--workers", type=int, default=1, help="Threads [1].")

    @command("study", Options)
    def study(options: Options) -> None: ...

The order of the fields is the order of the flags under each heading of `--help`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar, cast

import click
from click.core import ParameterSource

from wavecore.cli import _help, _output

Options = TypeVar("Options", bound="NamedTuple")
"""The default of each field is its declaration: a parameter of click's, or a group's class."""


def option(*flags: str, **settings: Any) -> Any:
    """Declare a field that a flag fills. The settings are those of `click.Option`."""
    return click.Option(flags, **settings)


def argument(name: str, **settings: Any) -> Any:
    """Declare a field that a positional argument fills."""
    return click.Argument([name], **settings)


def group(options: type[Options]) -> Options:
    """Declare a field that holds a group of options."""
    return cast(Options, options)


def _parameters(options: type[NamedTuple]) -> Iterator[click.Parameter]:
    for declared in options._field_defaults.values():
        if isinstance(declared, click.Parameter):
            yield declared
        else:
            yield from _parameters(declared)


def _filled(options: type[Options], parsed: Mapping[Any, object]) -> Options:
    """The options with the values that click has parsed."""
    fields = []
    for declared in options._field_defaults.values():
        if isinstance(declared, click.Parameter):
            fields.append(parsed[declared.name])
        else:
            fields.append(_filled(declared, parsed))
    return options._make(fields)


def _takes_one_value(parameter: click.Parameter) -> bool:
    return isinstance(parameter, click.Option) and not (parameter.multiple or parameter.is_flag)


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """As click does, but with a warning of the values that a repeated option loses."""
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for parameter, count in Counter(given).items():
            if count > 1 and _takes_one_value(parameter):
                _output.hold(f"{parameter.opts[-1]} is given {count} times, and the last is used")
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        _help.write_options(ctx, formatter)


def command(
    name: str, options: type[Options]
) -> Callable[[Callable[[Options], int | None]], click.Command]:
    """Make a command of a function that takes these options, and may return an exit status."""

    def decorate(run: Callable[[Options], int | None]) -> click.Command:
        return _Command(
            name,
            params=list(_parameters(options)),
            callback=lambda **parsed: run(_filled(options, parsed)),
            help=run.__doc__,
        )

    return decorate


def _given() -> Iterator[click.Parameter]:
    """The parameters that are on the command line, even if they have their default values."""
    context = click.get_current_context()
    for parameter in context.command.params:
        if context.get_parameter_source(parameter.name or "") is ParameterSource.COMMANDLINE:
            yield parameter


def _refusal(parameter: click.Parameter, reason: str) -> click.UsageError:
    spellings = [parameter.opts[-1], *parameter.secondary_opts]
    return click.UsageError(f"{'/'.join(spellings)} {reason}")


def refuse(reason: str, *flags: str) -> None:
    """Refuse any of these flags that the user gave, as it would have no effect."""
    for parameter in _given():
        if parameter.opts[-1] in flags:
            raise _refusal(parameter, reason)


def refuse_all_but(reason: str, *flags: str) -> None:
    """Refuse anything that the user gave besides these flags."""
    for parameter in _given():
        if parameter.opts[-1] not in flags:
            raise _refusal(parameter, reason)
