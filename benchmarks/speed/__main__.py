"""Run the speed benchmarks on one thread: ``python -m benchmarks.speed [MODULE …]``."""

import argparse
import os
import pkgutil
from dataclasses import asdict
from importlib import import_module

from benchmarks import speed
from benchmarks.results import RESULTS, save


def main() -> None:
    known = [m.name for m in pkgutil.iter_modules(speed.__path__) if not m.name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", default=known, help=f"any of {', '.join(known)}")
    names = parser.parse_args().modules
    if unknown := set(names) - set(known):
        parser.error(f"there is no benchmark module {min(unknown)!r}")
    # Set before NumPy is imported.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", TQDM_DISABLE="1")
    for name in names:
        rows = []
        for benchmark in import_module(f"{speed.__name__}.{name}").BENCHMARKS:
            for row in benchmark():
                print(f"{name}: {row.what}: {row.value:.4g} {row.unit}", flush=True)
                rows.append(asdict(row))
        save(RESULTS / "speed" / f"{name}.json", measurements=rows)


if __name__ == "__main__":
    main()
