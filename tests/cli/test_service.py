"""A whole service from the command line, and what `prpp check` makes of a changed file."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from icalendar import Calendar

import prpp
from prpp.model.plans.wishes import BREAK_WINDOW
from prpp.model.service.hours import time_of_day
from tests.cli.test_plan import days_by_street

FORMATS = Path(__file__).parents[1] / "formats"
SERVICE = FORMATS / "service.toml"


def first(week, **properties):
    return next(f for f in week["features"] if properties.items() <= f["properties"].items())


def test_a_service_names_its_streams_trucks_and_places(run, planned):
    week = planned("--service", SERVICE)
    steps = [feature["properties"] for feature in week["features"]]
    assert {step["stream"] for step in steps} == {"refuse", "paper"}
    assert {step["depot"] for step in steps} == {"yard"}
    tips = {(step["stream"], step["tip"]) for step in steps if step["action"] == "tip"}
    assert tips == {("refuse", "burner"), ("paper", "mill")}
    assert all(abs(a - b) == 2 for a, b in days_by_street(week).values())


def test_a_plain_plan_has_no_new_kind_of_feature(planned):
    week = planned()
    assert week["prpp"]["format"] == 1 and week["prpp"]["totals"]["cost"] > 0
    assert {f["properties"]["action"] for f in week["features"]} == {"collect", "travel", "tip"}
    assert not {"time", "stream", "households"} & {
        k for f in week["features"] for k in f["properties"]
    }


def test_the_clock_runs_from_the_start_through_the_break(planned):
    week = planned("--days 1 --start 6:30 --break 30 --set collect_kmh=0.45")
    rest = first(week, action="break")
    assert week["features"][0]["properties"]["time"] == "06:30"
    assert (rest["geometry"]["type"], rest["properties"]["minutes"]) == ("Point", 30)
    minutes = [feature["properties"]["minutes"] for feature in week["features"]]
    before, worked = sum(minutes[: week["features"].index(rest)]), sum(minutes) - 30
    assert rest["properties"]["time"] == time_of_day(6 * 60 + 30 + before)
    assert abs(before - worked / 2) <= BREAK_WINDOW * worked


def test_rules_and_kerbs_choose_the_days(planned):
    week = planned(
        "--weekdays Mon-Fri --left-kerb s1=Mon --right-kerb s1=Thu --every",
        "s2=Tue+Fri",
        "--frequency",
        "lived-in=1",
    )
    days = days_by_street(week)
    assert (days["s1"], days["s2"], len(days)) == ([1, 4], [2, 5], 24)
    assert first(week, street="s1", action="collect")["properties"]["side"] == "left"


def test_a_stream_can_have_streets_of_its_own(planned):
    week = planned("--frequency all=1 --frequency paper:residential=0 --service", SERVICE)
    assert sorted(map(len, days_by_street(week).values())) == [1] * 21 + [2] * 3


def test_one_stream_one_truck_and_one_street_are_exported(run):
    assert run("plan town.prpp --iterations 50 -o town.prpp --service", SERVICE).status == 0
    truck = prpp.load("town.prpp").plan.trucks[0].name
    for option, name in (("stream", "paper"), ("truck", truck)):
        assert run(f"export town.prpp -o part.geojson --{option}", name).status == 0
        features = json.loads(Path("part.geojson").read_bytes())["features"]
        assert {feature["properties"][option] for feature in features} == {name}
        assert "Use one of" in run(f"export town.prpp -o part.geojson --{option} glass").err
    assert "a single truck" in run("check town.prpp part.geojson").out
    assert run("export town.prpp -o street.ics --street", "Street 3").status == 0
    assert len(Calendar.from_ical(Path("street.ics").read_bytes()).walk("VEVENT")) >= 52


def test_the_sample_of_format_2_opens_whole_and_passes_its_check():
    project = prpp.load(FORMATS / "project-2.prpp")
    marks, plan = project.marks, project.plan
    assert (str(marks.left_rule[1]), marks.rounds[2]) == ("Mon", ((0, "North"), (2, "North")))
    assert (marks.containers[0].name, list(marks.streams)) == ("Bank", ["paper"])
    assert plan.matches(marks, project.settings) and prpp.check_plan(plan) == []
    assert any(r.locked for r in plan.routes) and any(r.given.any() for r in plan.routes)
    assert any(r.break_minutes for r in plan.routes)
    assert prpp.check_plan(FORMATS / "plan-2.geojson", project) == []


def drop_the_break(week):
    rest = first(week, action="break")["properties"]
    week["features"].remove(first(week, action="break"))
    for step in (feature["properties"] for feature in week["features"]):
        same_route = (step["day"], step["route"]) == (rest["day"], rest["route"])
        step["seq"] -= same_route and step["seq"] > rest["seq"]


def setting(which, **changes):
    return lambda week: first(week, **which)["properties"].update(changes)


COLLECTING = {"action": "collect", "stream": "refuse"}
TAMPERING = {
    "misstates its time": setting(COLLECTING, time="23:00"),
    "misstates its weekday": setting(COLLECTING, weekday="Sunday"),
    "misstates its households": setting(COLLECTING, households=999),
    "misstates its truck:": setting(COLLECTING, truck="large 9"),
    "misstates its truck_type": setting(COLLECTING, truck_type="tiny"),
    "misstates its depot": setting(COLLECTING, depot="mill"),
    "misstates its tip": setting({"tip": "mill"}, tip="burner"),
    "misstates its stream": setting(COLLECTING, stream="glass"),
    "paper": setting(COLLECTING, stream="paper"),
    "Street 1": setting({"side": "left", "street": "s1"}, side="right"),
    "break": setting({"action": "break"}, minutes=1),
    "The total 'hours'": drop_the_break,
    "rests away": lambda week: first(week, action="break")["geometry"].update(coordinates=[9, 9]),
    "The total 'cost'": lambda week: week["prpp"]["totals"].update(cost=1),
    "The lower bound": lambda week: week["prpp"].update(lower_bound_hours=999),
    "only the day 1": lambda week: week["prpp"].update(day=1),
}


@pytest.mark.parametrize("message", TAMPERING)
def test_a_changed_file_is_caught(run, message):
    week = json.loads((FORMATS / "plan-2.geojson").read_bytes())
    TAMPERING[message](week)
    Path("week.geojson").write_text(json.dumps(week))
    result = run("check town.prpp week.geojson")
    assert result.status == 4 and message in result.err, result.err


def test_any_changed_value_is_judged_or_refused(run):
    @settings(max_examples=100)
    @given(st.randoms(), st.sampled_from([None, -1, 0, 1.5, 10**30, "", "x", [], {}, True]))
    def judge(random, value):
        week = json.loads((FORMATS / "plan-2.geojson").read_bytes())
        holder, key = week, random.choice(["features", "prpp"])
        while holder[key] and isinstance(inner := holder[key], dict | list):
            holder, key = (
                inner,
                random.choice(list(inner if isinstance(inner, dict) else range(len(inner)))),
            )
        holder[key] = value
        Path("week.geojson").write_text(json.dumps(week))
        assert run("check town.prpp week.geojson").status in (0, 2, 4)

    judge()


def test_a_result_that_cannot_be_written_is_saved_under_another_name(run, monkeypatch):
    replace = Path.replace

    def held_by_excel(draft, target):
        if Path(target).name == "week.xlsx":
            raise PermissionError(13, "Permission denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", held_by_excel)
    result = run("plan town.prpp --iterations 1 -o week.xlsx")
    assert result.status == 2 and "saved as 'week (2).xlsx'" in result.err
    assert Path("week (2).xlsx").read_bytes().startswith(b"PK")
