"""The 100-year crest and the 100-year load on a pile, at second order, with tail sampling."""

import numpy as np

import wavecore as wc

DEPTH, DIAMETER, STRIP = 60, 4, 5  # in m
DRAG = 0.5 * 1025 * 1.0 * DIAMETER  # ½ ρ Cd D
INERTIA = 1025 * 2.0 * np.pi * DIAMETER**2 / 4  # ρ Cm A
LEVELS = np.arange(STRIP / 2 - DEPTH, 20, STRIP)  # the middle of each strip of the pile
SITE = {
    "hs": [2, 4, 6, 8, 10, 12],
    "tp": [8, 9.5, 11, 12.5, 13.5, 14.5],
    "hours": [6500, 2000, 250, 15, 0.05, 0.0005],
}


def morison(flow):
    """The base shear in MN, from each strip's velocity and then each strip's acceleration."""
    u, a = np.split(flow, 2)
    return STRIP * np.sum(DRAG * u * np.abs(u) + INERTIA * a, axis=0) / 1e6


def main(realizations=500):
    settings = {"duration": 1800, "dt": 0.5, "depth": DEPTH, "order": 2, "seed": 1}
    settings |= {"realizations": realizations, "amplitudes": "rayleigh", "sampling": "tail"}
    crests = wc.monte_carlo(SITE, peaks="interpolated", independent=True, **settings)

    flow = wc.responses.velocity(z=LEVELS, stretching="wheeler")
    flow += wc.responses.acceleration(z=LEVELS, stretching="wheeler")
    # Tail sampling is steered by a linear stand-in for the load: inertia and some drag, half-way
    # down the part of the pile that the waves load most.
    front = wc.responses.acceleration(z=-15) + 0.4 * wc.responses.velocity(z=-15)
    loads = wc.monte_carlo(
        SITE, response=flow, combine=morison, steer=front, independent=True, **settings
    )

    wc.plot.exceedance(crests, years=100, path="pile-load.png")
    for name, study, unit in (("crest", crests, "m"), ("base shear", loads, "MN")):
        value, low, high = np.ravel(wc.return_level(study, years=100))
        print(f"100-year {name}: {value:.1f} {unit} (95% limits {low:.1f} to {high:.1f})")


if __name__ == "__main__":
    main()
