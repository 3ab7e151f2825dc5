from math import inf

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from prpp.model.errors import InputError
from prpp.sources.streets.builder import Limits, Way, build

# Node 3y + x is at (x, y).
POINTS = [(x / 1000, y / 1000) for y in range(3) for x in range(3)]


def built(*paths, points=POINTS, **options):
    ways = [Way(key, path) for key, path in zip("abcdefgh", paths, strict=False)]
    return build(ways, points, title="Test", **options)


def ends(network):
    return list(zip(network.node_id[network.u], network.node_id[network.v], strict=True))


def test_ways_are_cut_where_they_share_a_node():
    network, way, junction = built([3, 4, 5], [1, 4, 7], [0, 2, 8], node_ids=np.arange(9))
    assert network.ids == ("a_1", "a_2", "b_1", "b_2", "c")
    assert ends(network) == [(3, 4), (4, 5), (1, 4), (4, 7), (0, 8)]
    assert way.tolist() == [0, 0, 1, 1, 2]
    assert junction[2] == junction[6] == -1


def test_loops_parallel_streets_and_separate_pieces_stay():
    network = built([0, 1, 4, 0], [7, 8], [7, 8], node_ids=np.arange(9)).network
    assert ends(network) == [(0, 0), (7, 8), (7, 8)]


def test_a_bridge_with_a_node_on_the_same_spot_stays_apart():
    assert len(built([3, 4, 5], [1, 9, 7], points=[*POINTS, POINTS[4]]).network) == 2


def test_a_barrier_cuts_a_way():
    network = built([0, 1, 2], barriers=[1]).network
    assert network.barrier[network.head].tolist() == [True, False, False, True]


def test_a_limit_on_a_node_holds_for_the_streets_through_it():
    network = built([0, 1, 2], [2, 5], node_limits={1: Limits((inf, 3, inf, inf))}).network
    assert network.max_size[:, 1].tolist() == [3, inf]


def test_lengths_are_geodesic_and_never_zero():
    network = built([0, 1], [0, 2], [0, 3], points=[(0, 0), (1, 0), (0, 1), (1e-7, 0)]).network
    assert network.length_m.tolist() == [111_319.5, 110_574.4, 0.1]


def test_a_way_of_no_length_still_joins_its_neighbours():
    network, way, _ = built([0, 1], [1, 9], [9, 2], points=[*POINTS, (0.00100001, 0)])
    assert way.tolist() == [0, 2]
    assert network.v[0] == network.u[1]


def test_a_road_cut_at_the_180th_meridian_is_joined():
    points = [(179.999, 0), (180, 0), (-180, 0), (-179.999, 0)]
    network = built([0, 1], [2, 3], points=points).network
    assert network.v[0] == network.u[1]
    assert network.length_m.tolist() == [111.3, 111.3]


def test_ids_are_unique_whatever_the_keys():
    ways = [Way(key, [0, 1]) for key in ("a", "a_1", "a")]
    assert build(ways, POINTS, title="Test").network.ids == ("a_2", "a_1", "a_3")


def test_refusals(monkeypatch):
    with pytest.raises(InputError, match="no streets"):
        built([0], [])
    with pytest.raises(InputError, match="not on Earth"):
        built([0, 1], points=[(0, 0), (500_000, 4_000_000)])
    monkeypatch.setattr("prpp.sources.streets.builder.MAX_STREETS", 2)
    with pytest.raises(InputError, match="more than 2 streets"):
        built([0, 1, 2], [1, 4])


@given(st.lists(st.lists(st.integers(0, 17), max_size=7), max_size=8))
def test_any_ways_make_sound_streets_of_the_same_length(paths):
    points = np.array(POINTS * 2)
    drawn = sum(np.hypot(*np.diff(points[path], axis=0).T).sum() for path in paths if path)
    assume(drawn > 0)
    network = built(*paths, points=points).network
    assert len(set(network.ids)) == len(network)
    assert network.length_m.sum() == pytest.approx(drawn * 111_000, rel=0.01)
    for arc in range(2 * len(network)):
        line = network.line(arc)
        assert len(line) > 1 and np.diff(line, axis=0).any(axis=1).all()
        assert (line[0] == network.node_points[network.tail[arc]]).all()
