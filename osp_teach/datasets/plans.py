"""A floor plan from GeoJSON, in metres."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from osp_teach.arrays import Mask, Points
from osp_teach.coverage.scene import Scene, repaired
from osp_teach.datasets.globe import LocalMap, wrapped
from osp_teach.datasets.sources import counted, name_key, read_text, some

MAX_BYTES = 50_000_000
MAX_CORNERS = 200_000
MOST_DEGREES = 0.5  # a plan any wider than this, about 50 km, is not drawn in degrees
UNITS = ("degrees", "metres")


@dataclass(frozen=True, eq=False)
class Plan:
    """A ``scene`` in metres, the map that took it there from degrees, if any, and ``notes``."""

    scene: Scene
    local_map: LocalMap | None
    notes: tuple[str, ...]

    @property
    def axes(self) -> tuple[str, str]:
        """The names of the file's coordinates."""
        return ("x", "y") if self.local_map is None else ("longitude", "latitude")

    @property
    def decimals(self) -> int:
        """The decimal places that give the file's coordinates to about a centimetre."""
        return 2 if self.local_map is None else 7

    def to_file_units(self, metres: Points) -> Points:
        """Points (N, 2) of the scene, in the coordinates of the file."""
        return metres if self.local_map is None else self.local_map.to_degrees(metres)


class Feature(NamedTuple):
    geometry: BaseGeometry
    properties: dict[str, str]  # keys and values as ``name_key`` spells them


def read_plan(
    path: str | Path,
    *,
    obstacles: Sequence[str] = (),
    only: Sequence[str] = (),
    units: str | None = None,
    encoding: str | None = None,
) -> Plan:
    """The union of a file's polygons, less those that match ``obstacles``.

    Parameters
    ----------
    obstacles, only : sequences of "KEY=VALUE"
        Properties of the features to cut out; and of those to read at all, such as one floor.
    units : "degrees" or "metres", optional
        By default degrees, if the coordinates can be those of a site under 50 km across.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "room.geojson")
    ...     _ = path.write_text(shapely.to_geojson(shapely.box(0, 0, 8, 5)))
    ...     read_plan(path).scene
    Scene(4 walls, free area 40)
    """
    path, notes = Path(path), list[str]()
    document = _parse(path, read_text(path, encoding, notes, MAX_BYTES))
    features = _polygons(path, document, notes)
    if only:
        features = [f for f, kept in zip(features, _matching(features, only), strict=True) if kept]
    if len(levels := sorted({f.properties.get("level", "") for f in features} - {""})) > 1:
        notes.append(f"Merged the levels {some(levels)}; choose one with --only level=VALUE.")
    shapes = np.array([feature.geometry for feature in features])
    local_map = _local_map(path, shapely.get_coordinates(shapes), units, document, notes)
    if n_invalid := int(np.sum(~shapely.is_valid(shapes))):
        notes.append(f"Repaired {counted(n_invalid, 'invalid polygon')}.")
    if local_map is not None:
        shapes = shapely.transform(shapes, local_map.to_metres)
    shapes, solid = np.array([repaired(one) for one in shapes]), _matching(features, obstacles)
    free = repaired(shapely.union_all(shapes[~solid]).difference(shapely.union_all(shapes[solid])))
    if not free.area:
        raise ValueError(f"{path.name} has no free space: obstacles cover it, or it has no area.")
    notes.append(
        f"Read {counted(len(shapes), 'polygon')}, {solid.sum():,} of them obstacles; "
        f"the free space has {counted(shapely.get_num_geometries(free), 'separate part')}."
    )
    return Plan(Scene(free), local_map, tuple(notes))


