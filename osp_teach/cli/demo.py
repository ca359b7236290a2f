"""``osp-teach demo``: ``place``, on the bundled temperatures."""

import argparse
from typing import Any

from osp_teach.cli.place import add_placement_options

SENSORS = 10


def add_parser(commands: Any) -> None:
    """Register the command."""
    parser = commands.add_parser(
        "demo",
        help="run place on the bundled Pacific temperatures",
        description=f"Place {SENSORS} buoys in the equatorial Pacific. It needs no download.",
    )
    add_placement_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    """Place and report."""
    from osp_teach.cli.placing import load_bundled, place_and_report

    if options.sensors is None and options.max_error is None:
        options.sensors = SENSORS
    place_and_report(load_bundled, "the equatorial Pacific (°C)", options)
