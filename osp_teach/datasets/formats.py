"""One reader for every format of readings."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from osp_teach.datasets.grids import read_netcdf, read_numpy
from osp_teach.datasets.layouts import TableOptions, from_table
from osp_teach.datasets.numerals import parse_number
from osp_teach.datasets.readings import Readings
from osp_teach.datasets.tables import read_table

ARRAY_READERS = {
    **dict.fromkeys((".npy", ".npz"), read_numpy),
    **dict.fromkeys((".nc", ".nc4", ".cdf", ".netcdf"), read_netcdf),
}


def read_readings(
    path: str | Path,
    *,
    time_column: str | None = None,
    site_column: str | None = None,
    value_column: str | None = None,
    sheet: str | None = None,
    variable: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    interval: str | None = None,
    missing: Sequence[str] = (),
) -> Readings:
    """Read a table (CSV, TSV, Excel) or an array (.npy, .npz, NetCDF) as it stands.

    The keywords are needed only where a file is ambiguous, and an error then names the one to
    give, as the option of ``osp-teach place``: ``--time-column`` is ``time_column``.

    Parameters
    ----------
    time_column, site_column, value_column : str, optional
        Headings. A table with a column of sites is long; any other has a column for each site.
    sheet, variable : str, optional
        Which sheet of a workbook, or which array of an .npz or NetCDF file.
    encoding : str, optional
    decimal : "." or ",", optional
    dates : "day-first" or "month-first", optional
    interval : str, optional
        Pool the readings of each such period, like "30min", by their median.
    missing : sequence of str
        Further marks for a gap, like "ERR" or "-999".

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "log.csv")
    ...     _ = path.write_text("Date;Roof;Hall\\n14.03.2024;9,5;\\n13.03.2024;8,0;19,5\\n")
    ...     readings = read_readings(path)
    >>> readings.names, readings.snapshots.tolist()
    (('Hall', 'Roof'), [[19.5, 8.0], [nan, 9.5]])
    """
    path = Path(path)
    marks = [missing] if isinstance(missing, str) else [str(mark) for mark in missing]
    if reader := ARRAY_READERS.get(path.suffix.lower()):
        if any([time_column, site_column, value_column, sheet, dates, interval]):
            raise ValueError(
                f"{path.name} is an array: columns, sheets, dates and intervals are for tables."
            )
        readings = reader(path, variable)
        # An array of float32 holds -99.9 only roughly.
        gaps = np.array([parse_number(mark) for mark in marks], dtype=np.float32)
        is_gap = np.isin(readings.snapshots.clip(-1e38, 1e38).astype(np.float32), gaps)
        return replace(readings, snapshots=np.where(is_gap, np.nan, readings.snapshots))
    if variable is not None:
        raise ValueError(f"{path.name} is a table: use --value-column in place of --variable.")
    notes: list[str] = []
    table = read_table(path, notes, encoding=encoding, sheet=sheet)
    options = TableOptions(time_column, site_column, value_column, decimal, dates, interval, marks)
    return from_table(table, options, notes)
