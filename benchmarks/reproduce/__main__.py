"""Run the papers' studies at full size: ``python -m benchmarks.reproduce [PREFIX …]``."""

import argparse
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.reproduce import all_studies
from benchmarks.reproduce._runner import run_study
from benchmarks.results import RESULTS

SCRATCH = Path(__file__).parents[2] / "_build" / "reproduce"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefixes", nargs="*", default=[""], help="such as linear/example")
    parser.add_argument("--jobs", type=int, help="processes; by default one for each core")
    parser.add_argument("--fresh", action="store_true", help="do not resume from earlier runs")
    options = parser.parse_args()
    studies = {k: s for k, s in all_studies().items() if k.startswith(tuple(options.prefixes))}
    if not studies:
        parser.error(f"no study matches; they are {', '.join(all_studies())}")
    with ProcessPoolExecutor(options.jobs, initializer=threadpool_limits, initargs=(1,)) as pool:
        for name, study in studies.items():
            print(name, flush=True)
            if options.fresh:
                shutil.rmtree(SCRATCH / name, ignore_errors=True)
            target = RESULTS / "reproduce" / f"{name}.json"
            try:
                run_study(study, target, SCRATCH / name, full=True, executor=pool)
            except FileNotFoundError as missing:
                print(f"  skipped, and its result file left as it is: {missing}")


if __name__ == "__main__":
    main()
