"""Checks for chapter 5: extracting a signal."""

from itertools import product

import numpy as np
from scipy.spatial.distance import pdist

from osp_teach.arrays import Matrix, Vector
from osp_teach.course.checking import Answer, checker, require, require_close


def _model(rng: np.random.Generator, k: int = 4) -> tuple[Vector, Matrix, Matrix]:
    """A mean gain, its covariance and a noise covariance."""
    A, B = rng.normal(size=(2, k, k))
    return rng.normal(size=k), A @ A.T / k + 0.1 * np.eye(k), B @ B.T / k + 0.2 * np.eye(k)


def _gains(m: Vector, K_a: Matrix) -> tuple[Matrix, Vector]:
    """Gains and probabilities that average any polynomial up to degree five exactly."""
    nodes = np.array(list(product([-(3**0.5), 0, 3**0.5], repeat=len(m))))
    return m + nodes @ np.linalg.cholesky(K_a).T, np.where(nodes, 1 / 6, 2 / 3).prod(axis=1)


def _vector(value: object, k: int) -> Vector:
    vector = np.asarray(value, dtype=float)
    require(vector.shape == (k,), f"Return an array of shape ({k},), not {vector.shape}.")
    require(np.isfinite(vector).all(), "Your result has NaN or infinity in it.")
    return vector


def _snr(R: Matrix, Sigma: Matrix) -> float:
    return float(np.trace(np.linalg.solve(Sigma, R)))


@checker("extraction-useless-sensor")
def useless_sensor(answer: Answer, rng: np.random.Generator) -> None:
    a1, deviations = rng.uniform(1, 2), rng.uniform([0.5, 1.5], [0.9, 2.5])
    rho = rng.uniform(0.3, 0.9) * rng.choice([-1, 1])
    Sigma = np.outer(deviations, deviations) * [[1, rho], [rho, 1]]
    a = np.array([a1, float(answer(a1, Sigma))])
    require(a[1] != 0, "A sensor with no signal still helps, by measuring the shared noise.")
    require(
        np.isclose(_snr(np.outer(a, a), Sigma), a1**2 / Sigma[0, 0], rtol=1e-9),
        "With your gain the second sensor still raises the SNR. When is its residual gain zero?",
    )


@checker("extraction-spread-from-variance")
def spread_from_variance(answer: Answer, rng: np.random.Generator) -> None:
    k = int(rng.integers(5, 12))
    X = rng.normal(size=(k, rng.integers(2, 4)))
    spread = np.sum(pdist(X) ** 2)
    require_close(
        answer(k, X.var(axis=0)),
        spread,
        "Centre the positions, then expand each squared distance.",
        mistakes={
            "You have counted each pair twice.": 2 * spread,
            "X.var divides by k, not by k − 1.": spread * (k - 1) / k,
            "A variance is a mean, not a sum: a factor of k is missing.": spread / k,
        },
    )


@checker("extraction-least-squares-extractor")
def least_squares_extractor(answer: Answer, rng: np.random.Generator) -> None:
    m, K_a, Sigma = _model(rng)
    h = _vector(answer(m, K_a, Sigma), len(m))
    gains, chances = _gains(m, K_a)
    # At the least error, the error is uncorrelated with every reading.
    correlation = chances * (gains @ h - 1) @ gains + Sigma @ h
    require(
        not np.allclose(correlation, K_a @ h),
        "You have treated the gain as known. Its covariance also adds to E[y yᵀ].",
    )
    require(
        np.allclose(correlation, 0, atol=1e-6),
        "Your error is still correlated with the readings. Expand it with E[y yᵀ] and E[y s].",
    )


@checker("extraction-best-fixed-extractor")
def best_fixed_extractor(answer: Answer, rng: np.random.Generator) -> None:
    m, K_a, Sigma = _model(rng)
    h, R = _vector(answer(m, K_a, Sigma), len(m)), np.outer(m, m) + K_a
    require(h.any(), "An extractor of zeros has no SNR.")
    reached = h @ R @ h / (h @ Sigma @ h)
    # No h does better exactly when hᵀ(reached · Σ − R)h is never negative.
    require(
        np.linalg.eigvalsh(reached * Sigma - R)[0] > -1e-6 * reached,
        "Another extractor has a higher mean SNR. Whiten the noise, look for an eigenvector, "
        "and remember to turn u back into h.",
    )


