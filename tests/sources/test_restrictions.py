"""A ladder. Ways 1 to 3 run east along the bottom, and 4 and 5 north from it:

      111 112
       4   5
100-1-101-2-102-3-103
"""

import pytest

from prpp.sources.osm.file import read_osm
from tests.osm_xml import GRID, document, restriction, way

LADDER = {
    1: way(1, [100, 101]),
    2: way(2, [102, 101]),
    3: way(3, [102, 103]),
    4: way(4, [101, 111]),
    5: way(5, [102, 112]),
}


@pytest.fixture
def read(tmp_path):
    def forbidden_nodes_and_notes(*relations, ways=None):
        path = tmp_path / "ladder.osm"
        path.write_bytes(document(*GRID, *(LADDER | (ways or {})).values(), *relations))
        network = read_osm(path)
        runs = [[network.tail[run[0]], *network.head[list(run)]] for run in network.forbidden]
        return {tuple(network.node_id[run].tolist()) for run in runs}, " ".join(network.notes)

    return forbidden_nodes_and_notes


def test_no_turn_via_a_node(read):
    assert read(restriction("no_left_turn", 1, 101, 4)) == ({(100, 101, 111)}, "")


def test_only_forbids_every_other_turn_and_turning_back(read):
    assert read(restriction("only_straight_on", 1, 101, 2))[0] == {(100, 101, 111), (100, 101, 100)}


def test_no_u_turn_on_one_way(read):
    assert read(restriction("no_u_turn", 1, 101, 1))[0] == {(100, 101, 100)}
    through = {1: way(1, [100, 101, 102]), 2: ""}
    runs, _ = read(restriction("no_u_turn", 1, 101, 1), ways=through)
    assert runs == {(100, 101, 100), (102, 101, 102)}


def test_via_a_way_drawn_against_the_travel(read):
    assert read(restriction("no_u_turn", 4, [2], 5))[0] == {(111, 101, 102, 112)}


def test_via_ways_in_any_order(read):
    runs, _ = read(restriction("no_left_turn", 1, [3, 2], 6), ways={6: way(6, [103, 113])})
    assert runs == {(100, 101, 102, 103, 113)}


def test_only_via_a_way_forbids_leaving_at_any_junction(read):
    assert read(restriction("only_left_turn", 1, [2], 5))[0] == {
        (100, 101, 100),
        (100, 101, 111),
        (100, 101, 102, 101),
        (100, 101, 102, 103),
    }


def test_no_entry_holds_for_the_ways_that_are_on_the_map(read):
    runs, _ = read(restriction("no_entry", [1, 2, 99], 101, 4))
    assert runs == {(100, 101, 111), (102, 101, 111)}


def test_only_into_a_driveway_forbids_every_street(read):
    driveway = {4: way(4, [101, 111], highway="service", service="driveway")}
    runs, _ = read(restriction("only_left_turn", 1, 101, 4), ways=driveway)
    assert runs == {(100, 101, 100), (100, 101, 102)}


def test_a_way_that_runs_on_through_is_usable_only_if_it_is_one_way(read):
    turn = restriction("no_left_turn", 1, 101, 4)
    assert read(turn, ways={1: way(1, [100, 101, 102], oneway="yes")})[0] == {(100, 101, 111)}
    assert "broken" in read(turn, ways={1: way(1, [100, 101, 102])})[1]


def test_unusable_ones_are_counted_and_the_rest_hold(read):
    runs, notes = read(
        restriction("no_left_turn", 1, 101, 4),
        restriction("no_left_turn", 1, 102, 5, number=2),
        restriction("sideways", 1, 101, 4, number=3),
        restriction("only_straight_on", 1, 101, 2, number=4),
        restriction("no_left_turn", 1, 101, 99, number=5),
        ways={2: way(2, [102, 101], oneway="yes")},
    )
    assert runs == {(100, 101, 111)}
    assert "3 of 5 (relation 2, 3, 4)" in notes
    assert "outside the map: 1 of 5" in notes
