"""From the rows of a table of sea states to their spectra."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from wavecore._support import checks
from wavecore.spectra import _queries
from wavecore.spectra._spectrum import Spectrum

# Each of these fixes a model's period, so that a `te` or a `tz` beside it is only a label.
_SETS_THE_PERIOD = ("tp", "t1", "ts", "wind_speed")


@dataclass(frozen=True, eq=False)
class StateModel:
    """A function that makes spectra, such as `jonswap`, and the parameters that it takes."""

    function: Callable[..., Spectrum]
    parameters: Mapping[str, inspect.Parameter]

    @classmethod
    def of(cls, function: Callable[..., Spectrum]) -> StateModel:
        return cls(function, inspect.signature(function).parameters)

    def takes(self, name: str) -> bool:
        return name in self.parameters

    def requires(self, name: str) -> bool:
        """Whether this is a parameter without a default."""
        return self._default(name) is inspect.Parameter.empty

    def used_columns(self, columns: Collection[str]) -> list[str]:
        """Those of a table's columns that set a state's spectrum, in the table's order."""
        spare = self.spare_periods(columns)
        settings = [name for name in columns if self.takes(name) or name == "direction"]
        return [name for name in settings if name not in spare]

    def spare_periods(self, columns: Collection[str]) -> list[str]:
        """Those of `te` and `tz` that only label a table's rows, as another sets the period."""
        offered = [name for name in ("te", "tz") if name in columns and self.takes(name)]
        optional = [name for name in offered if self._default(name) is None]
        model_fixes_period = isinstance(self._default("tp"), float | int)
        table_fixes_period = any(name in columns and self.takes(name) for name in _SETS_THE_PERIOD)
        if model_fixes_period or table_fixes_period:
            return optional
        return optional[1:]

    def spectrum(self, row: Mapping[str, float]) -> Spectrum:
        """The spectrum of one state. A `direction` that the model does not take turns the sea."""
        if "direction" not in row or self.takes("direction"):
            return self.function(**row)
        parameters = {name: value for name, value in row.items() if name != "direction"}
        sea = self.function(**parameters)
        return _queries.turned(sea, checks.finite("direction", row["direction"]))

    def _default(self, name: str) -> object:
        """The default of a parameter; None if the model has no such parameter."""
        return self.parameters[name].default if self.takes(name) else None
