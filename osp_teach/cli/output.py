"""What ``place`` and ``cameras`` share: how they print, and where they write."""

import argparse
import json
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from osp_teach.files import require_new

FORMAT_VERSION = 1  # of --json
BULLET = textwrap.TextWrapper(80, "  - ", "    ", break_on_hyphens=False, break_long_words=False)


def add_output_options(parser: argparse.ArgumentParser, result_name: str) -> None:
    """``--json``, ``--out`` and ``--force``, for a command whose result is ``result_name``."""
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as JSON")
    add("--out", metavar="DIR", type=Path, help=f"write {result_name} and report.html here")
    add("--force", action="store_true", help="replace those files if they exist")
    parser.set_defaults(result_name=result_name)


def output_paths(options: argparse.Namespace) -> list[Path]:
    """Where the result and the report will go, if anywhere. Call it before the work is done."""
    if options.out is None:
        return []
    if options.out.exists() and not options.out.is_dir():
        raise ValueError(f"--out names a folder, but {options.out} is a file.")
    paths = [options.out / options.result_name, options.out / "report.html"]
    require_new(paths, options.force)
    return paths


def write(paths: Sequence[Path], contents: Sequence[bytes]) -> None:
    """Write each file, and make its folder."""
    for path, content in zip(paths, contents, strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def print_json(result: dict[str, Any]) -> None:
    """Print strict JSON, in which an infinite figure is null."""
    finite = {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in result.items()
    }
    print(json.dumps({"format": FORMAT_VERSION} | finite, indent=2, allow_nan=False))


def print_text(
    answer: str, facts: Sequence[tuple[str, str]], notes: Sequence[str], written: Sequence[Path]
) -> None:
    """Print the ``answer``, then the evidence, then what was assumed."""
    width = max(len(label) for label, _ in facts)
    print(answer, "", *(f"  {label:{width}}  {text}" for label, text in facts), sep="\n")
    print("\nNotes")
    for note in notes:
        print(BULLET.fill(note))
    if written:
        print(f"\nWrote {' and '.join(map(str, written))}")
