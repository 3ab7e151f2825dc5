import json
from pathlib import Path


def test_the_solution_spells_nodes_as_the_file_does(run):
    Path("edges.csv").write_text("u,v,cost,frequency\n007,b,1,1\nb,007,2,1\n")
    result = run("solve edges.csv --days 1 --depot 007 --iterations 5 -o solution.json")
    solution = json.loads(Path("solution.json").read_bytes())
    ((route,),) = solution["days"]
    assert (solution["cost"], solution["lower_bound"]) == (3, 3)
    assert [(s["from"], s["to"], s["service"]) for s in route] == [
        ("007", "b", True),
        ("b", "007", True),
    ]
    assert "is optimal" in result.out


def test_a_capacity_makes_several_routes(run):
    Path("edges.csv").write_text("u,v,cost,frequency,demand\na,b,1,1,4\na,c,2,1,4\n")
    result = run("solve edges.csv --days 1 --depot a --capacity 5 --iterations 5")
    assert "Day 1: 2 routes, cost 6" in result.out


def test_a_guessed_encoding_is_shown_and_can_be_named(run):
    Path("edges.csv").write_text("u,v,cost,frequency\nMühle,b,1,1\n", encoding="cp1252")
    command = "solve edges.csv --days 1 --depot Mühle --iterations 5"
    assert "was read as cp1252" in run(command).out
    named = run(f"{command} --encoding cp1252").out
    assert "cost 2" in named and "was read as" not in named


def test_tips_turns_and_windows_reach_the_solver(run):
    Path("edges.csv").write_text(
        "u,v,cost,frequency,demand,service_cost,earliest\na,b,1,1,4,2,10\nb,c,1,1,4,,\n"
    )
    Path("turns.csv").write_text("from_edge,via,to_edge,cost\n1,c,1,3\n")
    command = (
        "solve edges.csv --days 1 --depot a --capacity 8 --tip a --tip-cost 5 --turns turns.csv "
        "--routes 1 --iterations 20 --workers 1 -o solution.json"
    )
    assert "Day 1: 1 route, cost 13" in run(command).out
    assert json.loads(Path("solution.json").read_bytes())["days"][0][0][-1] == {"tip": "a"}
    assert run(command, "--route-limit", 12).status == 4
    assert "not a node" in run(command, "--tip", "z").err
