"""The sea states of a study: one spectrum, a list of them, or a table of a model's parameters."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore.spectra import Spectrum

if TYPE_CHECKING:
    import pandas as pd

    Seas: TypeAlias = Spectrum | Sequence[Spectrum] | pd.DataFrame | Mapping[str, ArrayLike]


def spectra_of(
    sea: Seas, model: Callable[..., Spectrum]
) -> tuple[list[Spectrum], pd.DataFrame | None]:
    """The spectra of a study, and the table that labels them (None for a single sea)."""
    import pandas as pd

    if isinstance(sea, Spectrum):
        return [sea], None
    if isinstance(sea, pd.DataFrame | Mapping):
        table = pd.DataFrame(sea).reset_index(drop=True)
        takes = inspect.signature(model).parameters
        table = table.rename(columns=lambda n: n.lower() if str(n).lower() in takes else n)
        names = [name for name in table if name in takes]
        if not names or table.empty:
            raise ValueError(
                "a table of sea states needs rows, and columns named for the model's parameters "
                f"such as hs and tp; got {len(table)} rows of {list(table)}"
            )
        spectra = []
        for row, parameters in enumerate(table[names].to_dict("records")):
            try:
                spectra.append(model(**parameters))
            except ValueError as error:
                raise ValueError(f"sea state {row}: {error}") from None
        return spectra, table
    if not isinstance(sea, Sequence) or isinstance(sea, str) or not len(sea):
        raise TypeError(
            f"sea must be a Spectrum, a list of them or a table, got {checks.show(sea)}"
        )
    return list(sea), pd.DataFrame(index=range(len(sea)))
