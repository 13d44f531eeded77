"""Pictures of a back-test."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wavecore._support.types import PathLike
from wavecore.plot import _figure
from wavecore.prediction._backtest import Trial
from wavecore.prediction._predictor import forecaster_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PERIODS_SHOWN = 15
_KEYS = "abcdefgh", "ABCDEFGH"


def _by_channel(table: pd.DataFrame) -> list[pd.DataFrame]:
    if "channel" not in table.index.names:
        return [table]
    tables = [rows.droplevel("channel") for _, rows in table.groupby(level="channel")]
    if len(tables) > len(_KEYS[0]):
        raise ValueError(f"table has {len(tables)} channels, over the limit of {len(_KEYS[0])}")
    return tables


def _errors(panel: Axes, table: pd.DataFrame) -> None:
    for column, style, label in (
        ("error", "C0-", "predictor"),
        ("expected", "C0:", "predictor, as it expected"),
        ("fft", "C1-", "FFT method"),
        ("autoregressive", "C2-", "autoregression on the target's past"),
    ):
        panel.plot(table.index, table[column], style, label=label, zorder=3 - len(panel.lines) / 9)
    panel.axhline(1, color="0.4", linewidth=0.8)
    panel.set(xlabel="Lead (s)", ylabel="RMS error over standard deviation", ylim=0, xlim=0)


def backtest(
    table: pd.DataFrame, *, title: str | None = None, path: PathLike | None = None
) -> Figure:
    """Error against lead, with a panel for each channel.

    Args:
        table: From `wavecore.prediction.backtest`.
        title: Above the picture.
        path: Where to save it.

    Returns:
        The matplotlib Figure.

    Examples:
        >>> from wavecore import prediction, spectra, synthesize
        >>> eta = synthesize(spectra.jonswap(hs=2, tp=8), duration=900, dt=0.5, seed=1, x=[0, 80])
        >>> table = prediction.backtest(*eta, dt=0.5, sensors=[(0, 0)], target=(80, 0), horizon=5)
        >>> backtest(table).axes[0].get_xlabel()
        'Lead (s)'
    """
    tables = _by_channel(table)
    figure, panels = _figure.new(";".join(_KEYS[0][: len(tables)]), 7, 1 + 3.5 * len(tables), title)
    for panel, its in zip(panels.values(), tables, strict=True):
        _errors(panel, its)
    figure.legend(
        *panel.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
    )
    return _figure.finish(figure, path)


def with_records(trial: Trial, title: str, path: PathLike) -> Figure:
    """The errors, and beside them the last forecasts at the whole horizon over the measurement."""
    tables, predictor = _by_channel(trial.table), trial.predictor
    setup = forecaster_of(predictor).design.setup
    keys = list(zip(*_KEYS, strict=True))[: len(tables)]
    figure, panels = _figure.new(
        ";".join(a + 2 * b for a, b in keys), 13, 1.2 + 3.4 * len(keys), title
    )
    shown = slice(-round(_PERIODS_SHOWN * predictor.sea.tp / setup.dt), None)
    stds = predictor.std.reshape(len(keys), -1)[:, -1]
    for i, (left, right) in enumerate(keys):
        _errors(panels[left], tables[i])
        panel, time, forecast = panels[right], trial.time[shown], trial.forecast[i, shown]
        panel.plot(time, trial.observed[i, shown], "k", linewidth=1, label="measured")
        panel.plot(time, forecast, "C3", label=f"forecast {predictor.lead[-1]:g} s before")
        band = forecast - 2 * stds[i], forecast + 2 * stds[i]
        panel.fill_between(time, *band, color="C3", alpha=0.2, lw=0, label="± 2 expected errors")
        x, y, response = setup.targets[i]
        label = response.name.capitalize() + (f" ({response.unit})" if response.unit else "")
        panel.set(
            xlabel="Time (s)", ylabel=_figure.literal(label), title=f"At x = {x:g}, y = {y:g} m"
        )
        panel.margins(x=0)
        if i:
            panel.sharex(panels[keys[0][1]])
    handles = [each for key in keys[0] for each in panels[key].get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside lower center", ncols=4, frameon=False)
    return _figure.finish(figure, path)
