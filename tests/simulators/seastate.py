"""Run OpenFAST's SeaState driver on the settings that wavecore gives.

Every other entry is what a model that was set up for another sea might hold, so a setting that we
fail to give shows as a wrong result.
"""

import math
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np

DRIVER = "seastate_driver"
DENSITY = 1025
DEEP = 20_000  # m, for the settings of deep water, which name no depth
RULE = "------"


class Probe(NamedTuple):
    """A node of SeaState's grid, where it need not interpolate."""

    x: float
    y: float
    z: float

    @classmethod
    def of_grid(cls, size):
        """A corner of a grid of that half-width and depth, on the middle one of three levels."""
        return cls(size, -size, (math.cos(math.pi / 4) - 1) * size)


class Typed(NamedTuple):
    """A value to enter letter for letter, without quotes."""

    text: str

    def __str__(self):
        return self.text


def _lines(entries):
    return [
        f'"{value}" {name}' if isinstance(value, str) else f"{value} {name}"
        for name, value in entries.items()
    ]


def _sections(size):
    """The entries of SeaState's input file, in its order."""
    return [
        {"Echo": False},
        {"WtrDens": DENSITY, "WtrDpth": DEEP, "MSL2SWL": 0},
        {"X_HalfWidth": size, "Y_HalfWidth": size, "Z_Depth": size, "NX": 2, "NY": 2, "NZ": 3},
        {
            "WaveMod": 2, "WaveStMod": 0, "WvCrntMod": 2, "WaveTMax": 600, "WaveDT": 0.2,
            "WaveHs": 6, "WaveTp": 12, "WavePkShp": "DEFAULT", "WvLowCOff": 0.5, "WvHiCOff": 1.5,
            "WaveDir": 33, "WaveDirMod": 1, "WaveDirSpread": 2, "WaveNDir": 5, "WaveDirRange": 90,
            "WaveSeed(1)": 7, "WaveSeed(2)": "RANLUX", "WaveNDAmp": True, "WvKinFile": "other",
        },
        {
            "WvDiffQTF": True, "WvSumQTF": True,
            "WvLowCOffD": 0.2, "WvHiCOffD": 0.5, "WvLowCOffS": 1.5, "WvHiCOffS": 2,
        },
        {"ConstWaveMod": 0, "CrestHmax": 9, "CrestTime": 60, "CrestXi": 0, "CrestYi": 0},
        {
            "CurrMod": 1, "CurrSSV0": 0.4, "CurrSSDir": "DEFAULT", "CurrNSRef": 20,
            "CurrNSV0": 0.3, "CurrNSDir": 10, "CurrDIV": 0.2, "CurrDIDir": 70,
        },
        {"MCFD": 0},
        # The driver of OpenFAST 5.0 crashes with OutSwtch 1.
        {"SeaStSum": False, "OutSwtch": 3, "OutFmt": "ES16.8E2", "OutSFmt": "A16"},
    ]  # fmt: skip


_CHANNELS = {
    "origin": "Wave1Elev",
    "elevation": "Wave2Elev",
    "u": "FVel1xi",
    "v": "FVel1yi",
    "w": "FVel1zi",
}


def _input_file(settings, size):
    sections = _sections(size)
    unknown = set(settings).difference(*sections, {"Gravity"})
    assert not unknown, f"SeaState has no {unknown}"
    lines = [RULE, "A sea from wavecore"]
    for index, section in enumerate(sections):
        if index:
            lines.append(RULE)
        lines += _lines({name: settings.get(name, other) for name, other in section.items()})
    x, y, z = Probe.of_grid(size)
    lines += ["2 NWaveElev", f"0, {x} WaveElevxi", f"0, {y} WaveElevyi"]
    lines += _lines({"NWaveKin": 1, "WaveKinxi": x, "WaveKinyi": y, "WaveKinzi": z})
    lines += [RULE, *(f'"{channel}"' for channel in _CHANNELS.values()), "END"]
    return lines


def _driver_file(settings, samples, dt):
    water = {
        "Gravity": settings["Gravity"],
        "WtrDens": DENSITY,
        "WtrDpth": settings.get("WtrDpth", DEEP),
        "MSL2SWL": 0,
    }
    run = {
        "SeaStateInputFile": "seastate.dat",
        "OutRootName": "result",
        "WrWvKinMod": 0,
        "NSteps": samples,
        "TimeInterval": dt,
    }
    head = [RULE, "A sea from wavecore", "False Echo"]
    return [*head, RULE, *_lines(water), RULE, *_lines(run), RULE, "False WaveElevVis"]


def run(settings, samples, dt, size=10.0):
    """The elevation at the origin, and the elevation and velocity at the probe, by name.

    The file of waves must be in the working folder.
    """
    Path("seastate.dat").write_text("\n".join(_input_file(settings, size)) + "\n")
    Path("driver.inp").write_text("\n".join(_driver_file(settings, samples, dt)) + "\n")
    output = Path("result.out")
    output.unlink(missing_ok=True)
    done = subprocess.run(
        [DRIVER, "driver.inp"], capture_output=True, text=True, errors="replace", timeout=240
    )
    if done.returncode:
        raise RuntimeError(" ".join((done.stdout + done.stderr).split()))
    rows = output.read_text().splitlines()
    header = next(i for i, row in enumerate(rows) if row.split()[:1] == ["Time"])
    columns = dict(zip(rows[header].split(), np.loadtxt(rows[header + 2 :]).T, strict=True))
    return {name: columns[channel] for name, channel in _CHANNELS.items()}
