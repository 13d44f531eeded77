"""Redraw the manual's figures and print its tables: python docs/reproduce [FOLDER]

The parts on real measurements need WAVECORE_DATA.
"""

import os
import sys
import warnings
from pathlib import Path

import blackledge
import crests
import forecasts
import halliday
import rasool

import wavecore as wc

folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "figures"
data = Path(os.environ["WAVECORE_DATA"]) if os.environ.get("WAVECORE_DATA") else None
warnings.simplefilter("ignore", wc.WaveWarning)
rasool.main(folder)
halliday.main(folder)
crests.main(data)
forecasts.main(data)
blackledge.main(folder, data)
