"""A heaving buoy's power in each sea state, and the energy that it gives in a year."""

import numpy as np
from matplotlib.figure import Figure

import wavecore as wc

MASS, STIFFNESS = 6e5, 7.9e5  # in kg with the added mass, and N/m: a buoy 10 m across
RADIATION, TAKE_OFF = 5e4, 3e5  # dampings, in N s/m
RATED = 400e3  # the most that the generator can take, in W
HS, TE = np.arange(0.5, 6), np.arange(6.0, 13)


def heave_velocity(frequency):
    """Per metre of wave amplitude. For a real body, use `wc.io.read_response`."""
    omega = 2 * np.pi * frequency
    force = STIFFNESS * np.exp(-3 * wc.wavenumber(frequency))  # the pressure at a draught of 3 m
    return 1j * omega * force / (STIFFNESS - MASS * omega**2 + 1j * omega * (RADIATION + TAKE_OFF))


def mean_power(velocity):
    """The generator's limit makes this nonlinear, which is why it needs records."""
    return {"power": np.minimum(TAKE_OFF * velocity**2, RATED).mean()}


def main(realizations=50):
    hs, te = np.meshgrid(HS, TE, indexing="ij")
    # A made-up site: heights fall off as Rayleigh's law does, and higher seas are longer.
    share = hs * np.exp(-((hs / 2.4) ** 2) - ((te - 6.5 - 0.8 * hs) / 2) ** 2)
    study = wc.monte_carlo(
        {"hs": hs.ravel(), "te": te.ravel()},
        duration=1800,
        dt=0.25,
        realizations=realizations,
        seed=1,
        response=wc.responses.transfer(heave_velocity, name="heave velocity", unit="m/s"),
        statistic=mean_power,
    )
    kilowatts = study["power"].groupby("state").mean().to_numpy().reshape(hs.shape) / 1000

    figure = Figure((6, 4), layout="constrained")
    panel = figure.subplots()
    figure.colorbar(panel.pcolormesh(TE, HS, kilowatts), label="Mean power (kW)")
    panel.set(xlabel="Energy period Te (s)", ylabel="Significant height Hs (m)")
    panel.set(xticks=TE, yticks=HS)
    figure.savefig("power-matrix.png")
    print(f"Annual energy: {np.average(kilowatts, weights=share) * 8766 / 1000:.0f} MWh")


if __name__ == "__main__":
    main()
