"""Every command works on the project's one plan, and dates or names need no search."""

from datetime import date
from pathlib import Path

import pytest
from icalendar import Calendar

import prpp

SEARCH = "--iterations 20 --workers 1"


def steps(path):
    plan = prpp.load(path).plan
    return sorted((plan.settings.calendar.weekday(r.day - 1), r.arcs.tolist()) for r in plan.routes)


def dates(path):
    events = Calendar.from_ical(Path(path).read_bytes()).walk("VEVENT")
    return {event["DTSTART"].dt for event in events if event.get("STATUS") != "CANCELLED"}


@pytest.fixture
def saved(run):
    assert run(f"plan town.prpp --pin s3=Tue {SEARCH} -o town.prpp").status == 0


def test_export_changes_the_dates_and_says_what_it_wrote(run, saved):
    result = run(
        "export town.prpp --start-date 2047-01-07 --holiday 2047-01-07 --holiday 2047-01-15=cancel "
        "--holiday 2047-01-22=2047-01-26 -o street.ics --street",
        "Street 3",
    )
    assert result.out.endswith("Wrote street.ics. One street's dates, Street 3: Testville.\n")
    assert "hours" not in result.out
    assert sorted(dates("street.ics"))[:3] == [date(2047, 1, day) for day in (9, 26, 29)]


@pytest.mark.parametrize("command", ["export", "plan"])
def test_a_start_on_another_weekday_moves_no_route(run, saved, command):
    result = run(f"{command} town.prpp --start-date 2047-01-09 -o dated.prpp")
    assert result.status == 0 and "Searching" not in result.out
    assert steps("dated.prpp") == steps("town.prpp")
    assert prpp.load("dated.prpp").plan.settings.start_date == date(2047, 1, 9)


def test_prices_and_names_need_no_search(run, saved):
    result = run("plan town.prpp --set truck_names=a=b --set cost_per_km=9 -o named.prpp")
    assert "need no search" in result.out and steps("named.prpp") == steps("town.prpp")
    assert [truck.name for truck in prpp.load("named.prpp").plan.trucks] == ["a=b"]


def test_public_holidays_slip_unless_they_are_given_a_way(run, saved):
    options = "--start-date 2047-01-07 --holidays-of LI --holiday 2047-12-25=cancel"
    assert run(f"export town.prpp {options} -o dated.prpp").status == 0
    holidays = prpp.load("dated.prpp").settings.calendar.holiday_on
    assert (holidays[date(2047, 8, 15)].way, holidays[date(2047, 12, 25)].way) == ("slip", "cancel")
    assert "2047-08-15" in run("export dated.prpp --holiday 2047-12-24 -o dated.prpp").out


def test_a_scenario_is_replaced_only_on_demand(run):
    command = f"plan town.prpp {SEARCH} --scenario A -o town.prpp --shift"
    assert run(command, 8).status == 0
    assert "kept as 'A (earlier)'" in run(command, 7).out
    assert run(command, 6, "--replace").status == 0
    shifts = {name: p.settings.shift_hours for name, p in prpp.load("town.prpp").scenarios.items()}
    assert shifts == {"A (earlier)": 8, "A": 6}
    assert run("export town.prpp -o adopted.prpp --scenario", "A (earlier)").status == 0
    adopted = prpp.load("adopted.prpp")
    assert adopted.up_to_date and adopted.settings.shift_hours == 8


@pytest.mark.parametrize(
    ("first", "then", "trucks"),
    [
        ("--case", "--improve", 1),
        ("--case", "--keep-days", 1),
        ("--case", "--lock Tue:1", 1),
        ("--case", "--rebalance", 1),
        ("--case", "--add-truck", 2),
        ("--as-is", "--rebalance", 4),
        ("--as-is", "--add-truck", 5),
    ],
)
def test_a_later_command_goes_on_from_the_saved_plan(run, first, then, trucks):
    rows = "".join(f"s{street},Mon,{'ABCD'[street // 6]}\n" for street in range(24))
    Path("rounds.csv").write_text(f"id,day,round\n{rows}")
    today = "--schedule rounds.csv --shift 2 --set collect_kmh=0.4"
    assert run(f"plan town.prpp {today} {first} {SEARCH} -o p.prpp").status == 0
    result = run(f"plan p.prpp {then} {SEARCH} -o p.prpp")
    assert result.status == 0, result.err
    assert prpp.totals(prpp.load("p.prpp").plan)["trucks"] == trucks


def test_calibrate_keeps_the_routes_and_gives_them_new_figures(run, saved):
    plan = prpp.load("town.prpp").plan
    rows = [
        f"2027-03-{7 * week + route.day:02},Truck 1,{1.2 * route.hours:.3f}\n"
        for week in range(4)
        for route in plan.routes
    ]
    Path("records.csv").write_text("date,truck,hours\n" + "".join(rows))
    result = run("calibrate town.prpp records.csv -o fitted.prpp")
    assert "fitted to 24 records" in result.out and steps("fitted.prpp") == steps("town.prpp")
    hours = prpp.totals(prpp.load("fitted.prpp").plan)["hours"]
    assert hours == pytest.approx(1.2 * prpp.totals(plan)["hours"], rel=0.01)
    assert ".prpp" in run("calibrate town.prpp records.csv -o fitted.csv").err
