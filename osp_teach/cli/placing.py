"""The work behind ``place`` and ``demo``, imported only when one of them runs."""

import csv
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from io import StringIO
from typing import Any

from osp_teach.cli.output import output_paths, print_json, print_text, write
from osp_teach.constraints import Constraints
from osp_teach.datasets import Readings, clean, load_sst, read_readings, with_sites
from osp_teach.datasets.globe import place_names
from osp_teach.datasets.sources import counted, name_key
from osp_teach.files import csv_text
from osp_teach.workflow import METHODS, Recommendation, recommend

LEAST_INFORMATION = 1e-3  # nats; below this, the choice among sites is all but arbitrary
READING_OPTIONS = (
    *("time_column", "site_column", "value_column", "sheet", "variable"),
    *("encoding", "decimal", "dates", "interval", "missing"),
)


def load(options: Namespace) -> Readings:
    """The cleaned readings, with any positions and costs."""
    keywords = {name: getattr(options, name) for name in READING_OPTIONS}
    readings = clean(read_readings(options.data, **keywords), valid_range=options.valid_range)
    for path in filter(None, [options.positions, options.costs]):
        readings = with_sites(readings, path, encoding=options.encoding, decimal=options.decimal)
    return readings


def load_bundled() -> Readings:
    """The bundled temperatures, with each cell named after its place."""
    sst = load_sst()
    degrees = sst.positions.round(2)
    return Readings(sst.snapshots, tuple(place_names(degrees)), degrees, True, notes=(sst.credit,))


def place_and_report(source: Callable[[], Readings], title: str, options: Namespace) -> None:
    """Place sensors for the readings that ``source`` gives; print, and write any files."""
    paths, readings = output_paths(options), source()
    result = recommend(
        readings.snapshots,
        options.sensors,
        max_error=options.max_error,
        method=options.method,
        constraints=_constraints(readings, options),
        positions=readings.flat_positions,
        targets=_sites(readings, options.targets) or None,
        n_modes=options.modes,
        holdout=options.holdout,
    )
    readings = replace(readings, notes=(*_warnings(result, options.max_error), *readings.notes))
    if paths:
        from osp_teach.display.report import placement_report

        report = placement_report(title, readings, result)
        # Without a byte-order mark, Excel garbles names that are not ASCII.
        write(paths, [_csv(readings, result).encode("utf-8-sig"), report.encode()])
    names = [readings.names[site] for site in result.sensors]
    if options.json:
        print_json(_summary(names, readings, result))
    else:
        answer = f"{counted(len(names), 'sensor')} among {len(readings.names):,} sites: "
        separator = "; " if any("," in name for name in names) else ", "
        print_text(answer + separator.join(names), result.facts(), readings.notes, paths)


def _sites(readings: Readings, words: list[str], skip_left_out: bool = False) -> list[int]:
    """The sites named by ``words``, each a name or a list of names with commas."""
    known = {name_key(name) for name in (*readings.names, *readings.left_out)}
    lists = [[word] if name_key(word) in known else word.split(",") for word in words]
    names = [name.strip() for names in lists for name in names if name.strip()]
    return readings.indices(names, skip_left_out=skip_left_out)


def _constraints(readings: Readings, options: Namespace) -> Constraints:
    fixed, forbidden = _sites(readings, options.fixed), _sites(readings, options.forbidden, True)
    if both := set(fixed) & set(forbidden):
        raise ValueError(f"Site {readings.names[min(both)]!r} is both fixed and forbidden.")
    if options.min_distance and readings.positions is None:
        raise ValueError("--min-distance needs --positions, with the coordinates of each site.")
    if options.budget is not None and readings.costs is None:
        raise ValueError("--budget needs a column called cost, in --positions or --costs.")
    return Constraints(
        fixed, forbidden, options.min_distance, readings.positions, readings.costs, options.budget
    )


def _warnings(result: Recommendation, max_error: float | None) -> list[str]:
    warnings = []
    if max_error is not None and result.holdout_rmse > max_error:
        warnings.append(
            f"Warning: the error of {max_error:g} was met in validation, but not on the held-out "
            "rows. Allow a margin."
        )
    if result.holdout_rmse > result.random_rmse * (1 + 1e-6):
        warnings.append(
            "Warning: random placement does better on the held-out rows. The field may have "
            "changed since the training rows, or its sites may have little in common."
        )
    if METHODS[result.method].chapter == 4 and result.placement.value < LEAST_INFORMATION:
        warnings.append(
            "Warning: under the fitted kernels, these sensors say almost nothing about the other "
            "sites. Check the positions, or use the method greedy, which needs none."
        )
    return warnings


def _summary(names: list[str], readings: Readings, result: Recommendation) -> dict[str, Any]:
    placement, coordinates = result.placement, readings.coordinates
    return {
        "sensors": names,
        "positions": None if coordinates is None else coordinates[result.sensors].tolist(),
        "cost": None if readings.costs is None else result.study.rules.cost(result.sensors),
        "method": result.method,
        "modes": result.model.n_modes,
        "criterion": placement.criterion,
        "value": placement.value,
        "bound": placement.bound,
        "gap": placement.gap,
        "validation_rmse": result.validation_rmse,
        "holdout_rmse": result.holdout_rmse,
        "random_rmse": result.random_rmse,
        "sites": len(readings.names),
        "training_rows": len(result.study.training),
        "holdout_rows": len(result.held_out),
        "notes": readings.notes,
    }


def _csv(readings: Readings, result: Recommendation) -> str:
    details, text = readings.details(), StringIO()
    writer = csv.writer(text)
    writer.writerow(["site", *details])
    for site in result.sensors:
        writer.writerow([csv_text(readings.names[site]), *(v[site] for v in details.values())])
    return text.getvalue()
