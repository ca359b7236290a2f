"""A plausible slip in each exercise of chapter 4, and part of the hint that it should get."""

import numpy as np

from osp_teach import Constraints, information


def without_the_half(N, k, rho):
    def log_det(m):
        return (m - 1) * np.log(1 - rho) + np.log(1 + (m - 1) * rho)

    return log_det(k) + log_det(N - k) - log_det(N)


def readings_entropy(K, noise, S):
    return np.linalg.slogdet(K[np.ix_(S, S)] + noise * np.eye(len(S)))[1] / 2


def losses(Sigma, S):
    F = information.WeightedMI([Sigma], [1])
    return [F(S) - F([i for i in S if i != j]) for j in S]


def only_strictly_beaten(costs, values):
    return ~np.any((costs < costs[:, None]) & (values > values[:, None]), axis=1)


def evenly_spaced(costs, values):
    return int(np.argmax(values - np.linspace(values[0], values[-1], len(values))))


def heuristic(Sigma, costs, budget):
    F = information.WeightedMI([Sigma], [1])
    return information.within_budget(F, Constraints(costs=costs, budget=budget)).indices


def every_rising_gain(Sigma, chosen, rejected, k):
    F = information.WeightedMI([Sigma], [1])
    return F(rejected) + np.maximum(F.gains(rejected), 0).sum()


WRONG = {
    "information-common-cause": (without_the_half, "factor ½"),
    "information-entropy-greedy": (lambda Sigma, k: np.argsort(-Sigma.diagonal())[:k], "Condition"),
    "information-whole-field": (readings_entropy, "entropy of the noise"),
    "information-removal": (losses, "sign is reversed"),
    "information-pareto": (only_strictly_beaten, "tie on one count"),
    "information-chord-knee": (evenly_spaced, "not evenly spaced"),
    "information-best-for-budget": (heuristic, "Search exactly"),
    "information-mirror-bound": (every_rising_gain, "must still be rejected"),
    "information-trap": (lambda N: np.where(np.eye(N), 1, 0.5), "Greedy reaches 100%"),
}
