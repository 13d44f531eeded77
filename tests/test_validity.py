"""A result that cannot be physical, or that misses its variance, is always warned of."""

import numpy as np
import pandas as pd
import pytest

import wavecore as wc

R, S = wc.responses, wc.spectra
RECORD = {"duration": 600, "dt": 0.25, "seed": 1}
ENTRY_POINTS = {
    "synthesize": lambda sea, **more: wc.synthesize(sea, **RECORD, **more),
    "monte_carlo": lambda sea, **more: wc.monte_carlo(sea, realizations=1, **RECORD, **more),
    "stream": lambda sea, **more: wc.stream(sea, dt=0.25, **more),
    "series": lambda sea, **more: wc.stream(
        wc.SpectrumSeries([0, 99], [sea] * 2), dt=0.25, **more
    ).read(0, 9),
    "field": lambda sea, response=None, **more: wc.WaveField.from_spectrum(
        sea, seed=1, **more
    ).response(response, 0.0),
    "predictor": lambda sea, **more: wc.Predictor(
        sea, dt=0.25, sensors=[(0, 0)], target=(0, 0), horizon=1, **more
    ),
}
everywhere = pytest.mark.parametrize("make", ENTRY_POINTS.values(), ids=ENTRY_POINTS)


@everywhere
@pytest.mark.parametrize(("tp", "more"), [(10, {"depth": 5}), (4, {})])
def test_a_sea_that_cannot_exist(make, tp, more):
    with pytest.warns(wc.WaveWarning, match="no such sea exists.* it is (10|9.9+.) m"):
        make(S.jonswap(hs=10, tp=tp), **more)


@everywhere
@pytest.mark.parametrize(
    ("table", "share"),
    [
        (2 * R.transfer([1, 1], frequency=[0.1, 3]), "3[2-4]%"),
        (R.transfer([[1, 1, 1]] * 2, frequency=[0, 3], direction=[0, 90, 180]), "[456].%"),
    ],
)
def test_a_table_that_misses_the_sea(sea, make, table, share):
    with pytest.warns(wc.WaveWarning) as caught:
        make(sea.spread(S.cos2s(10)), response=table)
    assert pd.Series([str(each.message) for each in caught]).str.contains(f"misses {share}").any()


def test_a_peak_between_harmonics():
    narrow = wc.Spectrum.from_table([0.1003, 0.1013, 0.1023], [0, 62.5, 0])
    with pytest.warns(wc.WaveWarning, match="hold 0% of the variance of the sea.*longer duration"):
        wc.synthesize(narrow, duration=300, dt=0.25)
    assert 4 * wc.synthesize(narrow, duration=30_000, dt=1).std() == pytest.approx(1, rel=0.01)


def resonance(damping):
    return lambda f: 1 / (1 - (f / 0.11) ** 2 + 2j * damping * f / 0.11)


def test_a_resonance_between_harmonics(sea):
    with pytest.warns(wc.WaveWarning, match="variance of response.*longer duration"):
        wc.synthesize(sea, duration=600, dt=0.5, response=resonance(0.005))
    with pytest.warns(wc.WaveWarning, match="a stream cannot resolve it"):
        wc.stream(sea, dt=0.5, response=resonance(1e-4))
    f = np.linspace(1e-4, 1, 10**6)
    expected = np.trapezoid(np.abs(resonance(0.005)(f)) ** 2 * sea(f), f)
    record = wc.synthesize(sea, duration=6000, dt=0.5, response=resonance(0.005))
    assert record.var() == pytest.approx(expected, rel=1e-3)


def test_masked_values_are_never_used(sea):
    masked = np.ma.masked_equal([1.0, -999, 1], -999)
    with pytest.raises(ValueError, match="got nan at index 1"):
        R.transfer(masked, frequency=[0.05, 0.1, 0.2])
    with pytest.raises(ValueError, match="must be finite"):
        R.transfer(lambda f: masked)([1, 2, 3])
    with pytest.raises(ValueError, match="got nan at index 1, 1"):
        wc.propagate([np.ones(3), masked], dt=1)


@pytest.mark.parametrize("table", [pd.DataFrame(np.eye(50, 40)), np.eye(2400, 2)])
def test_time_down_the_rows_is_refused(table, tmp_path):
    for call in (
        lambda: wc.propagate(table, dt=1),
        lambda: wc.io.write_record(tmp_path / "a.csv", table, dt=1),
        lambda: wc.prediction.score(table, table),
        lambda: wc.sliding_levy_index(table, window=32),
    ):
        with pytest.raises(ValueError, match="transpose it"):
            call()
