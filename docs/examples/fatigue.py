"""The fatigue of a welded joint over a scatter diagram, worked out on a dask cluster."""

import numpy as np
from distributed import Client
from matplotlib.figure import Figure

import wavecore as wc

SLOPE, INTERCEPT = 3, 1.46e12  # the S–N curve N = a/range^m, for ranges in MPa
SITE = {
    "hs": [1, 2, 3, 4, 5, 6, 8],
    "tz": [5, 6, 7, 7.5, 8, 9, 10],
    "hours": [3200, 2900, 1500, 700, 300, 130, 36],
}


def main(realizations=200):
    # The stress follows the inertia load: 15 MPa for each m/s² at 5 m below the surface.
    stress = wc.responses.transfer(15 * wc.responses.acceleration(z=-5), name="stress", unit="MPa")
    # For a real cluster, give the scheduler's address: Client("tcp://...").
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        study = wc.monte_carlo(
            SITE,
            duration=3600,
            dt=0.25,
            depth=40,
            realizations=realizations,
            seed=1,
            amplitudes="rayleigh",
            response=stress,
            peaks="interpolated",
            fatigue=SLOPE,
            executor=client,
        )
    life = wc.lifetime_fatigue(study, years=25)

    figure = Figure((6, 3.5), layout="constrained")
    panel, hours = figure.subplots(), np.array(SITE["hours"])
    panel.plot(SITE["hs"], 100 * hours / hours.sum(), "o-", label="of the time")
    panel.plot(SITE["hs"], 100 * np.array(life.attrs["share"]), "s-", label="of the damage")
    panel.set(xlabel="Significant height Hs (m)", ylabel="Share (%)")
    panel.legend()
    figure.savefig("fatigue.png")
    print(f"Miner's sum over 25 years: {life.loc['damage'].iloc[0] / INTERCEPT:.2f}")


if __name__ == "__main__":
    main()