@checker("extraction-removal-losses")
def removal_losses(answer: Answer, rng: np.random.Generator) -> None:
    m, K_a, Sigma = _model(rng, 5)
    R, P = np.outer(m, m) + K_a, np.linalg.inv(Sigma)
    others = [np.ix_(keep, keep) for keep in ~np.eye(5, dtype=bool)]
    require_close(
        answer(P, R),
        [_snr(R, Sigma) - _snr(R[rest], Sigma[rest]) for rest in others],
        "Each loss is the rise (5.7) from adding that sensor last.",
        mistakes={
            "Deleting a row and a column of Σ⁻¹ does not give the inverse of the smaller Σ.": [
                np.sum(P * R) - np.sum(P[rest] * R[rest]) for rest in others
            ],
            "The diagonal of Σ⁻¹R adds up to J, but the others' weights change too.": np.diag(
                P @ R
            ),
        },
    )


@checker("extraction-length-sensitivity")
def length_sensitivity(answer: Answer, rng: np.random.Generator) -> None:
    m, K_a, _ = _model(rng)
    x, R = np.cumsum(rng.uniform(0.5, 2, len(m))), np.outer(m, m) + K_a
    length, white = rng.uniform(1.5, 3), rng.uniform(0.05, 0.3)
    # A complex step differentiates with no cancellation, so even a slope near zero is exact.
    correlation = np.exp(-(((x[:, None] - x) / (length + 1e-20j)) ** 2) / 2)
    slope = np.trace(np.linalg.solve(correlation + white * np.eye(len(x)), R)).imag / 1e-20
    require_close(
        answer(x, R, length, white),
        slope,
        "Differentiate each entry of the kernel with respect to ℓ, then use the rule for Σ⁻¹.",
        mistakes={
            "Check the sign: the derivative of an inverse has a minus.": -slope,
            "No factor of 2 arises here, as the trace already covers every entry.": 2 * slope,
        },
        tolerance=1e-5,
    )


@checker("extraction-snr-variance")
def snr_variance(answer: Answer, rng: np.random.Generator) -> None:
    m, K_a, Sigma = _model(rng)

    def variance(mean: Vector) -> float:
        gains, chances = _gains(mean, K_a)
        snrs = np.sum(gains * np.linalg.solve(Sigma, gains.T).T, axis=1)
        return float(chances @ (snrs - chances @ snrs) ** 2)

    whole, quadratic = variance(m), variance(0 * m)
    require_close(
        answer(m, K_a, Sigma),
        whole,
        "Split the SNR into parts that are constant, linear and quadratic in u.",
        mistakes={
            "That is right for m = 0. Add the part that is linear in u.": quadratic,
            "The part that is quadratic in u varies too.": whole - quadratic,
            "Return the variance, not the standard deviation.": whole**0.5,
        },
    )


@checker("extraction-exact-spacing")
def exact_spacing(answer: Answer, rng: np.random.Generator) -> None:
    k, delta = 8, rng.uniform(0.05, 0.1)
    # A pair presses on each wall, and four sensors crowd the middle.
    x = np.sort(rng.uniform(0, 0.02, k) + np.repeat([0, 0.48, 0.5, 0.98], 2))
    p = _vector(answer(x, delta), k)
    require(np.diff(p).min() >= delta - 1e-7, "Two of your sensors are closer than delta.")
    require(p[0] >= -1e-7 and p[-1] <= 1 + 1e-7, "A sensor has left the interval from 0 to 1.")
    # At each corner of the feasible set, the sensors are packed against the two walls.
    corners = delta * np.arange(k) + (1 - (k - 1) * delta) * np.triu(np.ones((k + 1, k)))
    require(
        ((corners - p) @ (x - p)).max() <= 1e-6,
        "Your positions are feasible, but not the nearest. A crowded pair should part both ways.",
    )
