"""Turn a wide table (a column for each site) or a long one (time, site, value) into readings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from osp_teach.arrays import Indices, Matrix, Vector
from osp_teach.datasets.headings import role, word
from osp_teach.datasets.numerals import parse_number, read_numbers
from osp_teach.datasets.readings import Readings
from osp_teach.datasets.sources import counted, name_key, require_values, some, tidy
from osp_teach.datasets.tables import SUMMARY, Table
from osp_teach.datasets.times import holds_dates, time_ranks

NARROW = 6  # a long table has at most this many columns beside its times, unless it says so
MOST_REPEATS = 0.25  # of a long table's rows; more suggest that it mixes several quantities


@dataclass(frozen=True)
class TableOptions:
    """What a table leaves in doubt. See ``read_readings``."""

    time_column: str | None = None
    site_column: str | None = None
    value_column: str | None = None
    decimal: str | None = None
    dates: str | None = None
    interval: str | None = None
    missing: Sequence[str] = ()


def from_table(table: Table, options: TableOptions, notes: list[str]) -> Readings:
    """The readings in ``table``, with sites sorted by name so that its layout cannot matter."""
    times = _time_columns(table, options)
    site = _site_column(table, times, options)
    rest = [j for j in range(table.cells.shape[1]) if j not in (*times, site)]
    ranks = time_ranks(table, times, notes, dates=options.dates, interval=options.interval)
    if site is None:
        snapshots, names = _wide(table, rest, ranks, options, notes)
    else:
        moments = _labels(table, times) if ranks is None else ranks
        values = _values(table, rest, options, notes)
        snapshots, names = _long(table, moments, site, values, options)
    source = f"column {' and '.join(map(table.label, times))}" if times else ""
    order = f"in the order of {source}" if ranks is not None else "in the file's order"
    notes.append(f"Read a {'wide' if site is None else 'long'} table, with its times {order}.")
    if site is not None and (pooled := np.isfinite(values).sum() - np.isfinite(snapshots).sum()):
        notes.append(f"Pooled {counted(pooled, 'repeated reading')} by the median.")
    by_name = sorted(range(len(names)), key=lambda j: _natural(names[j]))
    return Readings(snapshots[:, by_name], tuple(names[j] for j in by_name), notes=tuple(notes))


def _natural(name: str) -> list[tuple[int, str]]:
    """Sorts "Lab 2" before "Lab 10"."""
    pieces = re.split(r"([0-9]+)", name_key(name))
    return [(len(piece) * (i % 2), piece) for i, piece in enumerate(pieces)]


def _time_columns(table: Table, options: TableOptions) -> list[int]:
    if options.time_column is not None:
        return [table.named(options.time_column)]
    if holds_dates(table.headings[1:]):
        raise ValueError(
            f"{table.path.name} has a column for each time; transpose it, to a row for each time."
        )
    if named := table.columns("time"):
        return named
    width = table.cells.shape[1]
    dated = [
        j for j in sorted({*range(min(3, width)), width - 1}) if holds_dates(table.cells[:, j])
    ]
    if dated or table.columns("counter"):
        return dated or table.columns("counter")[:1]
    # No measured field rises in perfectly even steps.
    steps = np.diff([parse_number(cell) for cell in table.cells[:, 0]])
    is_even = len(steps) > 3 and steps[0] > 0 and np.allclose(steps, steps[0], atol=0)
    return [0] if is_even or table.headings[:1] in ([""], ["t"]) else []


def _site_column(table: Table, times: list[int], options: TableOptions) -> int | None:
    """The column that names the sites of a long table, or None if the table is wide."""
    if options.site_column is not None:
        if not times:
            raise ValueError(
                f"A long table needs times; name the --time-column: {table.listing()}."
            )
        return table.named(options.site_column)
    others = [j for j in range(table.cells.shape[1]) if j not in times]
    n_rows, moments = len(table.cells), _labels(table, times)
    times_repeat = bool(times) and moments.max() + 1 <= 0.75 * n_rows
    is_narrow = len(others) <= NARROW
    named = [j for j in table.columns("site") if 1 < len(set(table.cells[:, j])) < n_rows]
    if times and named and (times_repeat or is_narrow):
        return min(named, key=lambda j: (-len(set(table.cells[:, j])), name_key(table.label(j))))
    if times_repeat and is_narrow and (found := [j for j in others if _names(table, j, moments)]):
        return min(found, key=lambda j: len(set(table.cells[:, j])))
    if options.value_column is not None or (times_repeat and is_narrow):
        raise ValueError(
            f"{table.path.name} seems to be a long table, as its times repeat; "
            f"name its --site-column: {table.listing()}."
        )
    return None


def _labels(table: Table, columns: list[int]) -> Indices:
    """Number the distinct contents of ``columns``, in order of appearance."""
    joined = np.array(["\n".join(row) for row in table.cells[:, columns]], dtype=object)
    return pd.factorize(joined)[0]


def _names(table: Table, column: int, moments: Indices) -> bool:
    """Whether a column holds words or whole numbers that recur, but once at each time."""
    cells = table.cells[:, column]
    if any(parse_number(cell, mark) % 1 > 0 for cell in cells[:50] for mark in ".,"):
        return False
    n_pairs = len(set(zip(moments.tolist(), cells, strict=True)))
    return len(set(cells)) <= len(cells) / 2 and n_pairs >= (1 - MOST_REPEATS) * len(cells)


def _wide(
    table: Table, columns: list[int], ranks: Indices | None, options: TableOptions, notes: list[str]
) -> tuple[Matrix, list[str]]:
    if not columns:
        raise ValueError(f"{table.path.name} has no column of readings: {table.listing()}.")
    values, is_text = read_numbers(
        table, columns, notes, decimal=options.decimal, missing=options.missing
    )
    names = [table.headings[j] if table.headings else str(i) for i, j in enumerate(columns)]
    is_site = ~is_text & [bool(name) and role(name) not in ("counter", "site") for name in names]
    labels = np.array([f"column {table.label(j)}" for j in columns])
    if ignored := labels[~is_site].tolist():
        notes.append(
            f"Ignored {counted(len(ignored), 'column')} without readings: {some(ignored)}."
        )
    # An average of the sites predicts them all so well that it could win a sensor.
    is_summary = is_site & [SUMMARY.fullmatch(word(name)) is not None for name in names]
    if summaries := labels[is_summary].tolist():
        notes.append(f"Ignored {some(summaries)}: rename any that is a site, and not a summary.")
        is_site &= ~is_summary
    if not table.headings:
        notes.append("There is no header, so the sites are numbered from 0.")
    values = values[:, is_site]
    if ranks is not None and options.interval is not None:
        values = pd.DataFrame(values).groupby(ranks).median().to_numpy()
    elif ranks is not None:
        values = values[np.argsort(ranks, kind="stable")]
    return values, [name for name, kept in zip(names, is_site, strict=True) if kept]


def _values(table: Table, columns: list[int], options: TableOptions, notes: list[str]) -> Vector:
    """The one column of a long table that holds its readings."""
    if options.value_column is not None:
        columns = [table.named(options.value_column)]
    elif table.headings:
        columns = table.columns("value") or [j for j in columns if not role(table.headings[j])]
        columns = [j for j in columns if table.headings[j]]
    if columns:
        values, is_text = read_numbers(
            table, columns, notes, decimal=options.decimal, missing=options.missing
        )
        if (numeric := ~is_text & np.isfinite(values).any(axis=0)).sum() == 1:
            return values[:, numeric.argmax()]
    raise ValueError(
        f"{table.path.name} is a long table, and needs exactly one column of numbers to use; "
        f"name it with --value-column: {table.listing()}."
    )


def _long(
    table: Table, moments: Indices, column: int, values: Vector, options: TableOptions
) -> tuple[Matrix, list[str]]:
    codes, spellings = pd.factorize(table.cells[:, column])
    if "" in spellings:
        row = list(table.cells[:, column]).index("")
        raise ValueError(f"{table.where(row, column)}: the site is blank; name it in every row.")
    sites, _ = pd.factorize(np.array([name_key(text) for text in spellings], dtype=object))
    # Each site goes by its commonest spelling.
    by_use = np.argsort(-np.bincount(codes), kind="stable")
    names = [tidy(spellings[by_use[i]]) for i in np.unique(sites[by_use], return_index=True)[1]]
    n_times = int(moments.max()) + 1
    require_values(table.path, n_times * len(names))
    medians = pd.Series(values).groupby(moments * len(names) + sites[codes]).median()
    if options.interval is None and len(medians) < (1 - MOST_REPEATS) * len(values):
        raise ValueError(
            f"{table.path.name} has {len(values) - len(medians):,} rows that repeat a time and a "
            "site. Keep one quantity in the file, or pool repeats with --interval."
        )
    snapshots = np.full(n_times * len(names), np.nan)
    snapshots[medians.index] = medians
    return snapshots.reshape(n_times, -1), names
