"""Linear and second-order crests beside measured ones, and beside Forristall's distributions."""

import math

import numpy as np
from page import table
from scipy import stats

import wavecore as wc

RECORDS = {
    "MARIN basin": ("arrays/marin_basin.csv", 3.6),
    "Steep flume, gauge 1": ("arrays/flume_117.csv", 1.1),
    "WAFO's sea.dat": ("records/sea.dat", math.inf),
}


def shape(eta, dt):
    """The mean of the highest tenth of the crests over σ, and the skewness."""
    crests = np.sort(wc.wave_statistics(eta - eta.mean(), dt=dt).crest)
    return crests[-(crests.size // 10) :].mean() / eta.std(), stats.skew(eta)


def measured(data):
    for name, (path, depth) in RECORDS.items():
        record = wc.io.read_record(data / path)
        eta, dt = np.atleast_2d(record.elevation)[0], record.dt
        sea = wc.Spectrum.from_record(eta, dt=dt)
        made = {"duration": eta.size * dt, "dt": dt, "depth": depth, "seed": 1}
        made |= {"realizations": 200, "amplitudes": "rayleigh"}
        linear, second = (
            np.array([shape(each, dt) for each in wc.synthesize(sea, order=order, **made)])
            for order in (1, 2)
        )
        own = shape(eta, dt)
        spread = [f"{each.mean():.2f} ± {each.std():.2f}" for each in second.T]
        yield name, own[0], linear[:, 0].mean(), spread[0], own[1], spread[1]


def forristall():
    record = {"duration": 1800, "dt": 0.25, "depth": 70}
    level = np.linspace(8, 20, 1000)
    for name, law in (("Long-crested", None), ("Short-crested", wc.spectra.cos2s(15))):
        sea = wc.spectra.jonswap(hs=12, tp=13.2).spread(law)
        study = wc.monte_carlo(
            sea, realizations=6000, seed=1, amplitudes="rayleigh", order=2, workers=2, **record
        )
        chances = [wc.crest_exceedance(sea, level, order=order, **record) for order in (2, 1)]
        for p in (0.5, 0.01):
            _, low, high = wc.quantiles(study["max_crest"], 1 - p).iloc[0]
            formulas = [f"{np.interp(-p, -each, level):.2f}" for each in chances]
            yield name, p, f"{low:.2f} to {high:.2f}", *formulas


def main(data):
    table("Highest crest in 30 min", ("Sea", "Chance", "Study", "Forristall", "Rice"), forristall())
    if data:
        heading = "Record", "Crests", "Linear", "Second order", "Skewness", "Second order"
        table("Measured crests", heading, measured(data))