def _parse(path: Path, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ValueError(f"{path.name}, {place}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise ValueError(f"{path.name} is nested too deeply to be GeoJSON.") from None


def _features(item: Any, properties: dict[str, str]) -> Iterator[Feature]:
    """Every geometry, however deeply it is wrapped, with the properties of its feature."""
    if isinstance(item, list):
        for part in item:
            yield from _features(part, properties)
    elif item is not None:
        given = item.get("properties") or {}
        properties = {name_key(k): name_key(str(v)) for k, v in given.items()} or properties
        if wrapper := next((k for k in ("features", "geometry", "geometries") if k in item), None):
            yield from _features(item[wrapper], properties)
        elif item["coordinates"]:
            yield Feature(shapely.force_2d(shape(item)), properties)


def _polygons(path: Path, document: Any, notes: list[str]) -> list[Feature]:
    features: list[Feature] = []
    try:
        with np.errstate(invalid="ignore"):  # NaN is refused below
            for feature in _features(document, {}):
                features.append(feature)  # one at a time, so that an error can say which
    except (AttributeError, LookupError, TypeError, ValueError, ShapelyError) as error:
        raise ValueError(
            f"{path.name}: geometry {len(features) + 1} is not GeoJSON, with a type and lists of "
            f"coordinates ({type(error).__name__}: {error})."
        ) from None
    polygons = [f for f in features if f.geometry.geom_type in ("Polygon", "MultiPolygon")]
    corners = shapely.get_coordinates([feature.geometry for feature in polygons])
    if not len(corners):
        raise ValueError(f"{path.name} has no polygons; draw rooms as areas, not as lines.")
    if len(corners) > MAX_CORNERS:
        raise ValueError(
            f"{path.name} has {len(corners):,} corners, and the limit is {MAX_CORNERS:,}; "
            "simplify it, or keep one floor."
        )
    if not np.isfinite(corners).all():
        raise ValueError(f"{path.name} has a coordinate that is NaN or infinite; correct it.")
    if n_others := len(features) - len(polygons):
        notes.append(f"Ignored {counted(n_others, 'feature')} made of points or lines.")
    return polygons


def _matching(features: list[Feature], rules: Sequence[str]) -> Mask:
    """Which features have any of the properties in ``rules``. Every rule must match some."""
    matched = np.zeros(len(features), dtype=bool)
    for rule in [rules] if isinstance(rules, str) else rules:
        key, equals, value = map(name_key, rule.partition("="))
        if not equals:
            raise ValueError(f"{rule!r} must have the form KEY=VALUE, such as indoor=room.")
        hits = [feature.properties.get(key) == value for feature in features]
        if not any(hits):
            pairs = sorted({pair for feature in features for pair in feature.properties.items()})
            known = [f"{k}={v}" for k, v in [p for p in pairs if p[0] == key] or pairs]
            raise ValueError(f"No polygon has {rule}; they have {some(known) or 'no properties'}.")
        matched |= hits
    return matched


def _local_map(
    path: Path, corners: Points, units: str | None, document: Any, notes: list[str]
) -> LocalMap | None:
    if units not in (None, *UNITS):
        raise ValueError(f"units must be 'degrees' or 'metres', not {units!r}.")
    system = str(document.get("crs")) if isinstance(document, dict) else ""
    if units is None and re.search(r"\b(3857|900913)\b", system):
        raise ValueError(
            f"{path.name} is in Web Mercator, whose units are not metres on the ground; "
            "export it in longitude and latitude (EPSG:4326)."
        )
    east, north = wrapped(corners[:, 0] - corners[0, 0]), corners[:, 1]
    on_the_globe = (np.abs(corners) <= [360, 89]).all()
    fits = on_the_globe and max(np.ptp(east), np.ptp(north)) <= MOST_DEGREES
    if units == "degrees" and not fits:
        raise ValueError(
            f"{path.name} is not in longitude and latitude, or spans more than {MOST_DEGREES}°; "
            "keep one site, or give --units metres."
        )
    if units == "metres" or not fits:
        notes.append("Took the coordinates to be metres.")
        return None
    notes.append("Projected longitude and latitude to metres.")
    middle = corners[0, 0] + (east.min() + east.max()) / 2, (north.min() + north.max()) / 2
    return LocalMap(*(round(float(angle), 7) for angle in middle))
