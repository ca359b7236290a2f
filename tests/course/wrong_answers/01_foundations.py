import numpy as np


def only_from_the_empty_set(F, N):
    return all(F([i]) - F([]) >= F([i, j]) - F([j]) - 1e-9 for i in range(N) for j in range(i))


def gains_alone(F, N, S, k):
    return sum(sorted(F([*S, i]) - F(S) for i in range(N) if i not in S)[-k:])


WRONG = {
    "foundations-repeated-readings": (lambda prior, noise, k: noise / k, "the prior"),
    "foundations-diminishing-returns": (only_from_the_empty_set, "every set A"),
    "foundations-gain-bound": (gains_alone, "on top of F(S)"),
    "foundations-midpoint": (
        lambda ell, noise, h: 1 - 2 * np.exp(-((h / 2 / ell) ** 2)) / (1 + noise),
        "with each other",
    ),
    "foundations-snapshot-method": (lambda X: np.linalg.svd(X)[2][0], "subtract it first"),
}
