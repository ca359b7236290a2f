"""Covariances that are looked up by site number, for fields that come with no kernel."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from osp_teach.arrays import Array, Matrix, Points, Vector


def look_up(values: Array, sites: Points) -> Array:
    """The rows of ``values`` at ``sites`` (P, 1), whose one "coordinate" is a site number.

    >>> look_up(np.array([5.0, 7.0]), np.array([[1.0]]))
    array([7.])
    """
    return values[sites[:, 0].astype(np.intp)]


@dataclass(frozen=True, eq=False)
class Table(ABC):
    """Called like a kernel, but each "point" is the number of a row of ``values``."""

    values: Matrix

    @abstractmethod
    def __call__(self, X: Points, Y: Points) -> Matrix:
        """Covariances (N, M) between the sites ``X`` (N, 1) and ``Y`` (M, 1)."""

    @abstractmethod
    def diagonal(self, X: Points) -> Vector:
        """The variance (N,) at each site of ``X`` (N, 1)."""


class FullTable(Table):
    """``values`` (N, N) is the covariance itself."""

    def __call__(self, X: Points, Y: Points) -> Matrix:
        return self.values[X.astype(np.intp), Y.T.astype(np.intp)]

    def diagonal(self, X: Points) -> Vector:
        return look_up(self.values.diagonal(), X)


class FactorTable(Table):
    """``values`` (N, n) times its transpose is the covariance."""

    def __call__(self, X: Points, Y: Points) -> Matrix:
        return look_up(self.values, X) @ look_up(self.values, Y).T

    def diagonal(self, X: Points) -> Vector:
        return np.sum(look_up(self.values, X) ** 2, axis=1)
