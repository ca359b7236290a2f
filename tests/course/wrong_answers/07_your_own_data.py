"""A plausible slip for each exercise of chapter 7, and part of the hint that it should get."""

import numpy as np


def folds_without_a_buffer(T, n_folds, buffer):
    return [(np.delete(np.arange(T), b), b) for b in np.array_split(np.arange(T), n_folds)]


def gain_of_a_second_copy(C, Phi_S, sigma2):
    A = Phi_S @ C
    return np.sum(A**2, axis=1) / (sigma2 + np.sum(A * Phi_S, axis=1))


def error_that_the_model_expects(K_model, K_true, S):
    return np.trace(K_model - K_model[:, S] @ np.linalg.solve(K_model[np.ix_(S, S)], K_model[S]))


WRONG = {
    "own-data-unsensed-rmse": (
        lambda rebuilt, truth, S: np.sqrt(np.nanmean((rebuilt - truth) ** 2)),
        "still count",
    ),
    "own-data-buffered-folds": (folds_without_a_buffer, "within `buffer`"),
    "own-data-luck": (lambda beaten, n_random: 1 - beaten / n_random, "your own placement"),
    "own-data-silent-sensor": (gain_of_a_second_copy, "check a sign"),
    "own-data-wrong-model": (error_that_the_model_expects, "the model expects"),
    "own-data-paired-blocks": (
        lambda a, b, length: (np.mean(a - b), np.std(a - b, ddof=1) / np.sqrt(len(a))),
        "single rows",
    ),
}
