"""What the channels of a study hold, and how a picture's axes name it."""

from __future__ import annotations

from typing import NamedTuple

from wavecore.plot import _figure
from wavecore.studies._table import StudyTable

# How the extremes of the elevation are named, and how those of any other response start.
_EXTREME_OF_ELEVATION = {
    "max_crest": "Highest crest",
    "min_trough": "Deepest trough",
    "hmax": "Highest wave",
}
_EXTREME_OF_RESPONSE = {"max_crest": "Highest", "min_trough": "Lowest", "hmax": "Largest range of"}
_HEIGHTS = {"hm0": "Hm0", "h13": "H1/3"}


class Quantity(NamedTuple):
    """One response of a study."""

    name: str
    unit: str
    by_place: dict[str, StudyTable]
    """Its rows at each place, by the place's label, which is "" if the study has only one."""

    def axis_label(self, column: str) -> str:
        """The name and the unit of one statistic of this quantity."""
        if column in _EXTREME_OF_ELEVATION:
            if self.name == "elevation":
                return _figure.axis_label(_EXTREME_OF_ELEVATION[column], self.unit)
            return _figure.axis_label(f"{_EXTREME_OF_RESPONSE[column]} {self.name}", self.unit)
        if column in _HEIGHTS:
            return _figure.axis_label(_HEIGHTS[column], self.unit)
        return "Tz (s)" if column == "tz" else _figure.literal(column)


def quantities(study: StudyTable) -> list[Quantity]:
    if study.settings.combined:
        return [Quantity("combined record", "", {"": study})]
    if study.has_channels:
        return _quantities_of_channels(study)
    # The user may have taken one channel out of several, and then the table cannot say which.
    kinds = {(channel.response, channel.unit) for channel in study.settings.channels}
    if len(kinds) > 1:
        return [Quantity("response", "", {"": study})]
    name, unit = kinds.pop() if kinds else ("elevation", "m")
    return [Quantity(name, unit, {"": study})]


def _quantities_of_channels(study: StudyTable) -> list[Quantity]:
    channels = study.settings.channels
    if not channels:
        if study.rows.index.get_level_values("channel").nunique() == 1:
            return [Quantity("response", "", {"": study})]
        raise ValueError("table has lost its attrs, which name its channels; select one of them")
    place_count = len({(channel.x, channel.y) for channel in channels})
    by_response: dict[int, Quantity] = {}
    for number, rows in study.rows.groupby(level="channel"):
        channel = channels[number]
        response_number = number // place_count  # The places vary fastest.
        if response_number not in by_response:
            by_response[response_number] = Quantity(channel.response, channel.unit, {})
        place = f"x = {channel.x:g}, y = {channel.y:g}" if place_count > 1 else ""
        by_response[response_number].by_place[place] = study.at_channel(number, rows)
    return list(by_response.values())
