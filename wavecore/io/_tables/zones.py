"""Time zones as files and users name them."""

from __future__ import annotations

import datetime
import re
import zoneinfo

import pandas as pd

from wavecore._support.types import Array

# The abbreviations that have only one meaning. CST, IST and BST have several.
_HOURS_AHEAD_OF_UTC = {
    "z": 0,
    "ut": 0,
    "utc": 0,
    "gmt": 0,
    "wet": 0,
    "west": 1,
    "cet": 1,
    "cest": 2,
    "eet": 2,
    "eest": 3,
    "jst": 9,
    "edt": -4,
    "est": -5,
    "mdt": -6,
    "pdt": -7,
    "pst": -8,
    "hst": -10,
}
_OFFSET = re.compile(r"(?i:utc|gmt)? ?(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?")


def _zone(name: str) -> datetime.tzinfo | None:
    """The zone of an abbreviation, an offset or a name such as Europe/Oslo; None if unknown."""
    if name.lower() in _HOURS_AHEAD_OF_UTC:
        return datetime.timezone(datetime.timedelta(hours=_HOURS_AHEAD_OF_UTC[name.lower()]))
    written = _OFFSET.fullmatch(name)
    if written:
        minutes = int(written["minutes"] or 0)
        offset = datetime.timedelta(hours=int(written["hours"]), minutes=minutes)
        return datetime.timezone(-offset if written["sign"] == "-" else offset)
    if "/" not in name:
        return None
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def _chosen_zone(named: str, timezone: str | None) -> datetime.tzinfo:
    users_zone = None if timezone is None else _zone(timezone)
    if timezone is not None and users_zone is None:
        raise ValueError(f"timezone {timezone!r} is not an offset (+01:00) or a name (Europe/Oslo)")
    if not named:
        return users_zone or datetime.UTC
    zone = _zone(named) or users_zone
    if zone is None:
        raise ValueError(f"the time zone {named!r} is unknown or ambiguous; give it with timezone=")
    return zone


def to_utc(local: Array, timezone: str | None, named: str = "") -> pd.DatetimeIndex:
    """Wall-clock times in the zone `named` by the file, or else in the user's, or else in UTC."""
    times = pd.DatetimeIndex(local)
    zone = _chosen_zone(named, timezone)
    try:
        return times.tz_localize(zone, ambiguous="infer").tz_convert("UTC")
    except Exception as error:  # pandas raises its time-zone library's own kinds
        raise ValueError(f"a local time is skipped or repeated in {zone} ({error})") from None
