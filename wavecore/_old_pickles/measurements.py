"""Old pickles of spectra, and of what is made from measurements."""

from __future__ import annotations

from typing import Any

from wavecore._old_pickles.relic import Gone, Relic

GONE: Gone = {
    "resource._levy": {"LevyFit": "resource._levy_index.LevyFit", "Estimator": None},
    "resource._sliding": {"LevyTracker": "resource._tracker.LevyTracker", "Slider": None},
    "io._ndbc_spectra": {"_Spectra": "spectra._bands.BandRows"},
}


def tracker_state(pickled: dict[str, Any]) -> dict[str, Any]:
    """What a `LevyTracker` pickles, from that or from its working parts in releases up to 0.2.0."""
    if "_estimator" not in pickled:
        return pickled
    window = pickled["_window"]
    latest = None
    if pickled["_sliders"]:  # They were made at the first sample, with the buffer.
        stop = pickled["_stop"]
        latest = pickled["_buffer"][:, stop - window : stop].reshape(*pickled["_shape"], window)
    return {
        "window": window,
        "options": _fit_options(pickled["_estimator"]),
        "latest": latest,
        "has_warned": pickled["_flagged"],
    }


def _fit_options(estimator: Relic) -> dict[str, Any]:
    """An `Estimator` kept neither `dt` nor `band`, but only the harmonics that they chose."""
    lowest = float(estimator.frequency[0])
    highest = float(estimator.frequency[-1])
    spacing = lowest / int(estimator.bins[0])
    return {
        "method": "orthogonal" if estimator.orthogonal else "least-squares",
        # The edges lie between harmonics, so that rounding cannot change which are inside.
        "band": (lowest - spacing / 2, highest + spacing / 2),
        "dt": 1 / (estimator.n * spacing),
        "taper": "hann" if estimator.tapered else None,
        "detrend": estimator.detrend,
    }
