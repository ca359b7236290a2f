"""Monthly sea-surface temperatures of the equatorial Pacific, bundled with the package."""

from dataclasses import dataclass
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike, NDArray

from osp_teach.arrays import Mask, Matrix, Points, Vector, as_array

CREDIT = (
    "Met Office OSTIA analysis, from the Iris sample data. © British Crown copyright, 2018. "
    "Used under the Open Government Licence."
)
TRAINING_MONTHS = 36


@dataclass(frozen=True, eq=False)
class SeaSurface:
    """Temperatures at the ocean cells of a longitude-latitude grid.

    Attributes
    ----------
    snapshots : (times, sites) array
        In °C.
    months : (times,) array of datetime64
    longitude, latitude : (columns,) and (rows,) arrays
        The grid, in degrees east and north.
    ocean : (rows, columns) array of bool
        The cells that are sites, which are numbered row by row.
    """

    snapshots: Matrix
    months: NDArray[np.datetime64]
    longitude: Vector
    latitude: Vector
    ocean: Mask
    credit: str = CREDIT

    @property
    def positions(self) -> Points:
        """Longitude and latitude (sites, 2). This near the equator, a degree is about 111 km."""
        return np.stack(np.meshgrid(self.longitude, self.latitude), axis=-1)[self.ocean]

    def split(self) -> tuple[Matrix, Matrix]:
        """The book's one split: the first three years to train on, and the later months to test."""
        return self.snapshots[:TRAINING_MONTHS], self.snapshots[TRAINING_MONTHS:]

    def to_grid(self, values: ArrayLike) -> Matrix:
        """One value for each site, laid out as (rows, columns) with NaN on land."""
        grid = np.full(self.ocean.shape, np.nan)
        grid[self.ocean] = as_array(values, "values", (int(self.ocean.sum()),))
        return grid


def load_sst() -> SeaSurface:
    """54 months from 140°E to 80°W, within 5° of the equator. It needs no download.

    >>> load_sst().snapshots.shape
    (54, 2948)
    """
    with (files(__package__) / "pacific_sst.npz").open("rb") as file, np.load(file) as data:
        return SeaSurface(
            snapshots=data["millidegrees"] / 1000,
            months=data["month"],
            longitude=data["longitude"].astype(float),
            latitude=data["latitude"].astype(float),
            ocean=data["ocean"],
        )
