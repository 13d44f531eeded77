"""wavecore synth"""

from __future__ import annotations

import click

from wavecore.cli import _printing, _saving
from wavecore.cli._command import command, refuse
from wavecore.cli._synth_options import RECORD_SUFFIXES, SIMULATOR_SUFFIXES, SynthOptions


@command("synth", SynthOptions)
def synth(options: SynthOptions) -> None:
    """Make a sea surface from a spectrum, or from a series of them.

    \b
    Example:
      wavecore synth --hs 4 --tp 10 --duration 3h --dt 0.1 --seed 1 -o sea.csv --plot sea.png
    """
    _check_output(options)
    plot = options.results.plot
    inputs = [options.sea.file, options.states, *options.synthesis.responses.files()]
    _saving.begin(inputs=inputs, output=options.output, plot=plot)
    from wavecore.cli import _synth_record
    from wavecore.cli._synth_request import Request

    request = Request.of(options)
    record = _synth_record.make_and_save(request)
    results = _synth_record.results(request, record)
    if plot:
        with _saving.drawing():
            _synth_record.draw(request, record, plot)
    _printing.show(results, options.results.as_json, request.first_response.unit)


def _check_output(options: SynthOptions) -> None:
    known = options.for_simulator or options.suffix.lower() in RECORD_SUFFIXES
    if options.output and not known:
        suffixes = ", ".join(RECORD_SUFFIXES + SIMULATOR_SUFFIXES)
        raise click.UsageError(f"--output must end in {suffixes}; got {options.output}")
    if options.suffix != ".mat":
        refuse("is for a .mat file", "--wecsim")
