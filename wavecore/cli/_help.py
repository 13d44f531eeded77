"""The headings under which `--help` lists a command's options."""

from __future__ import annotations

import click

_OWN = "Options"  # for what has no other heading
_HEADINGS = {
    "The sea": "model hs tp te tz gamma wind-speed fetch param direction spreading high",
    "The sea, from a file": "spectrum at directional states",
    "The water": "depth current",
    "Time": "start duration dt ramp window",
    "Random numbers": "seed realization realizations amplitudes sampling steer independent",
    "Steep seas": "order cutoff stretching",
    "Quantities and places": "response x y z",
    "A body's response file": "mode quantity heading mirror rho length first-column phase",
    "Design values": "peaks column years probability fatigue life cycles",
    "Sharing and resuming the work": "workers scheduler patience checkpoint",
    "Deployment": "live refit load save export",
    "Reading files": "station near time gaps columns units dayfirst timezone decimal sheet",
    "Results": "output wecsim scatter monthly sliding dtype plot json",
}
_HEADING_OF = {f"--{flag}": title for title, flags in _HEADINGS.items() for flag in flags.split()}


def write_options(context: click.Context, formatter: click.HelpFormatter) -> None:
    """List the command's options, each under its heading."""
    sections: dict[str, list[tuple[str, str]]] = {title: [] for title in (_OWN, *_HEADINGS)}
    for parameter in context.command.get_params(context):
        row = parameter.get_help_record(context)
        if isinstance(parameter, click.Option) and row is not None:
            sections[_HEADING_OF.get(parameter.opts[-1], _OWN)].append(row)
    for title, rows in sections.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows)
