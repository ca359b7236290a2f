"""Readings at named sites: what every reader returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

import numpy as np

from osp_teach.arrays import Mask, Matrix, Points, Vector
from osp_teach.datasets.globe import LocalMap, earth_centred, together
from osp_teach.datasets.sources import name_key, some


@dataclass(frozen=True, eq=False, repr=False)
class Readings:
    """A field as it was recorded.

    Attributes
    ----------
    snapshots : (times, sites) array
        Earliest first, with NaN in the gaps.
    names : tuple of str
        The name of each site.
    coordinates : (sites, d) array, optional
        As the file gave them; longitude and latitude if ``geographic``.
    costs : (sites,) array, optional
    notes : tuple of str
        Everything that was assumed, skipped or changed on the way from the file.
    left_out : dict
        Why each site that is no longer here was left out, by name.

    Examples
    --------
    >>> Readings(np.zeros((5, 2)), ("Hall", "Roof")).indices(["roof"])
    [1]
    """

    snapshots: Matrix
    names: tuple[str, ...]
    coordinates: Points | None = None
    geographic: bool = False
    costs: Vector | None = None
    notes: tuple[str, ...] = ()
    left_out: dict[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        times, sites = self.snapshots.shape
        return "\n  ".join([f"Readings at {sites:,} sites and {times:,} times", *self.notes])

    @property
    def positions(self) -> Points | None:
        """Points (sites, d) to measure distances between: in metres, if ``geographic``."""
        if self.coordinates is not None and self.geographic:
            return earth_centred(self.coordinates)
        return self.coordinates

    @property
    def flat_positions(self) -> Points | None:
        """Points (sites, d) to fit kernels on: on a flat map in metres, if ``geographic``."""
        if self.coordinates is not None and self.geographic:
            degrees = together(self.coordinates)
            return LocalMap(*(degrees.min(axis=0) + degrees.max(axis=0)) / 2).to_metres(degrees)
        return self.coordinates

    def details(self) -> dict[str, Vector]:
        """Each coordinate (sites,) and any costs (sites,), by heading."""
        axes = ("longitude", "latitude") if self.geographic else "xyz"
        columns = (
            {} if self.coordinates is None else dict(zip(axes, self.coordinates.T, strict=False))
        )
        return columns | ({} if self.costs is None else {"cost": self.costs})

    def indices(self, names: Iterable[str], *, skip_left_out: bool = False) -> list[int]:
        """The columns of the sites with these ``names``, in any letter case, each once."""
        columns = {name_key(name): j for j, name in enumerate(self.names)}
        reasons = {name_key(name): reason for name, reason in self.left_out.items()}
        found = []
        for name in [names] if isinstance(names, str) else map(str, names):
            if (key := name_key(name)) in columns:
                found.append(columns[key])
            elif key not in reasons:
                close = [self.names[columns[other]] for other in get_close_matches(key, columns)]
                hint = f"the closest are {some(close)}" if close else f"try {some([*self.names])}"
                raise ValueError(f"There is no site {name!r}; {hint}.")
            elif not skip_left_out:
                raise ValueError(f"Site {name!r} cannot be used: it has {reasons[key]}.")
        return list(dict.fromkeys(found))

    def without(self, sites: Mask, reason: str) -> "Readings":
        """These readings less the ``sites`` (N,) that are marked, with the ``reason`` on record."""
        names = np.array(self.names, dtype=object)
        return replace(
            self,
            snapshots=self.snapshots[:, ~sites],
            names=tuple(names[~sites]),
            coordinates=None if self.coordinates is None else self.coordinates[~sites],
            costs=None if self.costs is None else self.costs[~sites],
            left_out=self.left_out | dict.fromkeys(names[sites], reason),
        )

    def noting(self, *notes: str) -> "Readings":
        """These readings with further ``notes``."""
        return replace(self, notes=(*self.notes, *notes))
