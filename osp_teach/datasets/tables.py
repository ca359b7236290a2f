"""Find the table in a file: its header and its body, without titles, units or totals."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from osp_teach.datasets.headings import role, word
from osp_teach.datasets.rows import SAMPLE, Row, read_rows
from osp_teach.datasets.sources import counted, name_key, require_values, some, tidy

Cells: TypeAlias = NDArray[Any]  # of str

NUMERIC = re.compile(
    r"[-+−(]?[.,]?\d[\d\s.,:/+\-TZeE)]*([AP]M)?|\d+[ -]\w{3,9}[ -]\d[\d :]*"
)  # or a date
DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d|\d\d?([-/.])\d\d?\2\d{4}")
NO_HEADER = "it has no header, so its columns go by number, from 1"
SUMMARY = re.compile(r"(grand )?totals?|sum|mean|average|median|min(imum)?|max(imum)?|count", re.I)


@dataclass(frozen=True, eq=False)
class Table:
    """Text ``cells`` (rows, columns) under ``headings``, which are empty if there is no header."""

    path: Path
    headings: list[str]
    cells: Cells
    lines: list[int]
    separator: str

    def columns(self, wanted: str) -> list[int]:
        """The columns whose headings have the role ``wanted``."""
        return [j for j, heading in enumerate(self.headings) if role(heading) == wanted]

    def named(self, heading: str) -> int:
        """The column with this ``heading``, its unit optional; with no header, this number."""
        numbers = [str(j + 1) for j in range(self.cells.shape[1])]
        keys = [name_key(own) for own in self.headings] or numbers
        if name_key(heading) in keys:
            return keys.index(name_key(heading))
        alike = [j for j, own in enumerate(self.headings) if word(own) == name_key(heading)]
        if len(alike) != 1:
            raise ValueError(f"{self.path.name} has no column {heading!r}: {self.listing()}.")
        return alike[0]

    def listing(self) -> str:
        """The headings, for a message."""
        return f"its columns are {some(self.headings)}" if self.headings else NO_HEADER

    def label(self, column: int) -> str:
        """A column's heading or number, for a message."""
        named = self.headings and self.headings[column]
        return repr(named) if named else str(column + 1)

    def where(self, row: int, column: int) -> str:
        """A cell's place in the file, for a message."""
        return f"{self.path.name}, line {self.lines[row]}, column {self.label(column)}"


def read_table(
    path: Path,
    notes: list[str],
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    of_readings: bool = True,
) -> Table:
    """The table in a file. Only one ``of_readings`` may have numbers as headings, or totals."""
    rows, separator = read_rows(path, notes, encoding=encoding, sheet=sheet)
    rows = [row for row in rows if not _is_comment(row)]
    if not rows:
        raise ValueError(f"{path.name} is empty.")
    top = _top(rows[:SAMPLE])
    has_header = _is_header(rows[top:], of_readings)
    headings = [tidy(cell) for cell in rows[top].cells] if has_header else []
    body = _body(rows[top + has_header :], rows[top].cells if has_header and of_readings else None)
    while body and _is_footer(body[-1].cells, of_readings):
        body.pop()
    if not body:
        raise ValueError(f"{path.name} has a header, but no rows with numbers below it.")
    if skipped := sorted({row.line for row in rows} - {row.line for row in [rows[top], *body]}):
        notes.append(
            f"Skipped {counted(len(skipped), 'line')} of {path.name} with titles, units, totals "
            f"or remarks: {some([f'line {line}' for line in skipped])}."
        )
    width = max(len(headings), *(len(row.cells) for row in body))
    require_values(path, width * len(body))
    if separator == " " and (short := [str(row.line) for row in body if len(row.cells) < width]):
        if has_header:
            raise ValueError(
                f"{path.name}, line {short[0]}: a cell is missing, and spaces cannot show which; "
                "write NaN in each gap, or separate the cells with commas."
            )
        notes.append(
            f"Took the last cells of {counted(len(short), 'short line')} to be the missing ones, "
            f"as spaces cannot mark an empty cell: {some(short)}."
        )
    cells = np.full((len(body), width), "", dtype=object)
    for i, row in enumerate(body):
        cells[i, : len(row.cells)] = row.cells
    headings += [""] * (width - len(headings)) * has_header
    table = Table(path, headings, cells, [row.line for row in body], separator)
    _require_headings(table)
    return table


def _is_comment(row: Row) -> bool:
    first = row.cells[0]  # "#3" may be a name, and "#N/A" a gap
    return first.startswith("# ") or (first.startswith("#") and len(row.cells) == 1)


def _is_numeric(cell: str) -> bool:
    return NUMERIC.fullmatch(cell) is not None


def _top(rows: list[Row]) -> int:
    """Where the table starts: at the first wide row with a known heading, or else a full row."""
    filled = [sum(map(bool, row.cells)) for row in rows]
    width = max(filled)
    wide = [i for i, count in enumerate(filled) if count > width / 2 and count >= min(width, 3)]
    for i in wide[:3]:
        known = sum(role(cell) is not None for cell in rows[i].cells)
        if known and all(not _is_numeric(rows[j].cells[0]) for j in wide if j < i):
            return i
    first = wide[0]
    if first and not rows[first - 1].cells[0] and filled[first - 1] == width - 1:
        return first - 1  # a header with an empty corner
    # A headerless table may begin with gaps.
    return next((i for i in range(first) if all(map(_is_blank_or_numeric, rows[i].cells))), first)


def _is_blank_or_numeric(cell: str) -> bool:
    return cell.lower() in ("", "nan", "na") or _is_numeric(cell)


def _is_header(rows: list[Row], of_readings: bool) -> bool:
    first, *others = cells = rows[0].cells
    n_dates = sum(DATE.match(cell) is not None for cell in cells)
    if of_readings and n_dates:
        return n_dates > 2  # a row of data, unless there is a column for each date
    if not all(map(_is_blank_or_numeric, others)):
        return True
    if not of_readings:
        return False
    if not _is_blank_or_numeric(first):
        return True
    # Numbers alone are a header only if they count upwards, as site numbers do.
    numbers = [int(cell) for cell in cells if cell.isdecimal()]
    return len(numbers) == len(cells) - (not first) and numbers == sorted(set(numbers))


def _body(rows: list[Row], header: list[str] | None) -> list[Row]:
    """Without repeats of the header, and rows such as units that hold no number."""
    digit = re.compile(r"\d")
    body = [r for r in rows if r.cells != header and any(map(digit.search, r.cells))]
    if header and len(body) > 1 and not any(map(_is_numeric, body[0].cells)):
        body = body[any(map(_is_numeric, body[1].cells)) :]  # units such as m3
    return body


def _is_footer(cells: list[str], totals: bool) -> bool:
    is_total = any(SUMMARY.fullmatch(cell.rstrip(":")) for cell in (cells[0], cells[-1]))
    return (totals and is_total) or (len(cells) == 1 and not _is_numeric(cells[0]))


def _require_headings(table: Table) -> None:
    counts = Counter(name_key(heading) for heading in table.headings if heading)
    if repeated := [heading for heading in table.headings if counts[name_key(heading)] > 1]:
        raise ValueError(
            f"{table.path.name} has more than one column {repeated[0]!r}; "
            "keep one header row, with a different name for each column."
        )
    for j in (j for j, heading in enumerate(table.headings) if j and not heading):
        for i in (i for i, cell in enumerate(table.cells[:, j]) if _is_numeric(cell)):
            raise ValueError(
                f"{table.where(i, j)}: {table.cells[i, j]!r} has no heading. Name the column; "
                "or, if commas are decimal marks, separate the cells with semicolons."
            )
