"""Two convex relaxations: largest log-determinant, and least total weight (SparSenSe)."""

import numpy as np
from numpy.typing import ArrayLike

from osp_teach import search
from osp_teach.arrays import Indices, Vector, as_positive
from osp_teach.constraints import Constraints, resolve
from osp_teach.linear.basis import as_basis, orthonormalise
from osp_teach.linear.request import Request
from osp_teach.placement import Placement
from osp_teach.relaxation import Polytope, minimize_relaxed
from osp_teach.solver import SolverError, solve

MAX_ENTRIES = 2e7  # N n² numbers in SparSenSe's matrix inequality


def logdet_weights(
    Phi: ArrayLike, n_sensors: int, *, constraints: Constraints | None = None
) -> Vector:
    """Weights (N,) in [0, 1] that sum to ``n_sensors`` and maximise log det Σ w_i φ_i φ_iᵀ.

    >>> logdet_weights([[1.0, 0.0], [0.1, 0.1], [0.0, 1.0]], 2).round(2)
    array([1., 0., 1.])
    """
    basis = as_basis(Phi)
    rules = resolve(constraints, len(basis), n_sensors)
    U, _ = orthonormalise(basis, rules)  # a change of basis adds a constant to log det

    def volume(w: Vector) -> tuple[float, Vector]:
        eigenvalues, V = np.linalg.eigh(U.T * w @ U)
        if eigenvalues[0] <= 0:
            return np.inf, w
        # f = det(Ψ)^(−1/n) is convex, with ∂f/∂w_i = −(f/n) φ_iᵀ Ψ⁻¹ φ_i
        f = np.exp(-np.log(eigenvalues).mean())
        return f, -f / len(V) * ((U @ V) ** 2 @ (1 / eigenvalues))

    polytope = Polytope(len(U), n_sensors, rules)
    relaxed = minimize_relaxed(volume, polytope, tolerance=1e-5, max_steps=20_000)
    if not relaxed.converged:
        raise SolverError("The log-det relaxation did not converge; use a greedy method.")
    return relaxed.weights


def sparsense_weights(
    Phi: ArrayLike, max_mse: float, *, constraints: Constraints | None = None
) -> Vector:
    """Weights (N,) in [0, 1] of least sum with tr (Σ w_i φ_i φ_iᵀ)⁻¹ ≤ ``max_mse``.

    They respect fixed and forbidden sites; spacing and a budget are left to the rounding.

    >>> sparsense_weights([[2.0, 0.0], [0.0, 2.0]], max_mse=1.0).round(2)
    array([0.5, 0.5])
    """
    import cvxpy as cp

    request = Request(Phi, None, None, as_positive(max_mse, "max_mse"), constraints, "mse")
    (N, n), rules = request.Phi.shape, request.rules
    if N * n * n > MAX_ENTRIES:
        raise ValueError(
            f"SparSenSe on {N:,} sites and {n} modes is a program of {N * n * n:.0e} numbers; "
            "use mpme instead."
        )
    U, s = orthonormalise(request.Phi, rules)
    # In units of `even`, the equal weight that just meets the target, every number is near 1.
    even, D = np.sum(1 / s**2) / max_mse, np.diag(1 / s) / np.sqrt(np.mean(1 / s**2))
    v, X = cp.Variable(N, nonneg=True), cp.Variable((n, n), symmetric=True)
    Psi = cp.reshape(np.einsum("ia,ib->abi", U, U).reshape(n * n, N) @ v, (n, n), order="C")
    # X ⪰ D Ψ⁻¹ D, by Schur complement
    conditions = [cp.bmat([[Psi, D], [D, X]]) >> 0, cp.trace(X) <= n, v <= 1 / even]
    conditions += [v[site] == 1 / even for site in rules.fixed]
    conditions += [v[list(rules.forbidden)] == 0] if rules.forbidden else []
    solve(cp.Problem(cp.Minimize(cp.sum(v) * n / N), conditions), solver="SCS", eps=1e-5)
    return np.clip(even * np.asarray(v.value), 0, 1)


def _round(weights: Vector, n_sensors: int, rules: Constraints) -> Indices:
    # Below the solvers' accuracy, differences between weights are noise.
    return search.largest(weights.round(4), n_sensors, constraints=rules)


def convex_relaxation(
    Phi: ArrayLike,
    n_sensors: int | None = None,
    *,
    max_wcev: float | None = None,
    max_mse: float | None = None,
    constraints: Constraints | None = None,
    criterion: str = "wcev",
    certify: bool = False,
) -> Placement:
    """The sites with the largest ``logdet_weights`` for ``Phi`` (N, n).

    >>> convex_relaxation([[1.0, 0.0], [0.1, 0.1], [0.0, 1.0]], 2).indices
    array([0, 2])
    """
    request = Request(Phi, n_sensors, max_wcev, max_mse, constraints, criterion)
    rules = request.rules
    chosen = request.fewest(
        lambda k: _round(logdet_weights(request.Phi, k, constraints=rules), k, rules)
    )
    return request.report(chosen, certify)


def sparsense(
    Phi: ArrayLike,
    n_sensors: int | None = None,
    *,
    max_mse: float,
    max_wcev: float | None = None,
    constraints: Constraints | None = None,
    criterion: str = "wcev",
    certify: bool = False,
) -> Placement:
    """The sites with the largest ``sparsense_weights`` for ``Phi`` (N, n).

    Given ``n_sensors`` alone it takes that many, and ``max_mse`` only shapes the weights.
    Otherwise it takes the fewest that meet ``max_mse``, and ``max_wcev`` if that is given.

    >>> sparsense([[2.0, 0.0], [0.1, 0.1], [0.0, 2.0]], max_mse=1.0).indices
    array([0, 2])
    """
    exact_count = n_sensors is not None and max_wcev is None
    target = None if exact_count else max_mse
    request = Request(Phi, n_sensors, max_wcev, target, constraints, criterion)
    weights = sparsense_weights(request.Phi, max_mse, constraints=request.rules)
    return request.report(request.fewest(lambda k: _round(weights, k, request.rules)), certify)
