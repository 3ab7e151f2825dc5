import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.check.solution import check_solution
from prpp.model.errors import InputError, PrppError, RulesError
from prpp.planning.edge_lists.solve import solve_edges
from prpp.solver.control import Control
from prpp.sources.streets.edge_list import read_edge_list
from tests.mutations import mutated

HEADER = "u,v,cost,frequency,oneway,demand\n"
TRIANGLE = "a,b,1,1,{oneway},3\nb,c,1,1,0,3\nc,a,5,0,0,0\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("edges") / "edges.csv"

    def read(content):
        path.write_bytes(content if isinstance(content, bytes) else (HEADER + content).encode())
        return read_edge_list(path)

    return read


def solve(edges, **options):
    return solve_edges(edges, control=Control(iterations=200), **options)


@pytest.mark.parametrize(
    ("rows", "options", "cost"),
    [
        (TRIANGLE.format(oneway=0), {}, 4),
        (TRIANGLE.format(oneway=1), {"days": 1}, 7),
        (TRIANGLE.format(oneway=0), {"days": 1, "depot": "a", "capacity": 6}, 4),
        (TRIANGLE.format(oneway=0), {"days": 1, "depot": "a", "capacity": 5}, 6),
        (TRIANGLE.format(oneway=0), {"days": 1, "capacity": 5}, 4),
        ("a,b,0.1,2,0,0\nb,a,0.2,2,0,0\n", {"days": 2}, 0.6),
        ("a,a,7,1,0,0\nb,c,1,0,0,0\n", {}, 7),
        ("a,b,4000000000,1,0,0\n", {}, 8_000_000_000),
    ],
)
def test_costs_worked_by_hand(read, rows, options, cost):
    solution = solve(read(rows), **options)
    assert solution["lower_bound"] <= solution["cost"] == cost


def test_the_bound_counts_the_trips_that_the_capacity_forces(read):
    far_loops = read("a,b,100,0,0,0\n" + "b,b,1,1,0,5\n" * 3)
    solution = solve(far_loops, days=1, depot="a", capacity=5)
    assert solution["lower_bound"] == solution["cost"] == 603


@pytest.mark.parametrize(
    ("rows", "options", "error", "message"),
    [
        ("a,b,1,4,0,0\n", {}, InputError, "1, 2, 3, 6"),
        ("a,b,1,0,0,0\n", {}, InputError, "needs service"),
        ("a,b,1,1,0,0\n", {"depot": "z"}, InputError, "not a node"),
        ("a,b,1,1,0,0\n", {"capacity": 9, "method": "paper"}, InputError, "Leave out --method"),
        ("a,b,1,1,0,9\n", {"capacity": 5}, RulesError, "over the capacity"),
        ("a,b,1,1,1,0\n", {}, RulesError, "No closed route"),
        ("a,b,1,6,0,0\nc,d,1,6,0,0\n", {}, RulesError, r"Row 3 \(c to d\)"),
        ("a,b,-1,1,0,0\na,,1,1.5,2,0\n", {}, InputError, r"(?s)Row 2: cost.*Row 3: v is empty"),
    ],
)
def test_what_cannot_be_solved_is_explained(read, rows, options, error, message):
    with pytest.raises(error, match=message):
        solve(read(rows), **options)


PATTERNS = b"u,v,cost,frequency,oneway,demand,patterns\n"


@pytest.mark.parametrize("oneway", [0, 1])
@pytest.mark.parametrize("capacity", [None, 9])
def test_edges_take_the_patterns_that_let_them_share_days(read, oneway, capacity):
    rows = f"a,b,1,2,{oneway},1,1+4 2 + 5\nb,c,1,3,0,1,1+3+6; 2+5+7\nc,a,1,1,0,1,\n"
    solution = solve(read(PATTERNS + rows.encode()), days=7, depot="a", capacity=capacity)
    assert [day for day, routes in enumerate(solution["days"], start=1) if routes] == [2, 5, 7]
    assert solution["cost"] == 9


@pytest.mark.parametrize(
    ("frequency", "patterns", "message"),
    [
        (2, "1+4 2", "Row 2: frequency is 2"),
        (0, "1", "Row 2: frequency is 0"),
        (2, "0+3", "counted from 1"),
        (2, "1+1", "counted from 1"),
        (2, "Mon+Thu", "counted from 1"),
        (2, "1+7", r"(?s)ends with day 6.*Row 2 \(a to b\) names day 7"),
    ],
)
def test_patterns_that_do_not_fit_are_explained(read, frequency, patterns, message):
    with pytest.raises(InputError, match=message):
        solve(read(PATTERNS + f"a,b,1,{frequency},0,0,{patterns}\n".encode()))


def test_the_checker_holds_an_edge_to_its_patterns(read):
    solution = solve(read(PATTERNS + b"a,b,1,2,0,0,1+4\n"))
    (broken,) = check_solution(read(PATTERNS + b"a,b,1,2,0,0,1+2 2+5\n"), solution, 6, None, None)
    assert "[1, 4], which no pattern allows" in broken


@pytest.mark.parametrize("depot", ["caf\xe9", "cafe\u0301"])
def test_unicode_forms_of_a_name_are_one_node(read, depot):
    edges = read("a,b,1,1,0,0\nb,caf\xe9,1,1,0,0\ncafe\u0301,a,1,1,0,0\n")
    assert solve(edges, days=1, depot=depot)["cost"] == 3
    assert "caf\xe9" in edges.notes[0]


def test_a_column_that_is_not_read_is_named(read):
    (note,) = read(b"u,v,cost,frequency,pattern\na,b,1,1,2\n").notes
    assert "not read: pattern." in note


NODE = st.sampled_from("abcde")
ROW = st.tuples(
    NODE,
    NODE,
    st.integers(0, 9),
    st.sampled_from([0, 1, 2, 4]),
    st.booleans(),
    st.integers(0, 5),
    st.booleans(),
)
IRREGULAR = {0: "", 1: "2 3", 2: "1+2 2+3 1+4", 4: "1+2+3+4"}


@settings(max_examples=150)
@given(
    st.lists(ROW, min_size=1, max_size=9),
    st.none() | NODE,
    st.sampled_from([None, 5, 9]),
    st.sampled_from([1, 4]),
    st.booleans(),
)
def test_random_edge_lists_are_solved_validly(read, rows, depot, capacity, days, oneways):
    ring = [(a, b, 9, int(a == "a"), True, 1, False) for a, b in zip("abcde", "bcdea", strict=True)]
    lines = [
        f"{u},{v},{cost},{min(visits, days)},{int(oneway and oneways)},{demand},"
        + (IRREGULAR[visits] if irregular and days > 1 else "")
        for u, v, cost, visits, oneway, demand, irregular in ring + rows
    ]
    edges = read(PATTERNS + "\n".join(lines).encode())
    solution = solve(edges, days=days, depot=depot, capacity=capacity)
    assert check_solution(edges, solution, days, depot, capacity) == []


@given(mutated((HEADER + TRIANGLE.format(oneway=1) * 3).encode()))
def test_a_mutated_edge_list_is_solved_or_refused(read, content):
    try:
        assert solve(read(content))["cost"] >= 0
    except PrppError as error:
        assert "failed its check" not in str(error)
