"""A plausible slip for each exercise of chapter 3, and part of the hint that it should get."""

import numpy as np


def known_mean_error(K_EE, K_SE, K_yy, *_):
    return np.trace(K_EE - K_SE.T @ np.linalg.solve(K_yy, K_SE))


def never_updates(R, K_CE, costs, budget):
    order = np.argsort(-np.sum(K_CE**2, axis=1) / R.diagonal() / costs)
    return order[np.cumsum(costs[order]) <= budget]


def half_hessian(w, K_CC, K_CE, noise):
    left = np.eye(len(w)) - K_CC @ np.linalg.inv(K_CC + np.diag(noise / w))
    return (left @ K_CC) * (left @ K_CE @ K_CE.T @ left.T) / noise**2


WRONG = {
    "field-reach": (
        lambda length, noise, error: length * np.sqrt(-2 * np.log((1 - error) * (1 + noise))),
        "square of the correlation",
    ),
    "field-repeated-sensors": (
        lambda k, rho, noise, theta: 1 - rho**2 / (1 + noise / k),
        "does not shrink",
    ),
    "field-error-of-the-average": (
        lambda K_EE, K_SE, K_yy: known_mean_error(K_EE, K_SE, K_yy) / len(K_EE),
        "not its trace",
    ),
    "field-losing-a-sensor": (
        lambda K_SE, K_yy: np.sum(K_SE**2, axis=1) / K_yy.diagonal(),
        "gain alone",
    ),
    "field-value-for-money": (never_updates, "given the picks before it"),
    "field-increasing-returns": (lambda x, length: (x - length, x + length), "measure a slope"),
    "field-wrong-model": (known_mean_error, "right estimator"),
    "field-unknown-mean": (known_mean_error, "known mean"),
    "field-hessian": (half_hessian, "factor of 2"),
}
