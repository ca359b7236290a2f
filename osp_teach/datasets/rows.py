"""Split a text file or an Excel workbook into rows of text."""

import csv
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple
from warnings import catch_warnings

from osp_teach.datasets.sources import name_key, read_text, require_bytes, some

WORKBOOKS = (".xlsx", ".xlsm")
OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
MAX_WORKBOOK_BYTES = 500_000_000  # once unzipped
SEPARATORS = "\t;|,"  # commas come last, as they may be decimal marks
SAMPLE = 60  # rows that are examined to find a separator or a header


class Row(NamedTuple):
    """The cells of a row, up to the last that is not empty, and its line in the file."""

    line: int
    cells: list[str]


def read_rows(
    path: Path, notes: list[str], *, encoding: str | None = None, sheet: str | None = None
) -> tuple[list[Row], str]:
    """The rows that are not empty, and the separator, which is "" for a workbook."""
    if path.suffix.lower() in OTHER_SPREADSHEETS:
        raise ValueError(f"{path.name} is in a format that is not read; save it as .xlsx or CSV.")
    if path.suffix.lower() in WORKBOOKS:
        return _workbook_rows(path, sheet, notes), ""
    lines = read_text(path, encoding, notes).splitlines(keepends=True)
    if lines and lines[0].lower().startswith("sep="):  # a hint to Excel
        separator, lines[0] = lines[0][4:5].strip("\n") or ",", "\n"
    else:
        separator = _separator([line for line in lines[: 10 * SAMPLE] if line.strip()][:SAMPLE])
    return list(_trimmed(_split(path, lines, separator))), separator


def _separator(lines: list[str]) -> str:
    """The separator that cuts the most lines into the same number of cells."""

    def agreement(separator: str) -> int:
        # Quoted text may hold any separator.
        bare = ("".join(line.split('"')[::2]) for line in lines)
        counts = Counter(line.count(separator) for line in bare if separator in line)
        return max(counts.values(), default=0) if counts.total() > len(lines) / 3 else 0

    best = max(SEPARATORS, key=agreement)
    return best if agreement(best) else " "


def _split(path: Path, lines: list[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        lines = [line.strip() + "\n" for line in lines]
    reader, start = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num == len(lines) > start + 1 and cells[-1].count("\n") > 1:
                raise csv.Error("it runs to the end of the file")
            yield Row(start, cells)
            start = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"{path.name}, line {start}: a cell cannot be read ({error}); is a quote left open?"
        ) from None


def _trimmed(rows: Iterable[Row]) -> Iterator[Row]:
    for line, raw in rows:
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells)


def _workbook_rows(path: Path, sheet: str | None, notes: list[str]) -> list[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            require_bytes(path, sum(p.file_size for p in archive.infolist()), MAX_WORKBOOK_BYTES)
        # openpyxl warns about styles and extensions, which do not affect the values.
        with path.open("rb") as file, catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            pages = _pages(path, book.worksheets, sheet)
            found = {page.title: rows for page in pages if (rows := _page_rows(page))}
    except (zipfile.BadZipFile, KeyError, SyntaxError) as error:
        raise ValueError(
            f"{path.name} is damaged, locked or not a workbook ({error}); save it again as .xlsx."
        ) from None
    tables = {title: rows for title, rows in found.items() if _is_table(rows)} or found
    if len(tables) > 1:
        raise ValueError(f"{path.name} has several sheets: {some([*tables])}. Name one: --sheet.")
    if len(found) > 1:
        notes.append(f"Read the sheet {next(iter(tables))!r} of {path.name}.")
    return next(iter(tables.values()), [])


def _pages(path: Path, pages: list[Any], sheet: str | None) -> list[Any]:
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"]
    if named := [page for page in pages if name_key(page.title) == name_key(sheet)]:
        return named
    raise ValueError(f"{path.name} has no sheet {sheet!r}, only {some([p.title for p in pages])}.")


def _page_rows(page: Any) -> list[Row]:
    page.reset_dimensions()  # some programs record the wrong size
    rows = enumerate(page.iter_rows(values_only=True), start=1)
    return list(_trimmed(Row(line, [_cell_text(cell) for cell in cells]) for line, cells in rows))


def _is_table(rows: list[Row]) -> bool:
    return sum(len(row.cells) > 1 for row in rows) > 2


def _cell_text(cell: Any) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ")
    return "" if cell is None else str(cell)
