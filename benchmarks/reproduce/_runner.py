"""Run a study, keeping each finished run so that an interrupted study resumes."""

from concurrent.futures import Executor
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.reproduce import Study
from benchmarks.results import read_json, save, write_json
from osp_teach.progress import progress

SMALL_RUNS = 2


def run_once(study: Study, full: bool, folder: Path, number: int) -> Path:
    path = folder / f"{study.seed}-{number}.json"
    if not path.exists():
        write_json(path, study.trial(np.random.default_rng([study.seed, number]), full))
    return path


def run_study(
    study: Study, target: Path, scratch: Path, *, full: bool, executor: Executor | None = None
) -> None:
    """Write the claims of ``study`` to ``target``, reusing any runs found in ``scratch``."""
    runs = study.runs if full else min(study.runs, SMALL_RUNS)
    work = partial(run_once, study, full, scratch)
    paths = map(work, range(runs)) if executor is None else executor.map(work, range(runs))
    outcomes = [read_json(path) for path in progress(paths, study.name, runs)]
    claims = [asdict(claim) for claim in study.claims(outcomes)]
    save(target, study=study.name, size=study.size, seed=study.seed, runs=runs, claims=claims)
