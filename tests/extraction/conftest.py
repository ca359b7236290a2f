import numpy as np
import pytest

from osp_teach.extraction import ExtractionProblem
from osp_teach.kernels import SquaredExponential


@pytest.fixture(scope="session")
def make():
    """A random problem whose gain is a sum of waves, in a box of ``d`` dimensions."""

    def build(seed=0, d=1, *, unit=1.0, family=SquaredExponential, white=0.1, analytic=True):
        rng = np.random.default_rng(seed)
        heights, waves, phases = rng.random(3), rng.normal(0, 5, (d, 3)) / unit, rng.random(3) * 6
        low = rng.normal(size=d)

        def slope(X):
            return np.cos(X @ waves + phases) * heights @ waves.T

        return ExtractionProblem(
            lambda X: np.sin(X @ waves + phases) @ heights,
            family(rng.uniform(0.1, 0.4) * unit, 0.2),
            family(rng.uniform(0.1, 0.4) * unit, 0.8),
            white,
            np.column_stack([low, low + rng.uniform(1, 2, d)]) * unit,
            slope if analytic else None,
            gain_limit=heights.sum(),
        )

    return build


@pytest.fixture(scope="session")
def scatter():
    """``k`` random points in a problem's box."""
    return lambda problem, k, seed=0: np.random.default_rng([seed, 1]).uniform(
        *problem.bounds.T, (k, len(problem.bounds))
    )
