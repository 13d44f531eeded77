"""Making and saving the record that `wavecore synth` was asked for."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click
import numpy as np

import wavecore as wc
from wavecore._channels import Channels
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.cli import _channel_options, _options, _output, _sea, _simulators
from wavecore.cli._tally import Tally
from wavecore.spectra import _queries, _series

_LONGEST_WHOLE = 2**22  # samples that are made in memory, unless --method says otherwise


class Job:
    def __init__(
        self, given: dict[str, Any], output: str | None, simulator: bool, drawn: bool
    ) -> None:
        self.given, self.output, self.simulator = given, output, simulator
        self.dt = dt = checks.positive("dt", given["dt"])
        self.samples = checks.samples(10800 if given["duration"] is None else given["duration"], dt)
        self.number = checks.integer("realization", given["realization"])
        places = _channel_options.keywords(given)
        self.channels = Channels(**places)
        self.response, self.first = places.pop("response"), self.channels.responses[0]
        self.drawn = drawn
        self.tallies: list[Tally] = []
        self.settings: dict[str, Any] = {"dt": dt, "seed": checks.seed(given["seed"]), **places}
        self.settings |= {"dtype": given["dtype"], **_options.physics(given)}
        if given["ramp"] is not None:
            self.settings["ramp"] = given["ramp"]
        self.series = _sea.changing(given)
        if checks.depth(given["depth"]) < math.inf:
            self.settings["depth"] = given["depth"]
        self.sea = _sea.spectrum(given) if self.series is None else self.series[0]
        self.steering = _options.steering(given)
        self.method = self._method()

    def _method(self) -> str:
        if self.simulator and (len(self.channels) > 1 or self.first.name != "elevation"):
            raise click.UsageError("a simulator's file holds the elevation at one place")
        steered = "sampling" in self.steering
        if self.simulator and steered:
            raise click.UsageError("a simulator's file cannot take --sampling tail")
        periodic = self.simulator or steered or self.given["amplitudes"] == "fixed"
        small = self.samples * len(self.channels) <= _LONGEST_WHOLE
        in_pairs = self.given["order"] == 2 and _queries.one_direction(self.sea) is None
        whole = self.series is None and (periodic or small or in_pairs)
        method = self.given["method"] or ("synthesize" if whole else "stream")
        if method == "synthesize" and self.series is not None:
            raise click.UsageError("a changing sea needs --method stream; or choose one with --at")
        if method == "stream" and periodic:
            what = "a simulator's file" if self.simulator else "--amplitudes fixed"
            what = "--sampling tail" if steered else what
            raise click.UsageError(f"{what} needs one steady sea and --method synthesize")
        return method

    def _write(
        self, output: str, record: Array | wc.Stream, stored: dict[str, Any], **options: Any
    ) -> None:
        if source := self.given["spectrum"] or self.given["states"]:
            stored = {"source": Path(source).name, **stored}
        wc.io.write_record(
            output,
            record,
            dt=self.dt,
            names=self.channels.labels(),
            unit=[channel.response.unit for channel in self.channels],
            start=self.sea.time if hasattr(self.sea.time, "tz") else None,
            metadata=stored,
            **options,
        )

    def _count(self, block: Array) -> None:
        if not self.tallies:
            others = [Tally(self.dt) for _ in range(len(self.channels) - 1)]
            self.tallies = [Tally(self.dt, self.samples * self.drawn), *others]
        for tally, row in zip(self.tallies, block.reshape(len(self.tallies), -1), strict=True):
            tally.add(row)

    def _stream(self) -> None:
        options: dict[str, Any] = {"realization": self.number, "response": self.response}
        flow = wc.stream(self.series or self.sea, **options, **self.settings)
        if flow.samples and self.given["duration"] is None:
            self.samples = flow.samples
        with _output.progress_bar(self.samples, " samples") as bar:

            def watch(block: Array) -> None:
                self._count(block)
                bar.update(block.shape[-1])

            if self.output:
                self._write(self.output, flow, {}, duration=self.samples * self.dt, progress=watch)
            else:
                for block in flow.blocks(count=self.samples):
                    watch(block)

    def _synthesize(self) -> dict[str, Any]:
        settings: dict[str, Any] = self.settings | {"duration": self.samples * self.dt}
        settings |= self.steering
        settings |= {"realizations": [self.number]} if self.number else {}
        record = wc.synthesize(self.sea, response=self.response, **settings)
        record = record[0] if self.number else record
        self._count(record)
        stored = {"method": "synthesize", "spectrum": self.sea, "settings": settings}
        if self.output and self.simulator:
            return _simulators.write(Path(self.output), stored, self.given)
        if self.output:
            stored["response"] = [response.name for response in self.channels.responses]
            self._write(self.output, record.reshape(len(self.channels), -1), stored)
        return {}

    def _title(self) -> str:
        if self.series is None:
            return _sea.title(self.sea, self.given)
        return f"{len(self.series)} sea states from {self.series.time[0]} to {self.series.time[-1]}"

    def _target(self) -> float:
        if self.series is None:
            return self.sea.hm0
        times = np.linspace(0, self.samples * self.dt, 10**5)
        variances = [sea.moment(0) for sea in self.series]
        return 4 * math.sqrt(np.interp(times, _series.elapsed(self.series), variances).mean())

    def _by_channel(self) -> dict[str, Any]:
        """The figures of each of several channels; those above them are the first one's."""
        if len(self.channels) == 1:
            return {}
        import pandas as pd

        rows = [
            {"response": response.name, "unit": response.unit, "x": x, "y": y, **tally.figures()}
            for (x, y, response), tally in zip(self.channels, self.tallies, strict=True)
        ]
        return {"channels": pd.DataFrame(rows).rename_axis("channel")}

    def run(self) -> dict[str, Any]:
        """Make and save the record, and return its figures."""
        entries = {}
        if self.method == "stream":
            self._stream()
        else:
            entries = self._synthesize()
        figures = self.tallies[0].figures()
        return {
            "sea": self._title(),
            "method": self.method,
            "samples": self.samples,
            "dt": self.dt,
            **{name: self.settings[name] for name in ("order", "current") if name in self.settings},
            "target_hm0": self._target(),
            "achieved_hm0": figures.pop("hm0"),
            **(_sea.periods(self.sea) if self.series is None else {}),
            **figures,
            "seed": self.settings["seed"],
            "output": self.output,
            **entries,
            **self._by_channel(),
        }

    def draw(self, path: str) -> None:
        tally, name = self.tallies[0], self.first.name.split()[0].capitalize()
        title = f"{self._title()}, seed {self.settings['seed']}"
        if len(self.channels) > 1:
            title += f"; {self.channels.labels()[0]}"
        if not tally.blocks:
            from wavecore.plot import _histories

            _histories.overview(tally.spans(), name, self.first.unit, title, path)
            return
        sea = self.sea if self.series is None and self.first.name == "elevation" else None
        labels: dict[str, Any] = {"name": name, "unit": self.first.unit, "title": title}
        wc.plot.record(np.concatenate(tally.blocks), dt=self.dt, sea=sea, path=path, **labels)
