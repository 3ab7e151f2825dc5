"""`prpp day`."""

import json
from pathlib import Path

PLAN = "plan town.prpp --days 2 --trucks 2 --use-all-trucks --shift 0.7 --iterations 50 -o p.prpp"


def collected(name):
    steps = [feature["properties"] for feature in json.loads(Path(name).read_bytes())["features"]]
    return [step for step in steps if step["action"] == "collect"]


def test_a_date_without_a_truck_and_the_day_after_leave_the_project_as_it_is(run):
    assert run(PLAN).status == 0
    before = Path("p.prpp").read_bytes()
    options = "--date 2027-03-01 --without 2 --iterations 50 -o mon.geojson --next tue.geojson"
    result = run(f"day p.prpp {options}")
    assert result.status == 0 and "Running the day costs" in result.out
    assert {(step["day"], step["truck"]) for step in collected("mon.geojson")} == {(1, "Truck 1")}
    assert {step["day"] for step in collected("tue.geojson")} == {2}
    assert len(collected("mon.geojson")) + len(collected("tue.geojson")) == 24
    assert run("check p.prpp mon.geojson").status == 0
    assert Path("p.prpp").read_bytes() == before


def test_what_a_date_cannot_do_is_refused_with_its_remedy(run):
    run(f"{PLAN} --closed-on s1=2027-03-01..2027-03-02")
    for options, words in (
        ("--day 1 --from 07:00", "--start"),
        ("--day 1 -o q.prpp", "no project"),
        ("--day 9", "no day of the plan"),
    ):
        result = run(f"day p.prpp {options}")
        assert result.status == 2 and words in result.err
    assert "Street 1: closed from 2027-03-01 to 2027-03-02" in run("day p.prpp").out
