"""A plausible slip for each checked exercise of chapter 5, and part of the hint that it earns."""

import numpy as np


def losses_from_the_inverse(P, R):
    return 2 * np.sum(P * R, axis=1) - np.diag(P * R)


def sensitivity_without_the_minus(x, R, length, white):
    squares = (x[:, None] - x) ** 2
    K = np.exp(-squares / (2 * length**2))
    P = np.linalg.inv(K + white * np.eye(len(x)))
    return np.trace(P @ R @ P @ (K * squares)) / length**3


def variance_of_a_centred_gain(m, K_a, Sigma):
    B = np.linalg.solve(Sigma, K_a)
    return 2 * np.trace(B @ B)


def push_rightwards(x, delta):
    shift = delta * np.arange(len(x))
    return np.minimum(np.maximum.accumulate(x - shift), 1 - shift[-1]) + shift


WRONG = {
    "extraction-useless-sensor": (lambda a1, Sigma: 0.0, "still helps"),
    "extraction-spread-from-variance": (lambda k, v: k * (k - 1) * v.sum(), "divides by k"),
    "extraction-least-squares-extractor": (
        lambda m, K_a, Sigma: np.linalg.solve(np.outer(m, m) + Sigma, m),
        "treated the gain as known",
    ),
    "extraction-best-fixed-extractor": (
        lambda m, K_a, Sigma: np.linalg.solve(Sigma, m),
        "higher mean SNR",
    ),
    "extraction-removal-losses": (losses_from_the_inverse, "inverse of the smaller"),
    "extraction-length-sensitivity": (sensitivity_without_the_minus, "Check the sign"),
    "extraction-snr-variance": (variance_of_a_centred_gain, "right for m = 0"),
    "extraction-exact-spacing": (push_rightwards, "not the nearest"),
}
