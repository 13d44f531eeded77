"""A year of changing seas, written to a file and read back as half-hour sea states."""

import tempfile
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d

import wavecore as wc

DT, DAY = 0.5, 86_400  # in s


def main(days=365):
    # Made-up weather, every three hours: storms of a day or two, which are higher in winter.
    time = np.arange(0, days * DAY + 1, DAY / 8)
    storms = gaussian_filter1d(np.random.default_rng(1).normal(size=time.size), 5)
    hs = (2.2 + 0.8 * np.cos(2 * np.pi * time / (365 * DAY))) * np.exp(1.4 * storms)
    weather = wc.SpectrumSeries.from_table(time, hs=hs, tp=4 + 3.2 * np.sqrt(hs))

    flow = wc.stream(weather, dt=DT, seed=1, dtype="float32")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "year.npy")
        wc.io.write_record(path, flow, duration=days * DAY)
        states = wc.analyze_blocks(wc.io.record_blocks(path, 1800, dt=DT), screen=False, low=0)

    wc.plot.sea_states(states, path="changing-year.png")
    flux, highest = states["energy_flux"].mean() / 1000, states["hmax"].max()
    print(f"Mean energy flux: {flux:.1f} kW/m; highest wave: {highest:.1f} m")


if __name__ == "__main__":
    main()
