import pytest

from prpp.check.solution import check_solution
from prpp.sources.streets.edge_list import read_edge_list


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
