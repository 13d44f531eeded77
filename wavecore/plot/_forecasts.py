"""Pictures of a predictor: its error against lead, and its forecasts over the measurement."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.plot import _figure
from wavecore.prediction._predictor import Predictor, forecaster_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PERIODS_SHOWN = 15  # peak periods, few enough that single waves can be told apart
_MOST_CHANNELS = 8  # Each takes a row of the picture.
_ERROR_PANELS = "abcdefgh"
_RECORD_PANELS = "ABCDEFGH"

# The column of a back-test's table, the style of its line, and its name in the legend.
_ERROR_CURVES = (
    ("error", "C0-", "predictor"),
    ("expected", "C0:", "predictor, as it expected"),
    ("fft", "C1-", "FFT method"),
    ("autoregressive", "C2-", "autoregression on the target's past"),
)


class _Comparison(NamedTuple):
    """One target's record, beside what was forecast for the same times."""

    target: Channel
    time: Array
    observed: Array
    forecast: Array
    lead: float
    std: float


def backtest(
    table: pd.DataFrame, *, title: str | None = None, path: PathLike | None = None
) -> Figure:
    """Error against lead, with a panel for each channel.

    Args:
        table: From `wavecore.prediction.backtest`.
        title: A title above the picture.
        path: A .png, .svg or .pdf file to save it to.

    Returns:
        A matplotlib Figure.

    Examples:
        >>> from wavecore import prediction, spectra, synthesize
        >>> eta = synthesize(spectra.jonswap(hs=2, tp=8), duration=900, dt=0.5, seed=1, x=[0, 80])
        >>> table = prediction.backtest(*eta, dt=0.5, sensors=[(0, 0)], target=(80, 0), horizon=5)
        >>> backtest(table).axes[0].get_xlabel()
        'Lead (s)'
    """
    scores = _scores_by_channel(table)
    rows = len(scores)
    mosaic = ";".join(_ERROR_PANELS[:rows])
    figure, panels = _figure.new(mosaic, width=7, height=1 + 3.5 * rows, title=title)
    for panel, channel_scores in zip(panels.values(), scores, strict=True):
        _draw_errors(panel, channel_scores)
    _add_legend(figure, [panels[_ERROR_PANELS[0]]], columns=2)
    return _figure.finish(figure, path)


def forecast(
    predictor: Predictor,
    forecasts: ArrayLike,
    observed: ArrayLike,
    *,
    start: float = 0.0,
    table: pd.DataFrame | None = None,
    title: str | None = None,
    path: PathLike | None = None,
) -> Figure:
    """Forecasts at the whole horizon over the measurement, with a row for each channel.

    It shows the last 15 peak periods, with a band of twice the predictor's `std` on each side.

    Args:
        predictor: The `Predictor` that made the forecasts.
        forecasts: What its `run` returned. Or an array of the shape of `observed`, which holds at
            each sample the forecast that was made for it the whole horizon before.
        observed: The target's own record, (n,), or one for each target and response, with time as
            the last axis. It has the datum and the unit of the forecasts, and may have gaps.
        start: The time of the first sample, in s.
        table: From `wavecore.prediction.backtest`, to draw the error against lead beside each row.
        title: A title above the picture.
        path: A .png, .svg or .pdf file to save it to.

    Returns:
        A matplotlib Figure.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=2, tp=8)
        >>> fore, aft = wc.synthesize(sea, duration=900, dt=0.5, seed=1, x=[0, 80])
        >>> p = wc.Predictor(sea, dt=0.5, sensors=[(0, 0)], target=(80, 0), horizon=5)
        >>> wc.plot.forecast(p, p.run(fore), aft).axes[0].get_title()
        'At x = 80, y = 0 m'
    """
    checks.instance("predictor", predictor, Predictor)
    comparisons = _comparisons(predictor, forecasts, observed, checks.finite("start", start))
    rows = len(comparisons)
    if table is None:
        scores = []
        mosaic = list(_RECORD_PANELS[:rows])
    else:
        scores = _scores_of_predictor(table, rows)
        # A record is twice as wide as the errors beside it.
        mosaic = [_ERROR_PANELS[row] + 2 * _RECORD_PANELS[row] for row in range(rows)]
    figure, panels = _figure.new(";".join(mosaic), width=13, height=1.2 + 3.4 * rows, title=title)
    error_panels = [panels[key] for key in _ERROR_PANELS[: len(scores)]]
    record_panels = [panels[key] for key in _RECORD_PANELS[:rows]]
    for panel, channel_scores in zip(error_panels, scores, strict=True):
        _draw_errors(panel, channel_scores)
    for panel, comparison in zip(record_panels, comparisons, strict=True):
        _draw_comparison(panel, comparison)
    for panel in record_panels[1:]:
        panel.sharex(record_panels[0])
    _add_legend(figure, error_panels[:1] + record_panels[:1], columns=4)
    return _figure.finish(figure, path)


