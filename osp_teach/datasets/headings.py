"""The column names whose meaning is recognised."""

import re

from osp_teach.datasets.sources import name_key

# Coarse before fine: a time that is spread over several columns is sorted in this order.
TIMES = (
    *("year", "month", "week", "date", "datum", "fecha", "day", "datetime", "timestamp", "time"),
    *("zeit", "uhrzeit", "heure", "hora", "hour", "minute", "second", "epoch", "step"),
)
COUNTERS = ("index", "row", "no", "sample", "snapshot", "unnamed0")
SITES = ("site", "sensor", "station", "mote", "node", "device", "logger", "location", "name", "id")
ROLES = {
    **dict.fromkeys(TIMES, "time"),
    **dict.fromkeys(COUNTERS, "counter"),
    **dict.fromkeys([site + end for site in SITES for end in ("", "id", "name")], "site"),
    **dict.fromkeys(("value", "reading", "measurement"), "value"),
    **dict.fromkeys(("x", "easting"), "x"),
    **dict.fromkeys(("y", "northing"), "y"),
    **dict.fromkeys(("z", "height"), "z"),
    **dict.fromkeys(("longitude", "lon", "long", "lng"), "longitude"),
    **dict.fromkeys(("latitude", "lat"), "latitude"),
    **dict.fromkeys(("cost", "price"), "cost"),
}
UNIT = re.compile(r"\s*[(\[].*[)\]]$|[ _](m|s|deg|utc|local|usd|eur|gbp)$")


def word(heading: str) -> str:
    """A heading without its unit, case or punctuation.

    >>> word("Date/Time (UTC)"), word("x_m")
    ('datetime', 'x')
    """
    return re.sub(r"[\W_]", "", UNIT.sub("", name_key(heading)))


def role(heading: str) -> str | None:
    """What a column with this heading holds, if the heading says.

    >>> role("Sensor ID"), role("Sensor 12")
    ('site', None)
    """
    return ROLES.get(word(heading))
