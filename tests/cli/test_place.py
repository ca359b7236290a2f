import csv
import json
import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

from osp_teach import workflow
from osp_teach.cli import main, place

NAMES = ["=1+1", "<b>Café</b>", "$x^$", "Hall, east", *(f"room {i}" for i in range(8))]


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    values = 20 + rng.normal(size=(36, 3)) @ rng.normal(size=(3, 12)) + rng.normal(0, 0.1, (36, 12))
    times = pd.date_range("2024-01-01", periods=36, name="time")
    table = pd.DataFrame(values.round(2), times, NAMES).assign(dead=np.nan)
    table.to_csv("wide.csv")
    sites = {"site": NAMES, "x": range(12), "y": [0, 1] * 6, "cost": range(1, 13)}
    pd.DataFrame(sites)[::-1].to_csv("sites.csv", index=False)
    return table


@pytest.fixture
def run(capsys):
    def run(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_the_command_offers_every_method():
    assert tuple(workflow.METHODS) == place.METHODS


def test_every_form_of_the_same_data_gives_the_same_answer(table, run):
    table.iloc[::-1, ::-1].to_csv("other.txt", sep=";", decimal=",", encoding="utf-16")
    table.reset_index().melt("time", var_name="site").to_csv("long.csv", index=False)
    files = ["wide.csv", "wide.csv", "other.txt", "long.csv"]
    first, *others = (run("place", file, "--sensors", 3) | {"notes": 0} for file in files)
    assert all(other == first for other in others)
    assert len(set(first["sensors"]) & set(NAMES)) == 3
    assert first["bound"] <= first["value"] and first["holdout_rmse"] < first["random_rmse"]


def test_rules_go_by_name(table, run):
    rules = ["--fixed", "hall, EAST", "--forbidden", "room 1,room 2", "dead", "--budget", 22]
    more = ["--positions", "sites.csv", "--min-distance", 2, "--targets", "room 1"]
    result = run("place", "wide.csv", "--sensors", 3, *rules, *more)
    sites = [NAMES.index(name) for name in result["sensors"]]
    assert 3 in sites and not {5, 6} & set(sites)
    assert result["positions"] == [[site, site % 2] for site in sites]
    assert pdist(result["positions"]).min() >= 2 and result["cost"] == sum(sites) + 3 <= 22


def test_a_required_error_replaces_the_count(table, run):
    result = run("place", "wide.csv", "--max-error", 0.3)
    assert len(result["sensors"]) == 3 and result["validation_rmse"] <= 0.3


def test_a_field_that_changes_gets_a_warning(table, run):
    table.iloc[24:] = table.iloc[24:, :12].to_numpy()[:, [*range(11, -1, -1), 0]]
    table.to_csv("wide.csv")
    assert "not on the held-out rows" in run("place", "wide.csv", "--max-error", 0.3)["notes"][0]


@pytest.mark.parametrize("more", [[], ["--positions", "sites.csv"]])
def test_names_stay_text_in_the_files_and_nothing_is_overwritten(table, capsys, more):
    command = ["place", "wide.csv", "--sensors", "4", "--fixed", *NAMES[:4], "--out", "a/b", *more]
    assert main(command) == 0
    printed = capsys.readouterr().out
    assert all(part in printed for part in (*NAMES[:4], "proven bound", "gap", "random", "dead"))
    rows = list(csv.reader(Path("a/b/sensors.csv").read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows] == ["site", "'=1+1", *NAMES[1:4]]
    report = Path("a/b/report.html").read_text("utf-8")
    assert "&lt;b&gt;Café" in report and "<b>" not in report
    assert re.findall(r'(?:src|href)="(\w+)', report) == ["data", "data"]
    Path("a/b/sensors.csv").write_text("mine")
    assert main(command) == 2 and "--force" in capsys.readouterr().err
    assert Path("a/b/sensors.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("wide.csv", "--sensors K"),
        ("absent.csv --sensors 2", "absent.csv"),
        ("wide.csv --sensors 0", "at least 1"),
        ("wide.csv --sensors 2 --fixed room1", "closest are room 1"),
        ("wide.csv --sensors 2 --fixed dead", "fewer than half"),
        ("wide.csv --sensors 2 --fixed =1+1 --forbidden =1+1", "'=1+1' is both"),
        ("wide.csv --sensors 2 --min-distance 1", "--positions"),
        ("wide.csv --budget 5", "column called cost"),
        ("wide.csv --sensors 3 --costs sites.csv --budget 5", "cost at least 6"),
        ("wide.csv --sensors 2 --out sites.csv", "is a file"),
    ],
)
def test_mistakes_get_one_line(table, capsys, arguments, message):
    assert main(["place", *arguments.split()]) == 2
    out, error = capsys.readouterr()
    assert not out and message in error and error.count("\n") == 1


def test_the_demo(run):
    result = run("demo")
    assert len(result["sensors"]) == 10 and result["holdout_rmse"] < result["random_rmse"]


def real(name):
    path = Path(os.environ.get("OSP_TEACH_DATA", ""), name)
    if not path.is_file():
        pytest.skip(f"OSP_TEACH_DATA does not hold {name}")
    return path


@pytest.mark.parametrize("k", [5, 10, 20])
@pytest.mark.parametrize(
    ("name", "n_sites", "note"),
    [
        ("intel_lab/temperature.csv", 50, "5, 15, 18, 49"),
        ("intel_lab/temperature_with_faults.csv", 52, "2 false readings"),
        ("noaa_sst/sst_monthly.npz", 3941, "259 cells"),
    ],
)
def test_the_default_beats_chance_on_real_data(run, name, n_sites, note, k):
    more = ["--positions", real("intel_lab/mote_locs.txt")] if "intel" in name else []
    result = run("place", real(name), "--sensors", k, *more)
    assert result["sites"] == n_sites and note in " ".join(result["notes"])
    assert result["holdout_rmse"] < result["random_rmse"]


def test_a_name_with_a_comma_stays_distinct_in_the_list(table, capsys):
    assert main(["place", "wide.csv", "--sensors", "2", "--fixed", "Hall, east", "room 1"]) == 0
    listed = capsys.readouterr().out.splitlines()[0].split(": ")[1]
    assert set(listed.split("; ")) == {"Hall, east", "room 1"}


@pytest.mark.parametrize("is_smooth", [True, False])
def test_kernels_that_relate_no_sites_get_a_warning(table, run, is_smooth):
    x = np.arange(12)
    pattern = np.sin(x / 3) + 0.1 if is_smooth else (-1.0) ** x
    pd.DataFrame(np.outer(np.sin(np.arange(36)), pattern), table.index, NAMES).to_csv("one.csv")
    pd.DataFrame({"site": NAMES, "x": x, "y": 0}).to_csv("line.csv", index=False)
    options = ["--sensors", 2, "--positions", "line.csv", "--method", "information"]
    notes = run("place", "one.csv", *options)["notes"]
    assert any("almost nothing" in note for note in notes) != is_smooth