def _scores_by_channel(table: pd.DataFrame) -> list[pd.DataFrame]:
    if "channel" not in table.index.names:
        return [table]
    scores = [rows.droplevel("channel") for _, rows in table.groupby(level="channel")]
    if len(scores) > _MOST_CHANNELS:
        raise ValueError(f"table has {len(scores)} channels, over the limit of {_MOST_CHANNELS}")
    return scores


def _scores_of_predictor(table: pd.DataFrame, channels: int) -> list[pd.DataFrame]:
    """The scores of each channel, once the table is known to be a back-test of so many."""
    import pandas as pd

    checks.instance("table", table, pd.DataFrame)
    missing = [column for column, _, _ in _ERROR_CURVES if column not in table]
    if missing:
        raise ValueError(f"table must be from prediction.backtest, but lacks {', '.join(missing)}")
    scores = _scores_by_channel(table)
    if len(scores) != channels:
        raise ValueError(f"table has {len(scores)} channel(s), but the predictor has {channels}")
    return scores


def _comparisons(
    predictor: Predictor, forecasts: ArrayLike, observed: ArrayLike, start: float
) -> list[_Comparison]:
    """The end of each target's record, with its forecasts at the longest lead."""
    setup = forecaster_of(predictor).design.setup
    channels = len(setup.targets)
    if channels > _MOST_CHANNELS:
        raise ValueError(f"predictor has {channels} channels, over the limit of {_MOST_CHANNELS}")
    records = _checked_records(observed, channels)
    aligned = _aligned_forecasts(predictor, forecasts, records).reshape(channels, -1)
    records = records.reshape(channels, -1)
    time = start + np.arange(records.shape[1]) * setup.dt
    count = min(round(_PERIODS_SHOWN * predictor.sea.tp / setup.dt), aligned.shape[1])
    shown = slice(-count, None)
    std = predictor.std.reshape(channels, -1)[:, -1]
    lead = predictor.lead[-1]
    return [
        _Comparison(target, time[shown], records[row, shown], aligned[row, shown], lead, std[row])
        for row, target in enumerate(setup.targets)
    ]


def _checked_records(observed: ArrayLike, channels: int) -> Array:
    records = checks.array("observed", observed, gaps=True)
    if not (records.ndim and records.size and records.size == channels * records.shape[-1]):
        raise ValueError(
            f"observed must have a record for each of the predictor's {channels} channel(s), "
            f"with time as the last axis; got shape {records.shape}"
        )
    return records


def _aligned_forecasts(predictor: Predictor, forecasts: ArrayLike, records: Array) -> Array:
    """The forecasts at the longest lead, ending with that for the last sample of `records`."""
    values = checks.array("forecasts", forecasts, gaps=True)
    if values.shape == records.shape:
        return values
    samples = records.shape[-1]
    shape_from_run = (*predictor.std.shape, samples)
    if values.shape != shape_from_run:
        raise ValueError(
            f"forecasts must have the shape {shape_from_run}, as from the predictor's run, or "
            f"{records.shape}, as observed has; got {values.shape}"
        )
    # Column j was made at sample j, so the last columns are for times after the record's end.
    steps_ahead = predictor.lead.size - 1
    if samples <= steps_ahead:
        raise ValueError(
            f"observed has {samples} sample(s), and so ends before the horizon of "
            f"{predictor.lead[-1]:g} s"
        )
    return values[..., -1, : samples - steps_ahead]


def _draw_errors(panel: Axes, scores: pd.DataFrame) -> None:
    for place, (column, style, label) in enumerate(_ERROR_CURVES):
        # Earlier curves lie on top, so that a baseline never hides the predictor.
        panel.plot(scores.index, scores[column], style, label=label, zorder=3 - place / 9)
    panel.axhline(1, color="0.4", linewidth=0.8)  # the error of forecasting the mean
    panel.set(xlabel="Lead (s)", ylabel="RMS error over standard deviation", ylim=0, xlim=0)


def _draw_comparison(panel: Axes, comparison: _Comparison) -> None:
    time = comparison.time
    panel.plot(time, comparison.observed, "k", linewidth=1, label="measured")
    panel.plot(time, comparison.forecast, "C3", label=f"forecast {comparison.lead:g} s before")
    low = comparison.forecast - 2 * comparison.std
    high = comparison.forecast + 2 * comparison.std
    panel.fill_between(time, low, high, color="C3", alpha=0.2, lw=0, label="± 2 expected errors")
    target = comparison.target
    panel.set(
        xlabel="Time (s)",
        ylabel=_figure.axis_label(target.response.name.capitalize(), target.response.unit),
        title=f"At x = {target.x:g}, y = {target.y:g} m",
    )
    panel.margins(x=0)


def _add_legend(figure: Figure, panels: list[Axes], columns: int) -> None:
    """One legend under the picture, of what these panels show."""
    handles = [handle for panel in panels for handle in panel.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
