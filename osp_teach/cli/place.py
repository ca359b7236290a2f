"""``osp-teach place``: choose sites from a file of readings."""

import argparse
from pathlib import Path
from typing import Any

from osp_teach.cli.output import add_output_options

METHODS = (
    *("greedy", "relaxation", "mpme", "mnep", "framesense", "logdet", "sparsense"),
    *("information", "branch-and-bound"),
)


def add_parser(commands: Any) -> None:
    """Register the command."""
    parser = commands.add_parser(
        "place",
        help="place sensors, from a file of readings",
        description="Choose sites from the early readings, and test them on the late ones.",
        epilog="Example: osp-teach place readings.csv --sensors 10 --out results",
    )
    parser.add_argument("data", metavar="DATA", type=Path, help="CSV, TSV, Excel, NumPy or NetCDF")
    about = "a table of site names with x and y, or longitude and latitude, and perhaps cost"
    parser.add_argument("--positions", metavar="SITES", type=Path, help=about)
    parser.add_argument("--costs", metavar="SITES", type=Path, help="a table of names and cost")
    add_placement_options(parser)
    _add_reading_options(parser)
    parser.set_defaults(run=run)


def add_placement_options(parser: argparse.ArgumentParser) -> None:
    """The options that ``place`` shares with ``demo``."""
    size = parser.add_mutually_exclusive_group().add_argument
    size("--sensors", metavar="K", type=int, help="how many, the fixed ones included")
    size("--max-error", metavar="RMSE", type=float, help="as many as this error needs")
    about = f"{', '.join(METHODS)} (default: greedy)"
    parser.add_argument("--method", metavar="M", choices=METHODS, default="greedy", help=about)
    rule = parser.add_argument_group("constraints").add_argument
    names: dict[str, Any] = {"metavar": "NAME", "nargs": "+", "action": "extend", "default": []}
    rule("--fixed", **names, help="sites that must have a sensor")
    rule("--forbidden", **names, help="sites that cannot have one")
    rule("--targets", **names, help="the only sites whose error counts")
    about = "between sensors, in the units of x and y; metres for longitude and latitude"
    rule("--min-distance", metavar="D", type=float, default=0.0, help=about)
    rule("--budget", metavar="B", type=float, help="the most that the sensors may cost")
    model = parser.add_argument_group("model and test").add_argument
    model("--modes", metavar="N", type=int, help="the model's size (default: by validation)")
    about = "the share of rows to test on (default: the last third)"
    model("--holdout", metavar="SHARE", type=float, default=1 / 3, help=about)
    add_output_options(parser, "sensors.csv")


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading DATA (needed only where it is ambiguous)").add_argument
    add("--time-column", metavar="NAME", help="the column of times")
    add("--site-column", metavar="NAME", help="the column of sites in a long table")
    add("--value-column", metavar="NAME", help="the column of readings in a long table")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--variable", metavar="NAME", help="the array of an .npz or NetCDF file")
    add("--encoding", metavar="NAME", help="of text files, such as cp1250")
    add("--decimal", metavar="MARK", choices=(".", ","), help="the decimal mark: . or ,")
    add("--dates", choices=("day-first", "month-first"), help="how to read 01/02/2024")
    add("--interval", metavar="PERIOD", help="pool readings by the median, such as 30min or 1d")
    add("--missing", metavar="MARK", nargs="+", action="extend", default=[], help="marks of gaps")
    about = "readings outside are false (default: judged from the data)"
    add("--valid-range", metavar=("LOW", "HIGH"), nargs=2, type=float, help=about)


def run(options: argparse.Namespace) -> None:
    """Read the files, then place and report."""
    if options.sensors is None and options.max_error is None and options.budget is None:
        raise ValueError("Say how many sensors: give --sensors K, --max-error RMSE or --budget B.")

    from osp_teach.cli.placing import load, place_and_report

    place_and_report(lambda: load(options), options.data.name, options)
