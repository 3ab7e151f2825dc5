"""Places that a search has found, and areas whose streets can be downloaded."""

from dataclasses import dataclass
from math import cos, radians

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Geod
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from prpp.model.errors import InputError
from prpp.model.limits import MAX_DOWNLOAD_KM2
from prpp.model.service.settings import LatLon
from prpp.model.town.network import METRES_PER_DEGREE

USUAL_RADIUS_M = 2000.0
MAX_SPAN_KM = 250
MAX_LATITUDE = 84  # osmnx works in UTM, which ends here
# Islands are asked for together, tied by narrow strips. Only a few wide gaps cost further queries.
WIDE_GAP_KM = 20
MOST_WIDE_GAPS = 2
_EARTH = Geod(ellps="WGS84")


@dataclass(frozen=True)
class Place:
    """One match for a name."""

    name: str  # in full, with region and country
    kind: str  # such as "town" or "suburb"
    centre: LatLon
    outline: BaseGeometry | None  # in longitude and latitude; None if it is mapped as a point

    @property
    def km2(self) -> float:
        """The area within the outline; 0 for a point."""
        return 0.0 if self.outline is None else _km2(self.outline)

    def __str__(self) -> str:
        size = "no outline" if self.outline is None else f"{self.km2:,.1f} km²"
        return f"{self.name} ({self.kind}, {size})"


@dataclass(frozen=True)
class Area:
    """Where streets are collected. One that is too large to download cannot be made."""

    title: str
    outline: BaseGeometry  # in longitude and latitude, cut in two at the 180th meridian

    def __post_init__(self) -> None:
        _require_size(self.title, self.km2)
        for west, south, east, north in shapely.bounds(shapely.get_parts(self.outline)):
            if max(-south, north) > MAX_LATITUDE:
                raise InputError(f"'{self.title}' lies at a pole. Check the coordinates.")
            span_km = _EARTH.inv(west, south, east, north)[2] / 1000
            if span_km > MAX_SPAN_KM or east - west > 90:
                raise InputError(
                    f"'{self.title}' is more than {MAX_SPAN_KM} km across, which is the limit. "
                    "Choose a smaller area."
                )

    @property
    def km2(self) -> float:
        """The area within the outline."""
        return _km2(self.outline)

    @classmethod
    def of_place(cls, place: Place, radius_m: float | None = None) -> "Area":
        """A place's outline, or a circle round it if a radius is given or it has no outline."""
        title = place.name.partition(",")[0]
        if place.outline is not None and radius_m is None:
            return cls(title, place.outline)
        return cls.around(*place.centre, USUAL_RADIUS_M if radius_m is None else radius_m, title)

    @classmethod
    def of_box(cls, west: float, south: float, east: float, north: float) -> "Area":
        """A box in degrees. One across the 180th meridian has its west greater than its east."""
        title = f"Box {west},{south},{east},{north}"
        width = east - west + (360 if west > 90 and east < -90 else 0)
        if not (abs(west) <= 180 and abs(east) <= 180 and -90 <= south < north <= 90 and width > 0):
            raise InputError(
                f"{west},{south},{east},{north} is not a box. Give west, south, east and north in "
                "that order: longitudes from -180 to 180 and latitudes from -90 to 90."
            )
        return cls(title, _wrapped(shapely.box(west, south, west + width, north)))

    @classmethod
    def around(cls, lat: float, lon: float, radius_m: float, title: str = "") -> "Area":
        """A circle."""
        if not (abs(lat) <= MAX_LATITUDE and abs(lon) <= 180):
            raise InputError(
                f"There is no town at {lat},{lon}. Give the latitude first, then the longitude."
            )
        if not radius_m >= 10:
            raise InputError(f"The radius is {radius_m} m. Use 10 m or more.")
        title = title or f"Around {lat},{lon}"
        _require_size(title, np.pi * radius_m * radius_m / 1e6)
        return cls(title, _wrapped(_widened(shapely.Point(lon, lat), radius_m)))

    def pieces(self, margin_m: float) -> list[shapely.Polygon]:
        """A few plain polygons that cover the area and a margin, to be asked for one by one."""
        slack_m = 30.0
        parts = shapely.get_parts(self.outline)
        wide = [_widened(part, margin_m + slack_m) for part in (*parts, *_ties(parts))]
        whole = _wrapped(shapely.union_all(wide).simplify(slack_m / METRES_PER_DEGREE))
        return [shapely.Polygon(part.exterior) for part in shapely.get_parts(whole)]


def polygons_of(shape: BaseGeometry) -> BaseGeometry | None:
    """The valid polygons in a shape, or None if it is a point or a line."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shape)))
    polygons = [part for part in parts if part.area > 0]
    return shapely.union_all(polygons) if polygons else None


def degrees_east(metres: float, lat: float) -> float:
    """The longitude that a distance spans."""
    return metres / METRES_PER_DEGREE / cos(radians(lat))


def _ties(parts: NDArray[np.object_]) -> list[BaseGeometry]:
    """Short lines that join the parts of an outline into a few groups."""
    spots = shapely.get_coordinates(shapely.point_on_surface(parts))
    first, second = minimum_spanning_tree(squareform(pdist(spots))).nonzero()
    ties = shapely.shortest_line(parts[first], parts[second])
    km = shapely.length(ties) * METRES_PER_DEGREE / 1000
    widest = np.argsort(-km)[:MOST_WIDE_GAPS]
    kept = km <= MAX_SPAN_KM  # this also leaves the two sides of the 180th meridian apart
    kept[widest] &= km[widest] <= WIDE_GAP_KM
    return list(ties[kept])


def _km2(outline: BaseGeometry) -> float:
    """The area in Lambert's cylindrical projection, which keeps areas."""
    flat = shapely.transform(
        outline, lambda p: np.column_stack([p[:, 0], np.degrees(np.sin(np.radians(p[:, 1])))])
    )
    return flat.area * (METRES_PER_DEGREE / 1000) ** 2


def _require_size(title: str, km2: float) -> None:
    if km2 > MAX_DOWNLOAD_KM2:
        raise InputError(
            f"'{title}' covers {km2:,.0f} km², and the limit for a download is "
            f"{MAX_DOWNLOAD_KM2:,} km². Choose a smaller area, or open an OSM file of the town."
        )


def _widened(shape: BaseGeometry, metres: float) -> BaseGeometry:
    squeeze = cos(radians(shape.centroid.y))
    flat = affinity.scale(shape, squeeze, origin=(0, 0)).buffer(metres / METRES_PER_DEGREE)
    return affinity.scale(flat, 1 / squeeze, origin=(0, 0))


def _wrapped(shape: BaseGeometry) -> BaseGeometry:
    """Bring what lies past the 180th meridian round to the other side."""
    world = shapely.box(-180, -90, 180, 90)
    turns = [affinity.translate(shape, shift) & world for shift in (-360, 0, 360)]
    return shapely.union_all([part for part in turns if part.area > 0])
