from math import nan, pi

import pytest
import shapely

from prpp.model.errors import InputError
from prpp.sources.download.area import Area, Place


def test_a_place_gives_its_outline_or_a_circle():
    town = Place("Town, Land", "town", (50, 10), shapely.box(10, 50, 10.1, 50.1))
    assert str(town) == "Town, Land (town, 79.4 km²)"
    assert Area.of_place(town) == Area("Town", town.outline)
    assert Area.of_place(town, 1000).km2 == pytest.approx(pi, rel=0.01)
    assert Area.of_place(Place("Dot", "village", (50, 10), None)).km2 == pytest.approx(4 * pi, 0.01)


def test_areas_across_the_180th_meridian_are_asked_for_in_two_pieces():
    for area in (Area.of_box(179.99, -17, -179.99, -16.99), Area.around(-17, 180, 860)):
        assert area.km2 == pytest.approx(2.34, abs=0.03)
        assert len(area.pieces(500)) == 2


def test_pieces_cover_the_area_with_few_corners():
    ragged = shapely.Point(10, 50).buffer(0.05, quad_segs=2000)
    (piece,) = Area("Round", ragged).pieces(0)
    assert piece.contains(ragged) and len(piece.exterior.coords) < 100


@pytest.mark.parametrize(
    ("make", "numbers", "message"),
    [
        (Area.of_box, (10, 50, 11, 51), "limit for a download"),
        (Area.of_box, (-180, -90, 180, 90), "limit"),
        (Area.of_box, (0, 50, 20, 50.0001), "km across"),
        (Area.of_box, (10.1, 50, 10, 50.1), "not a box"),
        (Area.of_box, (10, 50, 10.1, nan), "not a box"),
        (Area.of_box, (10, 89, 10.1, 89.1), "pole"),
        (Area.around, (151, -33, 500), "latitude first"),
        (Area.around, (50, 10, -5), "radius"),
        (Area.around, (50, 10, 1e300), "limit for a download"),
    ],
)
def test_refusals(make, numbers, message):
    with pytest.raises(InputError, match=message):
        make(*numbers)
