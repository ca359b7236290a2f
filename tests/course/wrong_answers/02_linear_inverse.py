import numpy as np

from osp_teach import linear


def leverage(Phi, S):
    return np.diag(Phi @ np.linalg.inv(Phi[S].T @ Phi[S]) @ Phi.T)


def never_updates(Phi, S, extra):
    return [i for i in np.argsort(-leverage(Phi, S)) if i not in S][:extra]


def counts_from_zero(Phi, v, limit):
    return np.argmax(np.cumsum(np.sort((Phi @ v) ** 2)[::-1]) >= 1 / limit)


WRONG = {
    "linear-rod": (lambda a, b: 1 / 2 + 1 / (a**2 + b**2), "off its diagonal"),
    "linear-error-map": (lambda Phi, S, noise: leverage(Phi, S), "unit noise"),
    "linear-unequal-noise": (lambda Phi, variances: Phi / variances[:, None], "by c²"),
    "linear-mse-drop": (lambda Phi, P: np.sum((Phi @ P) ** 2, axis=1), "denominator"),
    "linear-volume-greedy": (never_updates, "Update Ψ"),
    "linear-critical-sensor": (
        lambda Phi, S: max(S, key=lambda i: linear.mse(Phi, [j for j in S if j != i])),
        "each in turn",
    ),
    "linear-ceiling": (lambda Phi, S, m: np.linalg.eigvalsh(Phi[S].T @ Phi[S])[m], "reciprocal"),
    "linear-too-few": (counts_from_zero, "One short"),
    "linear-dropped-modes": (lambda Phi, R, S: linear.mse(Phi, S), "noise alone"),
}
