"""Put the rows of a table in order of time, however the times are spelled."""

import re
from datetime import UTC, datetime
from functools import lru_cache

import numpy as np
import pandas as pd
from dateutil import parser

from osp_teach.arrays import Indices, Vector
from osp_teach.datasets.headings import TIMES, word
from osp_teach.datasets.numerals import parse_number
from osp_teach.datasets.tables import Cells, Table

DATE_ORDERS = ("day-first", "month-first")
CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.I)
DATE_AND_CLOCK = re.compile(rf"(.+?),?[ T]+({CLOCK.pattern})", re.I)
YEAR_LAST = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d\d(?:\d\d)?\b.*)")
FIRST_DAY = datetime(1970, 1, 1)  # supplies what a date leaves out, in place of today


def parse_date(text: str, day_first: bool = True) -> float:
    """Seconds from 1970 to the date in ``text``, or NaN. A time with no zone is taken as UTC.

    >>> parse_date("02/01/1970"), parse_date("2 Jan 1970, 1:00 am")
    (86400.0, 90000.0)
    """
    if text.replace(".", "", 1).isdigit() or CLOCK.fullmatch(text):
        return np.nan
    if parts := DATE_AND_CLOCK.fullmatch(text):  # many times share a date, which is slow to parse
        return _parse_moment(parts[1], day_first) + parse_clock(parts[2])
    return _parse_moment(text, day_first)


@lru_cache(maxsize=4096)
def _parse_moment(text: str, day_first: bool) -> float:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        if parts := YEAR_LAST.fullmatch(text):
            day, month = (parts[1], parts[3]) if day_first else (parts[3], parts[1])
            if int(month) > 12:  # dateutil would swap them without a word
                return np.nan
            text = f"{month}/{day}/{parts[4]}"
        elif not re.search(r"\d{4}|\d\W+[a-z]{3,}\W+\d", text, re.I):  # no year: a mere label
            return np.nan
        try:
            moment = parser.parse(text, default=FIRST_DAY, tzinfos=lambda _, shift: shift or 0)
        except (ValueError, OverflowError):
            return np.nan
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def parse_clock(text: str) -> float:
    """Seconds from midnight to the time of day in ``text``, or NaN.

    >>> parse_clock("12:30 AM")
    1800.0
    """
    if not (parts := CLOCK.fullmatch(text)):
        return np.nan
    hour = int(parts[1]) % 12 + 12 * (parts[4].lower() == "p") if parts[4] else int(parts[1])
    return 3600.0 * hour + 60 * int(parts[2]) + float(parts[3] or 0)


def holds_dates(cells: Cells | list[str]) -> bool:
    """Whether most of the first ``cells`` are dates or times of day."""
    first = [cell for cell in cells[:20] if cell]
    found = [[parse_date(cell), parse_date(cell, False), parse_clock(cell)] for cell in first]
    return bool(first) and bool(np.isfinite(found).any(axis=1).mean() > 0.5)


def time_ranks(
    table: Table,
    columns: list[int],
    notes: list[str],
    *,
    dates: str | None = None,
    interval: str | None = None,
) -> Indices | None:
    """For each row, the place of its time among the distinct times; None if they have no order."""
    if dates not in (None, *DATE_ORDERS):
        raise ValueError(f"dates must be 'day-first' or 'month-first', not {dates!r}.")
    parts: dict[str, list[Vector]] = {"date": [], "clock": [], "number": [], "label": []}
    for column in sorted(columns, key=lambda j: _coarseness(table, j)):
        kind, values = _read_column(table, column, dates, notes)
        parts[kind].append(values)
    moments = [parts["date"][0] + sum(parts["clock"][:1])] if parts["date"] else []
    if interval is not None:
        if not moments:
            raise ValueError(f"--interval needs dates, and {table.path.name} has none.")
        keys = [moments[0] // _seconds(interval)]
    elif moments:
        keys = [*moments, *parts["number"]]
    elif parts["number"] and not parts["label"]:
        keys = [*parts["number"], *parts["clock"]]
    else:
        return None  # times of day alone may run past midnight
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()


def _coarseness(table: Table, column: int) -> int:
    heading = word(table.headings[column]) if table.headings else ""
    return TIMES.index(heading) if heading in TIMES else len(TIMES)


def _read_column(
    table: Table, column: int, dates: str | None, notes: list[str]
) -> tuple[str, Vector]:
    """The kind of time that most cells of a column hold, and its value in each row."""
    codes, texts = pd.factorize(table.cells[:, column])
    readers = {
        "number": lambda: _numbers(texts),
        "clock": lambda: np.array([parse_clock(text) for text in texts]),
        "date": lambda: _dates(texts, dates, table.where(0, column), notes),
    }
    for kind, read in readers.items():
        values = read()[codes]
        if not (unread := np.isnan(values)).any():
            return kind, values
        if unread.mean() < 0.5:
            row = int(unread.argmax())
            raise ValueError(
                f"{table.where(row, column)}: {texts[codes[row]]!r} is not a time like the "
                "others; correct it, or delete the row."
            )
    return "label", codes.astype(float)


def _numbers(texts: Cells) -> Vector:
    readings = (np.array([parse_number(text, mark) for text in texts]) for mark in ".,")
    return min(readings, key=lambda values: np.isnan(values).sum())


def _dates(texts: Cells, dates: str | None, where: str, notes: list[str]) -> Vector:
    """Only the order of the dates matters, so 01/02 needs deciding only where that changes it."""
    if dates is not None or not any(map(YEAR_LAST.fullmatch, texts)):
        return np.array([parse_date(text, dates != "month-first") for text in texts])
    both = [np.array([parse_date(text, first) for text in texts]) for first in (True, False)]
    unread = [np.isnan(values).sum() for values in both]
    if any(unread) or np.array_equal(both[0].argsort(), both[1].argsort()):
        return both[int(np.argmin(unread))]
    for order, values in zip(DATE_ORDERS, both, strict=True):
        if (np.diff(values) >= 0).all() or (np.diff(values) <= 0).all():
            notes.append(f"Dates were read {order}, which alone puts them in order; see --dates.")
            return values
    raise ValueError(
        f"{where}: dates such as {texts[0]!r} may have the day or the month first; "
        "say which with --dates day-first or --dates month-first."
    )


def _seconds(interval: str) -> float:
    parts = re.fullmatch(r"(\d*\.?\d+) ?(s|min|h|d)", interval.strip().lower())
    if not parts or not float(parts[1]):
        raise ValueError(f"interval must be like 30s, 10min, 1h or 7d, not {interval!r}.")
    return float(parts[1]) * {"s": 1, "min": 60, "h": 3600, "d": 86400}[parts[2]]
