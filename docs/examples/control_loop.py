"""A control loop that forecasts the wave force on a buoy from a gauge 150 m up-wave."""

import numpy as np
from matplotlib.figure import Figure

import wavecore as wc

DT, HORIZON, DEPTH, DISTANCE = 0.25, 8, 40, 150  # in s, s, m and m
LEARNING = 7200  # the samples to fit on: half an hour


def main(steps=4800):
    # The dynamic pressure on the flat bottom of a buoy 10 m across, at a draught of 3 m.
    force = wc.responses.pressure(z=-3) * (np.pi * 5**2 / 1000)
    force = wc.responses.transfer(force, name="heave force", unit="kN")

    # A synthetic sea stands in for the real one, and the gauge has 2 cm of noise.
    sea, ahead = wc.spectra.jonswap(hs=3, tp=9), round(HORIZON / DT)
    flow = wc.stream(sea, dt=DT, depth=DEPTH, x=[0, DISTANCE], response=[None, force], seed=1)
    elevations, forces = flow.read(0, LEARNING + steps + ahead)
    gauge = elevations[0] + np.random.default_rng(1).normal(0, 0.02, elevations.shape[-1])

    place = {"sensors": [(0, 0)], "target": (DISTANCE, 0), "depth": DEPTH}
    predictor = wc.Predictor.fit(gauge[:LEARNING], dt=DT, horizon=HORIZON, response=force, **place)
    predictor.reset(gauge[:LEARNING])
    forecast, furthest = np.empty(predictor.lead.size), np.empty(steps)
    for step, sample in enumerate(gauge[LEARNING : LEARNING + steps]):
        predictor.update(sample, out=forecast)  # A controller would act on `forecast` here.
        furthest[step] = forecast[-1]

    truth, time = forces[1, LEARNING + ahead :], DT * np.arange(steps)
    figure, shown = Figure((8, 3.5), layout="constrained"), time < 120
    panel = figure.subplots()
    panel.plot(time[shown], truth[shown], label="true force")
    panel.plot(time[shown], furthest[shown], "--", label=f"as forecast {HORIZON} s before")
    panel.set(xlabel="Time (s)", ylabel="Heave force (kN)")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig("control-loop.png")
    error = wc.prediction.score(furthest, truth).error
    print(f"RMS error {HORIZON} s ahead: {error:.0%} of the force's standard deviation")


if __name__ == "__main__":
    main()
