import pytest

from prpp.check.solution import check_solution
from prpp.model.edges import EdgeRules
from prpp.model.errors import InputError
from prpp.sources.streets.edge_list import read_edge_list, read_turns


def route(*steps):
    return [{"edge": e, "from": a, "to": b, "service": bool(s)} for e, a, b, s in steps]


TRIANGLE = route((0, "a", "b", 1), (1, "b", "c", 1), (2, "c", "a", 0))
BACKWARDS = route((2, "a", "c", 0), (1, "c", "b", 1), (0, "b", "a", 1))


@pytest.mark.parametrize(
    ("change", "options", "expected"),
    [
        ({}, {}, None),
        ({"cost": 11}, {}, "The cost is"),
        ({"lower_bound": 13}, {}, "lower bound"),
        ({"days": [[TRIANGLE], [TRIANGLE], [], []]}, {}, "equally spaced"),
        ({"days": [[TRIANGLE], [], [TRIANGLE]]}, {}, "3 days"),
        ({"days": [[TRIANGLE], [], [BACKWARDS], []]}, {}, "cannot take edge 0"),
        ({"days": [[TRIANGLE[:2]], [], [TRIANGLE], []]}, {}, "jumps"),
        ({"days": [[TRIANGLE, TRIANGLE], [], [], []]}, {}, "more than one route"),
        ({}, {"depot": "d"}, "misses the depot"),
        ({}, {"capacity": 7}, "over the capacity"),
    ],
)
def test_each_rule_of_an_edge_list(tmp_path, change, options, expected):
    path = tmp_path / "edges.csv"
    path.write_text(
        "u,v,cost,frequency,oneway,demand\na,b,1,2,1,4\nb,c,2,2,0,4\nc,a,3,0,0,0\nc,d,1,0,0,0\n"
    )
    solution = {"cost": 12, "lower_bound": 6, "days": [[TRIANGLE], [], [TRIANGLE], []]} | change
    rules = {"days": 4, "depot": "a", "capacity": None} | options
    broken = check_solution(read_edge_list(path), solution, **rules)
    assert any(expected in message for message in broken) if expected else broken == []


@pytest.fixture
def timed(tmp_path):
    """A path a - b - c. The first edge may be served from 10, and the second until 30."""
    path = tmp_path / "timed.csv"
    path.write_text(
        "u,v,cost,frequency,demand,service_cost,earliest,latest\na,b,1,1,4,5,10,\nb,c,2,1,4,,,30\n"
    )
    return read_edge_list(path)


OUT, BACK = route((0, "a", "b", 1), (1, "b", "c", 1)), route((1, "c", "b", 0), (0, "b", "a", 0))
UNLOADED = [*OUT, {"tip": "c"}, *BACK]
# Of these, only the turn at b is paid: the others leave the tip and the depot.
TURNS = {(0, 1, 1): 3, (1, 2, 1): 100, (0, 0, 0): 100}


@pytest.mark.parametrize(
    ("routes", "changes", "capacity", "expected"),
    [
        # It costs 5 + 3 + 2 + 7 + 2 + 1 = 20, and takes 30 with the wait.
        ([UNLOADED], {"route_limit": 30, "routes": 1}, 8, None),
        ([UNLOADED], {"route_limit": 29.9}, 8, "takes 30, over the limit"),
        ([UNLOADED], {"turns": {(0, 1, 1): 14}}, 8, "until 31, after its latest"),
        ([UNLOADED], {"tip_cost": 8}, 8, "The cost is 21"),
        ([UNLOADED], {"tips": ("b",)}, 8, "which is no tip"),
        ([UNLOADED], {}, 7, "over the capacity"),
        ([OUT + BACK], {}, 8, "without unloading"),
        ([[*OUT, *BACK, {"tip": "c"}]], {}, 8, "jumps from a to c"),
        ([UNLOADED[1:] + UNLOADED[:1]], {}, 8, "does not begin at the depot"),
        ([UNLOADED, UNLOADED], {"routes": 1}, 8, "more than one route"),
    ],
)
def test_tips_turns_and_the_clock(timed, routes, changes, capacity, expected):
    rules = EdgeRules(**{"tips": ("c",), "tip_cost": 7, "turns": TURNS} | changes)
    solution = {"cost": 20, "lower_bound": 0, "days": [routes]}
    broken = check_solution(timed, solution, 1, "a", capacity, rules)
    assert any(expected in message for message in broken) if expected else broken == []


def test_with_tips_the_capacity_holds_per_trip(timed):
    steps = [OUT[0], {"tip": "b"}, OUT[1], BACK[0], {"tip": "b"}, BACK[1]]
    solution = {"cost": 10, "lower_bound": 0, "days": [[steps]]}
    assert check_solution(timed, solution, 1, "a", 4, EdgeRules(tips=("b",))) == []


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("1,b,0,2.5", None),
        ("2,b,0,1", "Row 3: from_edge is '2'.*from 0 to 1"),
        ("1,z,0,1", "Row 3: via is 'z'"),
        ("1,c,0,1", "Row 3: edge 0 does not end at c"),
        ("0,b,1,4", "Row 3: an earlier row gives this turn the cost 3"),
        ("1,b,0,-1", "Row 3: cost is '-1'"),
    ],
)
def test_reading_turns(tmp_path, timed, row, expected):
    path = tmp_path / "turns.csv"
    path.write_text(f"from_edge,via,to_edge,cost\n0,b,1,3\n{row}\n")
    if expected is None:
        assert read_turns(path, timed) == ({(0, 1, 1): 3, (1, 1, 0): 2.5}, ())
    else:
        with pytest.raises(InputError, match=expected):
            read_turns(path, timed)
