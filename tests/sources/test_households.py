import pytest

from prpp.sources.osm.file import read_osm
from tests.osm_xml import GRID, document, node, way

ADDRESS = {"addr:housenumber": "1"}


def building(tags, side=0.1):
    """A square, 11 m a side unless told, just north of the southern street."""
    corners = [(1, 0.1), (1 + side, 0.1), (1 + side, 0.1 + side), (1, 0.1 + side)]
    nodes = [node(n, at=corner) for n, corner in enumerate(corners, 1)]
    return [*nodes, way(9, [1, 2, 3, 4, 1], tags, highway=None)]


@pytest.mark.parametrize(
    ("elements", "expected"),
    [
        ([node(1, ADDRESS, (1, 0.2)), node(2, ADDRESS, (1, 0.9))], [1, 1, 0]),
        ([node(1, ADDRESS, (1, 1.9))], [0, 1, 0]),
        ([node(1, ADDRESS, (1, -3))], [0, 0, 0]),
        ([node(1, {**ADDRESS, "addr:flats": "1-4;7"}, (1, 0.2))], [5, 0, 0]),
        (building({"building": "yes"}), [1, 0, 0]),
        (building({"building": "yes"}, side=0.04), [0, 0, 0]),
        (building({"building": "garage"}), [0, 0, 0]),
        (building({"building": "apartments", "building:flats": "12"}), [12, 0, 0]),
        (building({"building": "apartments", "building:levels": "4"}), [5, 0, 0]),
        ([*building({"building": "house"}), node(7, ADDRESS, (1.05, 0.15))], [1, 0, 0]),
        (
            [*building({"building": "yes"}), *(node(n, ADDRESS, (1.05, 0.1)) for n in (7, 8))],
            [2, 0, 0],
        ),
    ],
)
def test_households_go_to_the_nearest_street_with_bins(tmp_path, elements, expected):
    streets = [way(1, [100, 103]), way(2, [110, 113]), way(3, [120, 123], highway="motorway")]
    path = tmp_path / "homes.osm"
    path.write_bytes(document(*GRID, *streets, *elements))
    assert read_osm(path).households.tolist() == expected
