"""One small table, saved in every way that people save it."""

import re
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from osp_teach.datasets import read_readings, sources
from osp_teach.datasets.numerals import parse_number

NAMES = ("Café", "Lab 2", "Lab 10")
VALUES = np.array(
    [[18.25, 1018.5, -1.5], [19.5, np.nan, 0.25], [20.0, 1020.75, 3.5], [21.5, 1019.25, -2.0]]
)
TIMES = [datetime(2024, 1, 30, 11) + timedelta(hours=30 * i) for i in range(4)]
WIDE = pd.DataFrame(VALUES, pd.Index(TIMES, name="time"), NAMES)
LONG = WIDE.reset_index().melt("time", var_name="site")
CSV = WIDE.to_csv(lineterminator="\n")
HEADER, BODY = CSV.split("\n", 1)


@pytest.fixture
def read(tmp_path):
    def read(content, name="data.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_readings(tmp_path / name, **options)

    return read


def assert_same(readings, names=NAMES):
    assert readings.names == names
    np.testing.assert_array_equal(readings.snapshots, VALUES)


SPELLINGS = {
    "plain": CSV,
    "byte-order mark": CSV.encode("utf-8-sig"),
    "UTF-16 with tabs": WIDE.to_csv(sep="\t").encode("utf-16"),
    "cp1252": CSV.encode("cp1252"),
    "decomposed accent": CSV.replace("é", "e\u0301"),
    "Windows line ends": CSV.replace("\n", "\r\n"),
    "Mac line ends": CSV.replace("\n", "\r"),
    "decimal commas": WIDE.to_csv(sep=";", decimal=","),
    "quoted decimal commas": WIDE.to_csv(decimal=","),
    "thousands commas": WIDE.to_csv(float_format="{:,.2f}".format),
    "thousands points": re.sub(r";1(\d{3}),", r";1.\1,", WIDE.to_csv(sep=";", decimal=",")),
    "spaces": WIDE.to_csv(sep=" ", na_rep="NaN"),
    "bars": WIDE.to_csv(sep="|"),
    "separator hint": "sep=;\n" + WIDE.to_csv(sep=";"),
    "padding": CSV.replace(",", " , "),
    "title": "Trial of 2024, level 3\n\n" + CSV,
    "padded details": "Trial,,,\nDate:,2024-03-01,,\n,,,\n" + CSV,
    "comments": "# logger 7, v2, east, 2024\n" + CSV,
    "code fence": f"```csv\n{CSV}```\n",
    "groups above": f",Inside,Inside,Inside\n{CSV}",
    "units below": f"{HEADER}\n,°C,hPa,m3\n{BODY}",
    "empty rows": CSV.replace("\n", "\n,,,\n\n"),
    "empty column": CSV.replace("\n", ",\n"),
    "repeated header": f"{CSV}{HEADER}\n",
    "totals": CSV + "Total,79.25,3058.5,0.25\nExported by logger 7\n",
    "remarks": WIDE.assign(remarks=["ok", "", "door open", "ok"]).to_csv(),
    "row numbers": WIDE.reset_index().to_csv(),
    "columns reversed": WIDE.reset_index().iloc[:, ::-1].to_csv(index=False),
    "newest first": WIDE[::-1].to_csv(),
    "unknown time heading": WIDE[::-1].rename_axis("wann").to_csv(),
    "no times": WIDE.to_csv(index=False),
    "times of day past midnight": WIDE.set_axis(["23:00", "23:30", "0:00", "0:30"]).to_csv(),
    "spreadsheet error": WIDE.to_csv(na_rep="#N/A"),
    "typographic minus": CSV.replace(",-", ",−"),
    "long": LONG.to_csv(index=False),
    "long and shuffled": LONG.sample(frac=1, random_state=0).dropna().to_csv(),
    "long in capitals": LONG.rename(columns=str.upper).to_csv(index=False),
    "long with other headings": LONG.set_axis(["when", "room", "°C"], axis=1)
    .assign(remark="ok")
    .to_csv(index=False),
    "long with coordinates": LONG.rename(columns={"value": "T"}).assign(x=1, y=2).to_csv(),
    "long without a header": LONG.to_csv(index=False, header=False),
    "long with one odd spelling": LONG.to_csv(index=False).replace("Lab 2", "LAB  2", 1),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_readings(read, spelling):
    assert_same(read(SPELLINGS[spelling]))


@pytest.mark.parametrize("table", [WIDE.reset_index(), LONG], ids=["wide", "long"])
@pytest.mark.parametrize(
    "pattern",
    [
        *("%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d.%m.%Y", "%Y/%m/%d %H:%M", "%d %b %Y %H:%M"),
        *("%b %d, %Y", "%Y-%m-%dT%H:%M:%S+02:00", "%Y%m%d%H", "%d-%b-%y"),
    ],
)
def test_shuffled_rows_are_put_in_order_whatever_the_date_format(read, table, pattern):
    assert_same(read(table.sample(frac=1, random_state=1).to_csv(index=False, date_format=pattern)))


def test_a_time_may_be_spread_over_several_columns(read):
    rows = WIDE.reset_index(drop=True)
    split = rows.assign(
        Time=["9:00", "10:00", "8:00", "9:00"], Date=["2024-01-01"] * 2 + ["2024-01-02"] * 2
    )
    assert_same(read(split[::-1].to_csv(index=False)))
    parts = rows.assign(month=[11, 12, 1, 2], year=[2023, 2023, 2024, 2024])
    assert_same(read(parts[::-1].to_csv(index=False)))


def test_time_zones_order_the_hour_that_autumn_repeats(read):
    times = ["02:00+02:00", "02:30+02:00", "02:00+01:00", "02:30+01:00"]
    assert_same(read(WIDE.set_axis([f"2024-10-27 {t}" for t in times])[::-1].to_csv()))


def test_ambiguous_dates_need_deciding_only_where_the_order_depends_on_it(read):
    dated = WIDE.set_axis(["01/02/2024", "02/02/2024", "01/03/2024", "02/03/2024"])
    assert_same(in_order := read(dated.to_csv()))
    assert "day-first" in in_order.notes[0]
    shuffled = dated.iloc[[2, 0, 3, 1]].to_csv()
    with pytest.raises(ValueError, match="--dates"):
        read(shuffled)
    assert_same(read(shuffled, dates="day-first"))
    np.testing.assert_array_equal(
        read(shuffled, dates="month-first").snapshots, VALUES[[0, 2, 1, 3]]
    )


def test_a_comma_before_three_digits_is_not_guessed(read):
    text = "a\tb\n1,250\t2,500\n3,125\t4,000\n"
    with pytest.raises(ValueError, match=r"line 2, column 'a'.*--decimal"):
        read(text)
    assert read(text, decimal=",").snapshots[0, 0] == 1.25
    assert read(text, decimal=".").snapshots[0, 0] == 1250


@given(st.floats(-1e9, 1e9), st.sampled_from([",.", ".,", " ,", "'."]))
def test_grouped_numbers_are_read_back(number, marks):
    text = f"{number:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, marks[1]) == round(number, 2)


def test_numbers_may_name_the_sites_or_be_all_there_is(read):
    assert_same(read(WIDE.set_axis(["1", "2.0", "10"], axis=1).to_csv()), ("1", "2", "10"))
    assert_same(read(pd.DataFrame(VALUES).to_csv()), ("0", "1", "2"))
    assert_same(read(WIDE.to_csv(header=False, index=False)), ("0", "1", "2"))
    assert_same(read(WIDE.to_csv(header=False)), ("0", "1", "2"))


def test_other_marks_for_gaps_can_be_declared(read):
    assert_same(read(WIDE.to_csv(na_rep="ERR"), missing=["err"]))
    assert_same(read(WIDE.fillna(-999).to_csv(), missing=["-999"]))


def test_another_code_page_is_noted_and_can_be_named(read):
    content = CSV.replace("Café", "Ałła").encode("cp1250")
    assert "--encoding" in read(content).notes[0]
    assert_same(read(content, encoding="cp1250"), ("Ałła", *NAMES[1:]))


def test_unsynchronised_readings_are_pooled_by_interval(read):
    late = LONG.assign(time=LONG.time + pd.to_timedelta(np.arange(12), "min"))
    assert np.isfinite(read(late.to_csv(index=False)).snapshots).sum(axis=1).max() == 1
    thrice = pd.concat([late, late, late.assign(value=late.value + 50)])
    assert_same(pooled := read(thrice.to_csv(index=False), interval="1h"))
    assert "22 repeated readings" in pooled.notes[-1]


def test_columns_can_be_named_or_numbered(read):
    two = LONG.rename(columns={"value": "heat"}).assign(damp=1.5)
    with pytest.raises(ValueError, match="--value-column"):
        read(two.to_csv(index=False))
    assert_same(read(two.to_csv(index=False), value_column="HEAT"))
    assert_same(read(two.to_csv(index=False, header=False), site_column="2", value_column="3"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows"),
        (CSV.replace("19.5", "about 19"), "line 3, column 'Café': 'about 19' is not a number"),
        (WIDE.astype(str).add(" ppm").to_csv(), "ppm' is not a number"),
        (WIDE.to_csv(sep=";").replace("18.25", "18,25"), "'18,25' does not have the decimal mark"),
        (CSV.replace("Lab 10", "lab 2"), "more than one column 'Lab 2'"),
        (CSV.replace("18.25", "18,25"), "line 2, column 5: '-1.5' has no heading"),
        (CSV.replace("2024-01-31", "2024-01-41"), "line 3.*not a time"),
        (CSV.replace("18.25", '"18.25'), "quote"),
        (WIDE.to_csv(sep=" "), "line 3: a cell is missing"),
        (WIDE.T.to_csv(), "transpose"),
        (pd.concat([LONG, LONG]).to_csv(index=False), "12 rows that repeat"),
        (LONG.to_csv(index=False).replace("Café", "", 1), "line 2.*site is blank"),
        (CSV.encode("utf-16-le"), "--encoding"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_workbooks(tmp_path, read):
    path = tmp_path / "book.XLSX"
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame(["Trial of 2024"]).to_excel(
            book, sheet_name="About", header=False, index=False
        )
        WIDE[::-1].to_excel(book, sheet_name="Wide", startrow=2, startcol=1)
    assert_same(read_readings(path))
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        WIDE.to_excel(book, sheet_name="Wide")
        LONG.to_excel(book, sheet_name="Long", index=False)
    with pytest.raises(ValueError, match="Wide, Long"):
        read_readings(path)
    assert_same(read_readings(path, sheet="long"))
    book = openpyxl.load_workbook(path)
    book["Long"].sheet_state = "hidden"
    book.save(path)
    assert_same(read_readings(path))
    for name, message in [("old.xls", r"\.xlsx or CSV"), ("renamed.xlsx", "not a workbook")]:
        with pytest.raises(ValueError, match=message):
            read(CSV, name)


def test_sizes_past_the_limits_are_refused(tmp_path, read, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(sources.MAX_TEXT_BYTES + 1)
    with pytest.raises(ValueError, match="limit for its format is 250 MB"):
        read_readings(tmp_path / "huge.csv")
    monkeypatch.setattr(sources, "MAX_VALUES", 200)
    sparse = "time,site,value\n" + "".join(f"{i},s{i // 2},1.5\n" for i in range(40))
    with pytest.raises(ValueError, match="800 values"):
        read(sparse)


@pytest.mark.parametrize("heading", ["Average", "Mean (°C)", "TOTAL"])
def test_a_summary_column_is_not_a_site(read, heading):
    readings = read(WIDE.assign(**{heading: WIDE.mean(axis=1)}).to_csv())
    assert_same(readings)
    assert any(heading in note for note in readings.notes)


def test_a_column_is_found_without_its_unit_unless_two_would_match(read):
    table = LONG.rename(columns={"value": "Temp (°C)"}).assign(Battery=3.1)
    assert_same(read(table.to_csv(index=False), value_column="temp"))
    with pytest.raises(ValueError, match="no column 'temp'"):
        read(table.assign(**{"Temp (°F)": 70.5}).to_csv(index=False), value_column="temp")
