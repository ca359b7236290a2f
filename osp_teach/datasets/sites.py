"""Attach positions and costs to readings, by the name of each site."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from osp_teach.arrays import Matrix
from osp_teach.datasets.headings import role
from osp_teach.datasets.numerals import read_numbers
from osp_teach.datasets.readings import Readings
from osp_teach.datasets.sources import counted, name_key, some
from osp_teach.datasets.tables import Table, read_table


def with_sites(
    readings: Readings,
    path: str | Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Readings:
    """``readings`` with the positions and costs from a table that has a row for each site.

    Beside the names it has x and y (and z), or longitude and latitude, or cost, or both kinds.
    With no header, its columns are name, x, y and z. The keywords are ``read_readings``'s.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "sites.csv")
    ...     _ = path.write_text("site,x,y\\nROOF,3,4\\nhall,1,2\\n")
    ...     with_sites(Readings(np.zeros((5, 2)), ("Hall", "Roof")), path).positions.tolist()
    [[1.0, 2.0], [3.0, 4.0]]
    """
    notes: list[str] = []
    table = read_table(Path(path), notes, encoding=encoding, sheet=sheet, of_readings=False)
    columns = _columns(table)
    values, _ = read_numbers(table, [*columns.values()], notes, decimal=decimal)
    rows = _match(table, readings, [*columns.values()], values, notes)
    if np.isnan(values := values[rows]).any():
        site, place = np.argwhere(np.isnan(values))[0]
        where = table.where(rows[site], [*columns.values()][place])
        raise ValueError(f"{where}: site {readings.names[site]!r} needs a number here.")
    if "cost" in columns:
        readings, values = replace(readings, costs=values[:, -1]), values[:, :-1]
    if geographic := "latitude" in columns:
        _require_degrees(table, values)
    if values.shape[1]:
        readings = replace(readings, coordinates=values, geographic=geographic)
    return readings.noting(*notes)


def _columns(table: Table) -> dict[str, int]:
    """The columns of numbers by role: coordinates first, and any cost last."""
    if not table.headings and 2 <= table.cells.shape[1] <= 4:
        return dict(zip("xyz", range(1, table.cells.shape[1]), strict=False))
    found = {role(heading): j for j, heading in reversed([*enumerate(table.headings)])}
    axes = next(
        kinds
        for kinds in (("x", "y", "z"), ("x", "y"), ("longitude", "latitude"), ("x",), ())
        if all(kind in found for kind in kinds)
    )
    is_partial = not axes and {"y", "longitude", "latitude"} & found.keys()
    if is_partial or not (axes or "cost" in found):
        raise ValueError(
            f"{table.path.name} needs the columns x and y, longitude and latitude, or cost: "
            f"{table.listing()}."
        )
    return {kind: found[kind] for kind in (*axes, "cost") if kind in found}


def _match(
    table: Table, readings: Readings, numeric: list[int], values: Matrix, notes: list[str]
) -> list[int]:
    """The row of each site, from the column that names the most of them."""
    keys = [name_key(name) for name in readings.names]
    others = [j for j in range(table.cells.shape[1]) if j not in numeric]
    # A column of row numbers must not stand in for the names, as that would match by order.
    labelled = [j for j in others if not table.headings or table.headings[j]]
    candidates = table.columns("site") or [j for j in labelled if j not in table.columns("counter")]
    if not (candidates := candidates or others):
        raise ValueError(f"{table.path.name} needs a column of site names: {table.listing()}.")
    spelled = {j: [name_key(cell) for cell in table.cells[:, j]] for j in candidates}
    column = max(candidates, key=lambda j: len(set(keys).intersection(spelled[j])))
    rows: dict[str, int] = {}
    for row, key in enumerate(spelled[column]):
        first = rows.setdefault(key, row)
        if key and first != row and not np.array_equal(values[first], values[row], equal_nan=True):
            raise ValueError(
                f"{table.where(row, column)}: {table.cells[row, column]!r} is also on line "
                f"{table.lines[first]}, with other numbers; keep one."
            )
    if absent := [name for name, key in zip(readings.names, keys, strict=True) if key not in rows]:
        raise ValueError(
            f"{table.path.name} lacks {counted(len(absent), 'site')}: {some(absent)}. Sites are "
            f"matched by name, and its names are {some(list(table.cells[:, column]))}."
            + "".join(f" {note}" for note in notes)
        )
    if unused := len(rows.keys() - {*keys, *map(name_key, readings.left_out)}):
        notes.append(f"Ignored {counted(unused, 'site')} of {table.path.name} with no readings.")
    return [rows[key] for key in keys]


def _require_degrees(table: Table, degrees: Matrix) -> None:
    if (np.abs(degrees) > [360, 90]).any():
        raise ValueError(
            f"{table.path.name} has a latitude beyond 90° or a longitude beyond 360°; "
            "swap the columns, or call them x and y if they are not degrees."
        )
