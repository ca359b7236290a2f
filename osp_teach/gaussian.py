"""Gaussian conditioning: what readings y say about unknowns x.

``K_xx`` (m, m), ``K_xy`` (m, k) and ``K_yy`` (k, k) are the blocks of their joint covariance.
Sensor noise belongs in ``K_yy``.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import cho_solve, solve_triangular

from osp_teach.arrays import Array, Matrix, Seed, Vector, as_array, as_count, as_covariance

SINGULAR = 1e-13  # a variable left with this share of its variance is determined by the others


def cholesky(K: ArrayLike, name: str = "K_yy") -> Matrix:
    """The lower-triangular L (k, k) with L Lᵀ = K, or an error that names the matrix.

    >>> cholesky([[4.0, 2.0], [2.0, 2.0]])
    array([[2., 0.],
           [1., 1.]])
    """
    matrix = as_array(K, name, (None, None))
    try:
        L: Matrix = np.linalg.cholesky(matrix).astype(np.float64, copy=False)
        if (L.diagonal() ** 2 > SINGULAR * matrix.diagonal()).all():
            return L
    except np.linalg.LinAlgError:
        pass
    raise ValueError(
        f"{name} is singular or indefinite: it must be a square, positive definite matrix. "
        "Remove repeated sites, or add noise to its diagonal."
    )


def whiten(K_xy: ArrayLike, K_yy: ArrayLike) -> Matrix:
    """V = L⁻¹ K_yx (k, m), so that Vᵀ V is the covariance that the readings explain.

    >>> whiten([[1.0]], [[4.0]])
    array([[0.5]])
    """
    L = cholesky(K_yy)
    return solve_triangular(L, as_array(K_xy, "K_xy", (None, len(L))).T, lower=True)


def conditional_mean(
    K_xy: ArrayLike,
    K_yy: ArrayLike,
    y: ArrayLike,
    *,
    mean_x: ArrayLike = 0.0,
    mean_y: ArrayLike = 0.0,
) -> Array:
    """E[x | y]: shape (m,) for readings ``y`` (k,), or (times, m) for ``y`` (times, k).

    >>> conditional_mean([[1.0]], [[4.0]], [2.0], mean_x=10.0)
    array([10.5])
    """
    L = cholesky(K_yy)
    readings = as_array(y, "y", (None, len(L)) if np.ndim(y) > 1 else (len(L),))
    surprise = readings - as_array(mean_y, "mean_y")
    # μ_x + K_xy K_yy⁻¹ (y − μ_y)
    shift = as_array(K_xy, "K_xy", (None, len(L))) @ cho_solve((L, True), surprise.T)
    return as_array(mean_x, "mean_x") + shift.T


def conditional_covariance(K_xx: ArrayLike, K_xy: ArrayLike, K_yy: ArrayLike) -> Matrix:
    """Cov[x | y] = K_xx − K_xy K_yy⁻¹ K_yx, of shape (m, m). It does not depend on y.

    >>> conditional_covariance([[1.0]], [[1.0]], [[4.0]])
    array([[0.75]])
    """
    V = whiten(K_xy, K_yy)
    return as_array(K_xx, "K_xx", (V.shape[1], V.shape[1])) - V.T @ V


def conditional_variance(variance_x: ArrayLike, K_xy: ArrayLike, K_yy: ArrayLike) -> Vector:
    """The diagonal (m,) of ``conditional_covariance``, from the diagonal (m,) of K_xx alone.

    >>> conditional_variance([1.0], [[1.0]], [[4.0]])
    array([0.75])
    """
    V = whiten(K_xy, K_yy)
    prior = as_array(variance_x, "variance_x", (V.shape[1],))
    return np.maximum(prior - np.sum(V**2, axis=0), 0.0)


def sample(K: ArrayLike, n_draws: int, *, rng: Seed = None) -> Matrix:
    """Draws (n_draws, N) of a zero-mean Gaussian whose covariance ``K`` (N, N) may be singular.

    >>> sample(np.ones((3, 3)), 5, rng=0).shape
    (5, 3)
    """
    eigenvalues, U = np.linalg.eigh(as_covariance(K, "K"))
    # The symmetric root, unlike U √Λ, does not depend on the signs that LAPACK gives U.
    root = U * np.sqrt(np.maximum(eigenvalues, 0.0)) @ U.T
    return np.random.default_rng(rng).normal(size=(as_count(n_draws, "n_draws"), len(U))) @ root


class Conditioner:
    """Condition N Gaussian variables on some of them, one at a time, in O(Nk) for the k-th.

    It builds a Cholesky factor row by row, and never needs the whole covariance. Leading axes
    stand for independent problems that observe the same variables.

    Parameters
    ----------
    variances : (..., N) array
        The diagonal of the covariance.
    column : callable
        ``column(j)`` is column j of the covariance, of shape (..., N).

    Attributes
    ----------
    variances : (..., N) array
        The variances given everything observed so far.
    observed : list of int
        The variables observed so far.

    Examples
    --------
    >>> K = np.array([[4.0, 2.0], [2.0, 2.0]])
    >>> state = Conditioner(K.diagonal(), lambda j: K[:, j])
    >>> state.observe(0), state.variances
    (array([2., 1.]), array([0., 1.]))
    """

    def __init__(self, variances: ArrayLike, column: Callable[[int], Array]) -> None:
        self.variances = np.array(variances, dtype=np.float64)
        self.observed: list[int] = []
        self._floor = SINGULAR * self.variances
        self._column = column
        self._rows = np.empty((*self.variances.shape[:-1], 8, self.variances.shape[-1]))

    @property
    def factor(self) -> Array:
        """V (..., k, N): the covariance given the observations is K − Vᵀ V."""
        return self._rows[..., : len(self.observed), :]

    def observe(self, j: int) -> Array:
        """Condition on variable ``j``, and return the new row (..., N) of the factor."""
        if (self.variances[..., j] <= self._floor[..., j]).any():
            raise ValueError(
                f"The covariance is singular: site {j} is determined by the sites chosen before. "
                "Remove repeated sites, or add noise to its diagonal."
            )
        V = self.factor
        # v = Cov[·, j | observed] / √Var[j | observed]
        covariance = self._column(j) - (V[..., None, :, j] @ V)[..., 0, :]
        row = covariance / np.sqrt(self.variances[..., j, None])
        if len(self.observed) == self._rows.shape[-2]:
            self._rows = np.concatenate([self._rows, np.empty_like(self._rows)], axis=-2)
        self._rows[..., len(self.observed), :] = row
        self.observed.append(j)
        self.variances = np.maximum(self.variances - row**2, 0.0)
        return row
