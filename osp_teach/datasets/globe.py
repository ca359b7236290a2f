"""From longitude and latitude to metres, on the WGS 84 ellipsoid."""

from dataclasses import dataclass

import numpy as np

from osp_teach.arrays import Array, Points, Vector

RADIUS = 6_378_137.0  # at the equator, in metres
ECCENTRICITY_SQUARED = 6.694_379_990_14e-3


def _normal_radius(latitude: Array) -> Array:
    return RADIUS / np.sqrt(1 - ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)


def earth_centred(degrees: Points) -> Points:
    """Points in space (N, 3), in metres, for longitudes and latitudes (N, 2).

    A straight line between two is 0.1% shorter than the way over the ground at 1,000 km.

    >>> earth_centred(np.array([[0.0, 0.0]]))
    array([[6378137.,       0.,       0.]])
    """
    longitude, latitude = np.radians(degrees).T
    radius = _normal_radius(latitude)
    ring, height = radius * np.cos(latitude), radius * np.sin(latitude)
    return np.column_stack(
        [ring * np.cos(longitude), ring * np.sin(longitude), (1 - ECCENTRICITY_SQUARED) * height]
    )


def wrapped(longitude: Array) -> Array:
    """The same directions, from −180° up to 180°."""
    return (longitude + 180) % 360 - 180


def together(degrees: Points) -> Points:
    """The same places (N, 2), with the globe cut where it keeps their longitudes together.

    >>> together(np.array([[170.0, 0.0], [-170.0, 0.0]]))[:, 0]
    array([170., 190.])
    """
    east, north = degrees.T
    return np.column_stack([min([east, east % 360, wrapped(east)], key=_span), north])


def _span(longitudes: Vector) -> float:
    return round(float(np.ptp(longitudes)), 6)


def place_names(degrees: Points) -> list[str]:
    """A name for each longitude and latitude (N, 2).

    >>> place_names(np.array([[150.5, -2.0]]))
    ['2S_150.5E']
    """
    return [
        f"{abs(north):.7g}{'NS'[north < 0]}_{abs(east):.7g}{'EW'[east < 0]}"
        for east, north in degrees.tolist()
    ]


@dataclass(frozen=True)
class LocalMap:
    """Metres east and north of an origin. It is linear, so straight walls stay straight.

    >>> LocalMap(0.0, 0.0).to_metres(np.array([[0.001, 0.001]])).round(1)
    array([[111.3, 110.6]])
    """

    longitude: float
    latitude: float

    @property
    def metres_per_degree(self) -> Vector:
        """Eastwards and northwards (2,), at the origin."""
        latitude = np.radians(self.latitude)
        normal = _normal_radius(latitude)
        meridional = normal**3 * (1 - ECCENTRICITY_SQUARED) / RADIUS**2
        return np.radians([normal * np.cos(latitude), meridional])

    def to_metres(self, degrees: Points) -> Points:
        """Longitudes and latitudes (N, 2) on the map."""
        east, north = (degrees - [self.longitude, self.latitude]).T
        return np.column_stack([wrapped(east), north]) * self.metres_per_degree

    def to_degrees(self, metres: Points) -> Points:
        """The inverse of ``to_metres``."""
        east, north = (metres / self.metres_per_degree).T
        return np.column_stack([wrapped(self.longitude + east), self.latitude + north])
