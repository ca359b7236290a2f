"""Read and write the result files that the book's reference pages are built from."""

import json
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

RESULTS = Path(__file__).parent / "results"
FORMAT_VERSION = 1
PACKAGES = ("osp-teach", "numpy", "scipy", "cvxpy", "shapely")


def write_json(path: Path, content: Any) -> None:
    """Write whole or not at all, so that an interrupted run leaves no broken file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    text = json.dumps(content, indent=1, ensure_ascii=False, default=lambda array: array.tolist())
    partial = path.with_suffix(".partial")
    partial.write_text(text + "\n", encoding="utf-8")
    partial.replace(path)


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def save(path: Path, **content: Any) -> None:
    """Store a result with the versions and processor that gave it."""
    versions = {"python": platform.python_version()} | {name: version(name) for name in PACKAGES}
    stamp = {"format": FORMAT_VERSION, "versions": versions, "processor": _processor()}
    write_json(path, stamp | content)


def _processor() -> str:
    description = Path("/proc/cpuinfo")
    lines = description.read_text().splitlines() if description.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())
