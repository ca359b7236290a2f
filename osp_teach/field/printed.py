"""The paper's algorithms as it prints them, for comparison only.

All of them invert K_CC, and so give wrong answers once candidates are close together.
"""

from typing import Any

import numpy as np

from osp_teach import search
from osp_teach.arrays import Indices, Matrix, Vector
from osp_teach.constraints import resolve
from osp_teach.field.problem import FieldProblem
from osp_teach.relaxation import Polytope
from osp_teach.solver import solve


def greedy(problem: FieldProblem, n_sensors: int) -> Indices:
    """Algorithm 1, with the rank-one updates (10) and (11), in O(N³) a step.

    >>> greedy(FieldProblem.from_covariance(np.diag([1.0, 3.0, 2.0]), noise=1.0), 2)
    array([1, 2])
    """
    A, K_inv, Sigma = _matrices(problem)
    K_bar = K_inv @ problem.cross @ problem.cross.T @ K_inv
    N, chosen = len(A), list[int]()
    resolve(None, N, n_sensors)
    for _ in range(n_sensors):
        # Column j of Gamma is γ_j, and t_j is the variance of noise j given the chosen noises.
        Gamma = np.eye(N)
        Gamma[chosen] -= np.linalg.solve(Sigma[np.ix_(chosen, chosen)], Sigma[chosen])
        t = np.sum(Sigma * Gamma, axis=0)
        AG = A @ Gamma
        free = ~np.isin(np.arange(N), chosen)
        variances = np.where(free, t + np.sum(Gamma * AG, axis=0), 1.0)
        j = search.best_site(np.sum(AG * (K_bar @ AG), axis=0) / variances, free)
        A = A - np.outer(AG[:, j], AG[:, j]) / variances[j]
        chosen.append(j)
    return np.array(chosen)


def white_sdp(problem: FieldProblem, n_sensors: int, **options: Any) -> tuple[Vector, float]:
    """The program (23)–(26): its weights (N,), and its optimum as an expected error.

    ``options`` go to ``osp_teach.solver.solve``.

    >>> round(white_sdp(FieldProblem.from_covariance(np.eye(2), noise=1.0), 1)[1], 3)
    1.333
    """
    import cvxpy as cp

    if problem.noise.matrix is not None:
        raise ValueError("white_sdp needs independent noise; use correlated_sdp.")
    w, (_, K_inv, _) = cp.Variable(problem.n_candidates), _matrices(problem)
    precision = K_inv + cp.diag(w / problem.noise.variances)
    return _minimize_trace(problem, n_sensors, w, precision, [], options)


def correlated_sdp(
    problem: FieldProblem, n_sensors: int, beta: float, **options: Any
) -> tuple[Vector, float]:
    """The program (17)–(21) for the split Σ = βI + P; otherwise as ``white_sdp``.

    >>> problem = FieldProblem.from_covariance(np.eye(2), noise=[[1, 0.5], [0.5, 1]])
    >>> correlated_sdp(problem, 1, beta=0.25)[0].round(2)
    array([0.5, 0.5])
    """
    import cvxpy as cp

    N, (_, K_inv, Sigma) = problem.n_candidates, _matrices(problem)
    if not 0 < beta < (smallest := np.linalg.eigvalsh(Sigma)[0]):
        raise ValueError(f"beta must lie between 0 and {smallest:.6g}, Σ's smallest eigenvalue.")
    P_inv = np.linalg.inv(Sigma - beta * np.eye(N))
    w, V = cp.Variable(N), cp.Variable((N, N), symmetric=True)
    # V ⪰ P⁻¹ (P⁻¹ + diag(w) / β)⁻¹ P⁻¹
    lost = cp.bmat([[V, P_inv], [P_inv, P_inv + cp.diag(w) / beta]]) >> 0
    return _minimize_trace(problem, n_sensors, w, K_inv + P_inv - V, [lost], options)


def _minimize_trace(
    problem: FieldProblem, k: int, w: Any, precision: Any, extra: list[Any], options: dict[str, Any]
) -> tuple[Vector, float]:
    import cvxpy as cp

    G = _matrices(problem)[1] @ problem.cross
    Z = cp.Variable((G.shape[1], G.shape[1]), symmetric=True)
    # Z ⪰ Gᵀ precision⁻¹ G
    conditions = [cp.bmat([[Z, G.T], [G, precision]]) >> 0, *Polytope(len(G), k).conditions(w)]
    optimum = solve(cp.Problem(cp.Minimize(cp.trace(Z)), conditions + extra), **options)
    # The paper's J leaves out tr(K_EE − K_EC K_CC⁻¹ K_CE), which no sensor changes.
    return w.value, optimum + problem.prior_error - float(np.sum(problem.cross * G))


def _matrices(problem: FieldProblem) -> tuple[Matrix, Matrix, Matrix]:
    """K_CC, its inverse, and Σ."""
    everywhere = np.arange(problem.n_candidates)
    K = problem.kernel(problem.candidates, problem.candidates)
    try:
        return K, np.linalg.inv(K).astype(float), problem.noise.block(everywhere, everywhere)
    except np.linalg.LinAlgError:
        raise ValueError("K_CC is singular, so it has no inverse; use field.greedy.") from None
