"""The workflow's held-out error beside chance and PySensors, and what its commands cost."""

import os
import subprocess
import sys
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from pysensors import SSPOR
from pysensors.basis import SVD

from benchmarks.speed import Measurement, peak_megabytes, seconds
from osp_teach import datasets, workflow
from osp_teach.arrays import Matrix
from osp_teach.workflow.study import N_FOLDS, SIZES

FILES = {
    "Intel table": "intel_lab/temperature.csv",
    "Intel table with faults": "intel_lab/temperature_with_faults.csv",
    "3,941-cell temperature field": "noaa_sst/sst_monthly.npz",
    "station plan": "floor_plan/gare_de_l_est_level0.geojson",
}
RECONSTRUCTIONS = (None, "unregularized")  # PySensors' two


def available() -> dict[str, Path]:
    """The outside files that OSP_TEACH_DATA holds."""
    paths = {name: Path(os.environ.get("OSP_TEACH_DATA", ""), file) for name, file in FILES.items()}
    return {name: path for name, path in paths.items() if path.is_file()}


def pysensors_rmses(train: Matrix, test: Matrix, counts: list[int], n_modes: int) -> Matrix:
    """Errors (counts, reconstructions), on centred data and with the sensors' own sites exact."""
    mean, errors = train.mean(axis=0), []
    with warnings.catch_warnings(action="ignore"):
        model = SSPOR(SVD(n_modes, random_state=0)).fit(train - mean, quiet=True, seed=0)
        for k, method in product(counts, RECONSTRUCTIONS):
            model.set_number_of_sensors(k)
            S = model.get_selected_sensors()
            rebuilt = mean + model.predict((test - mean)[:, S], method)
            rebuilt[:, S] = test[:, S]
            errors.append(np.sqrt(np.mean((rebuilt - test) ** 2)))
    return np.reshape(errors, (len(counts), -1))


def validated_pysensors(train: Matrix, test: Matrix, counts: list[int]) -> Iterator[float]:
    """Its held-out errors, with the modes and reconstruction that do best on the same folds."""
    blocks = np.array_split(np.arange(len(train)), N_FOLDS)
    most = min(len(train) - len(blocks[0]), train.shape[1]) - 1
    sizes = [n for n in sorted({*SIZES, *counts}) if n <= most]
    errors = [
        [pysensors_rmses(np.delete(train, b, axis=0), train[b], counts, n) for b in blocks]
        for n in sizes
    ]
    for k, table in zip(counts, np.square(errors).mean(axis=1).swapaxes(0, 1), strict=True):
        size, reconstruction = np.unravel_index(table.argmin(), table.shape)
        yield pysensors_rmses(train, test, [k], sizes[size])[0, reconstruction]


def held_out_errors() -> Iterator[Measurement]:
    fields = {"bundled temperatures": datasets.load_sst().snapshots}
    for name in available().keys() & {"Intel table", "3,941-cell temperature field"}:
        fields[name] = datasets.clean(datasets.read_readings(available()[name])).snapshots
    for name, snapshots in sorted(fields.items()):
        train, test = workflow.split(snapshots)
        study, counts = workflow.Study(train), [5, 10, 20]
        for k, peer in zip(counts, validated_pysensors(train, test, counts), strict=True):
            result, case = workflow.judge(study, test, k), f"{k} sensors, {name}"
            ours = result.holdout_rmse
            yield Measurement(f"Held-out RMSE of the default method, {case}", ours, "°C")
            what = f"Held-out RMSE over the median random placement's, {case}"
            yield Measurement(what, ours / result.random_rmse, "×", at_most=1)
            yield Measurement(f"Held-out RMSE over validated PySensors', {case}", ours / peer, "×")


def command_seconds(*arguments: object) -> float:
    """The processor time of a command, from start to finish."""
    before = os.times()
    command = [sys.executable, "-m", "osp_teach.cli", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


def commands() -> Iterator[Measurement]:
    least = min(command_seconds("--help") for _ in range(3))
    yield Measurement("Time of osp-teach --help", least, "s", at_most=0.5)
    requests: dict[str, list[object]] = {"demo with its report": ["demo"]}
    for name, path in available().items():
        if path.suffix == ".geojson":
            lens = ["--cameras", 12, "--range", 25, "--angle", 90, "--obstacles", "indoor=room"]
            requests[f"cameras with its report, 12 in the {name}"] = ["cameras", path, *lens]
        else:
            requests[f"place with its report, 20 sensors, {name}"] = [
                "place",
                path,
                "--sensors",
                20,
            ]
    for what, arguments in requests.items():
        with TemporaryDirectory() as folder:
            time = command_seconds(*arguments, "--out", folder)
        yield Measurement(f"Time of osp-teach {what}", time, "s", at_most=60)


def logger_table(n_times: int, n_sites: int = 50) -> pd.DataFrame:
    """Eight patterns and some noise, every ten minutes, with 1% of the readings missing."""
    rng = np.random.default_rng(0)
    values = rng.normal(size=(n_times, 8)) @ rng.normal(size=(8, n_sites))
    values += rng.normal(20, 0.3, values.shape)
    values[rng.random(values.shape) < 0.01] = np.nan
    times = pd.date_range("2024-01-01", periods=n_times, freq="10min", name="time")
    return pd.DataFrame(values.round(2), times, [f"room {j}" for j in range(n_sites)])


def write_long(table: pd.DataFrame, path: Path) -> None:
    table.reset_index().melt("time", var_name="site").to_csv(path, index=False)


def read_and_clean(path: Path) -> datasets.Readings:
    return datasets.clean(datasets.read_readings(path))


def readers() -> Iterator[Measurement]:
    european = partial(pd.DataFrame.to_csv, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M")
    formats = [
        ("a wide CSV with decimal commas", "csv", 2_000, european),
        ("a long CSV", "csv", 500, write_long),
        ("an Excel workbook", "xlsx", 200, pd.DataFrame.to_excel),
        ("an .npy array", "npy", 10_000, lambda table, path: np.save(path, table.to_numpy())),
    ]
    for name, suffix, n_times, write in formats:
        times, memories = [], []
        with TemporaryDirectory() as folder:
            for size in (n_times, 10 * n_times):
                write(logger_table(size), path := Path(folder, f"{size}.{suffix}"))
                times.append(seconds(partial(read_and_clean, path), 2))
                memories.append(peak_megabytes(partial(read_and_clean, path)))
        case = f"{name} of {500 * n_times:,} readings"
        yield Measurement(f"Time to read and clean {case}", times[1], "s")
        yield Measurement(f"Peak memory to read and clean {case}", memories[1], "MB")
        yield Measurement(f"Time for {case}, over a tenth of them", times[1] / times[0], "×")
        yield Measurement(
            f"Memory for {case}, over a tenth of them", memories[1] / memories[0], "×"
        )


def growth() -> Iterator[Measurement]:
    for axis, shapes in {
        "20,000 times over 2,000, with 50 sites": [(2_000, 50), (20_000, 50)],
        "10,000 sites over 1,000, with 200 times": [(200, 1_000), (200, 10_000)],
    }.items():
        runs = [partial(workflow.recommend, logger_table(*s).to_numpy(), 10) for s in shapes]
        time = seconds(runs[1], 1) / seconds(runs[0], 2)
        memory = peak_megabytes(runs[1]) / peak_megabytes(runs[0])
        yield Measurement(f"Time to place and test 10 sensors, {axis}", time, "×")
        yield Measurement(f"Memory to place and test 10 sensors, {axis}", memory, "×")


BENCHMARKS = [held_out_errors, commands, readers, growth]
