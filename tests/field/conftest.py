"""Small random problems, and an oracle that shares no code with the package."""

from dataclasses import dataclass

import numpy as np
import pytest

from osp_teach.field import FieldProblem
from osp_teach.kernels import Matern, SquaredExponential


@dataclass
class Case:
    problem: FieldProblem
    Sigma: np.ndarray

    def error(self, S):
        p, S = self.problem, list(S)
        K_ES = p.kernel(p.targets, p.candidates[S])
        K_yy = p.kernel(p.candidates[S]) + self.Sigma[np.ix_(S, S)]
        posterior = p.kernel(p.targets) - K_ES @ np.linalg.solve(K_yy, K_ES.T)
        return p.target_weights @ posterior.diagonal()


def random_case(seed, noise="white", dimension=2, repeated=False, N=9):
    rng = np.random.default_rng(seed)
    candidates, targets = rng.random((N, dimension)), rng.random((5, dimension)) + 0.2
    if repeated:
        candidates[-3:] = candidates[:3]
    mixing = rng.normal(size=(N, N))
    given = {
        "white": 10 ** rng.uniform(-3, 0),
        "unequal": 10 ** rng.uniform(-3, 0, N),
        "correlated": 0.01 * (mixing @ mixing.T + np.eye(N)),
    }[noise]
    kernel = (SquaredExponential, Matern)[seed % 2](rng.uniform(0.2, 0.8), rng.uniform(0.5, 2))
    problem = FieldProblem(candidates, targets, kernel, given, target_weights=rng.random(5))
    return Case(problem, given if noise == "correlated" else given * np.eye(N))


@pytest.fixture(scope="session")
def make_case():
    return random_case


@pytest.fixture(
    params=[
        (noise, dimension, repeated)
        for noise in ("white", "unequal", "correlated")
        for dimension, repeated in ((1, False), (2, False), (2, True), (3, False))
    ],
    ids=str,
)
def case(request):
    return random_case(request.param_index, *request.param)
