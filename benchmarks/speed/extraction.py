"""Signal extraction: the gradient, greedy's updates and Algorithm 1."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import approx_fprime, minimize

from benchmarks.speed import Measurement, peak_megabytes, seconds
from osp_teach import extraction, search
from osp_teach.arrays import Vector

PROBLEM = extraction.paper_problem()


def gradient() -> Iterator[Measurement]:
    x = np.linspace(0.01, 0.99, 50)
    one_j = seconds(lambda: [PROBLEM.snr(x) for _ in range(200)], 7) / 200
    costs = {}
    for slope, problem in (("given", PROBLEM), ("numerical", replace(PROBLEM, gain_gradient=None))):
        work = partial(extraction.snr_gradient, problem)
        costs[slope] = seconds(lambda work=work: list(map(work, [x] * 200)), 7) / 200
        what = f"whole gradient in evaluations of J, 50 sensors, the gain's slope {slope}"
        yield Measurement(what, costs[slope] / one_j, "×", at_most=3)
    differences = seconds(lambda: approx_fprime(x, PROBLEM.snr), 7)
    what = "speed-up of the gradient over SciPy's finite differences, 50 sensors"
    yield Measurement(what, differences / costs["given"], "×")


def greedy() -> Iterator[Measurement]:
    def place(n_sites: int) -> None:
        extraction.greedy(PROBLEM, np.linspace(0, 1, n_sites), 15)

    grid = np.linspace(0, 1, 320)
    plain = seconds(lambda: search.greedy(search.scorer(lambda S: PROBLEM.snr(grid[S])), 320, 15))
    what = "speed-up of greedy over evaluating J at every candidate, 15 of 320 sites"
    yield Measurement(what, plain / seconds(lambda: place(320), 9), "×")
    # Linear growth is 10; the allowance is for the larger grid leaving the processor's cache.
    growth = seconds(lambda: place(100_000), 5) / seconds(lambda: place(10_000), 9)
    what = "growth of greedy's time from 10,000 to 100,000 sites, 15 sensors"
    yield Measurement(what, growth, "×", at_most=15)
    what = "peak memory of greedy, 15 of 100,000 sites"
    yield Measurement(what, peak_megabytes(lambda: place(100_000)), "MB")


def refinement() -> Iterator[Measurement]:
    start = extraction.greedy(PROBLEM, np.linspace(0, 1, 320), 15).positions[:, 0]

    def loss(x: Vector) -> tuple[float, Vector]:
        try:
            return -PROBLEM.snr(x), -extraction.snr_gradient(PROBLEM, x)[:, 0]
        except ValueError:  # a trial step has merged two sensors
            return 0.0, np.zeros_like(x)

    ours = partial(extraction.refine, PROBLEM, start)
    peer = partial(minimize, loss, start, jac=True, method="L-BFGS-B", bounds=[(0, 1)] * 15)
    what = "refine over SciPy's L-BFGS-B with the same gradient, 15 sensors, no spacing"
    yield Measurement(f"speed-up of {what}", seconds(peer) / seconds(ours), "×")
    yield Measurement(f"J reached by {what}", ours().value / -peer().fun, "×")

    def per_evaluation(k: int) -> float:
        run = partial(extraction.refine, PROBLEM, np.linspace(0, 1, k), min_distance=1e-3)
        return seconds(run, 1) / run().work

    what = "growth of refine's time for each evaluation from 15 to 150 sensors, with min_distance"
    yield Measurement(what, per_evaluation(150) / per_evaluation(15), "×")


BENCHMARKS = [gradient, greedy, refinement]
