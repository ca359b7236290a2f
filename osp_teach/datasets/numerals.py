"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from osp_teach.arrays import Indices, Mask, Matrix, Vector
from osp_teach.datasets.tables import Table

GAP = re.compile(r"|nan|n/?a|n\.a\.|null|none|missing|[-–—?.]+|[-+]?inf(inity)?|#[\w/]+[!?]?", re.I)
UNIT = re.compile(r"^[$€£¥]\s*|\s*(°C?|%|m|[$€£¥])$")
QUANTITY = re.compile(r"[-+−<>]?[\d.,]+ ?[^\d\s]{1,5}")
PLAIN = re.compile(r"-?\d+(\.\d+)?([eE][-+]?\d+)?")
SPELLINGS = {  # by decimal mark: digits that may be grouped, then any fraction and exponent
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def parse_number(text: str, decimal: str = ".") -> float:
    """The number that ``text`` spells with the mark ``decimal``, or NaN.

    >>> parse_number("1.234,5", ","), parse_number("(1.5)"), parse_number("−2 °C")
    (1234.5, -1.5, -2.0)
    """
    if decimal == "." and PLAIN.fullmatch(text):
        return float(text)
    text = UNIT.sub("", unicodedata.normalize("NFKC", text).replace("−", "-").lstrip("'"))
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):  # as accountants write
        text = "-" + text.strip("()-")
    if not SPELLINGS[decimal].fullmatch(text):
        return np.nan
    return float(re.sub(rf"[^\d{decimal}eE+-]", "", text).replace(",", "."))


def read_numbers(
    table: Table,
    columns: Sequence[int],
    notes: list[str],
    *,
    decimal: str | None = None,
    missing: Sequence[str] = (),
) -> tuple[Matrix, Mask]:
    """The values (rows, columns) with NaN in gaps, and which columns hold text, not numbers.

    A column that is mostly numbers must be all numbers, gaps and marks listed in ``missing``.
    """
    if decimal not in (None, *SPELLINGS):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    flat, spellings = pd.factorize(table.cells[:, columns].ravel())
    codes, marks = flat.reshape(-1, len(columns)), {mark.casefold() for mark in missing}
    texts = ["" if GAP.fullmatch(text) or text.casefold() in marks else text for text in spellings]
    by_point = np.array([parse_number(text) for text in texts])
    by_comma = by_point.copy()
    if decimal == "," or table.separator == ";" or any("," in text for text in texts):
        by_comma = np.array([parse_number(text, ",") for text in texts])
    is_number = ~(np.isnan(by_point) & np.isnan(by_comma))
    is_word = ~is_number & np.array([bool(text) for text in texts])
    # A column of "18 ppm" is one of readings: it must be refused, not passed over as remarks.
    is_reading = is_number | [QUANTITY.fullmatch(text) is not None for text in texts]
    is_text = (is_word & ~is_reading)[codes].sum(axis=0) > is_reading[codes].sum(axis=0)
    used = np.bincount(codes[:, ~is_text].ravel(), minlength=len(texts)) > 0
    finder = _Finder(table, np.array(columns)[~is_text], codes[:, ~is_text])
    if (used & is_word).any():
        raise ValueError(
            f"{finder.first(used & is_word)} is not a number; "
            "correct it, or declare it a gap with --missing."
        )
    by_point[~used] = by_comma[~used] = np.nan
    decimal = decimal or _decimal_mark(finder, by_point, by_comma, notes)
    values = by_point if decimal == "." else by_comma
    if (stray := used & is_number & np.isnan(values)).any():
        raise ValueError(
            f"{finder.first(stray)} does not have the decimal mark {decimal!r} of the other "
            "numbers; use one mark throughout."
        )
    # A mark such as -999 may be written -999.0 in the file.
    values[np.isinf(values) | np.isin(values, [parse_number(mark) for mark in missing])] = np.nan
    return values[codes], is_text


class _Finder(NamedTuple):
    """Points a message at the first cell that has one of some spellings."""

    table: Table
    columns: Indices
    codes: Indices  # (rows, columns): the number of each cell's spelling

    def first(self, spellings: Mask) -> str:
        row, place = np.argwhere(spellings[self.codes])[0]
        column = self.columns[place]
        return f"{self.table.where(row, column)}: {self.table.cells[row, column]!r}"


def _decimal_mark(finder: _Finder, by_point: Vector, by_comma: Vector, notes: list[str]) -> str:
    """The mark under which more cells are numbers. Only the likes of 1,234 leave a doubt."""
    points, commas = (int((~np.isnan(v))[finder.codes].sum()) for v in (by_point, by_comma))
    doubtful = np.abs(by_point - by_comma) > 0
    if points != commas or not doubtful.any():
        return "," if commas > points else "."
    # Read as a decimal mark, a comma makes the number smaller.
    has_comma = doubtful & (np.abs(by_comma) < np.abs(by_point))
    if has_comma.any() and (finder.table.separator != ";" or (doubtful & ~has_comma).any()):
        raise ValueError(
            f"{finder.first(has_comma)} may have a decimal comma or a thousands comma; "
            "give the decimal mark with --decimal."
        )
    mark = "," if has_comma.any() else "."
    notes.append(f"{finder.first(doubtful)} was taken to have a decimal mark; see --decimal.")
    return mark
