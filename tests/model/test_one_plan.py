"""One name means one plan, and new dates, prices and names move no route."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

import prpp
from prpp.api.service import changed
from prpp.model import scenarios
from prpp.model.results.case import NEW_DAYS, TODAY
from prpp.model.service import edits
from prpp.model.service.losses import losses
from prpp.model.service.parts import Stream
from prpp.model.service.presets import SERVICES
from prpp.model.service.settings import PRESETS

SAMPLE = Path(__file__).parents[1] / "formats/project-2-scenarios.prpp"


@pytest.fixture(scope="module")
def project():
    return prpp.load(SAMPLE)


def under(project, **values):
    return project.with_settings(changed(project.settings, values))


def driven(plan):
    calendar = plan.settings.calendar
    return {(calendar.name(r.day - 1), r.truck.number): r.arcs.tolist() for r in plan.routes}


@pytest.mark.parametrize(
    "values",
    [
        {"holidays": ["2027-12-25=cancel", "2027-12-27=2027-12-29"]},
        {"start_date": "2027-02-01"},
        {"cost_per_km": 9, "currency": "€", "language": "de"},
        {"truck_names": ["Berta", "Clara"]},
    ],
)
@pytest.mark.parametrize("name", [None, TODAY, NEW_DAYS])
def test_dates_prices_and_names_need_no_search(project, name, values):
    project = scenarios.adopt(project, name) if name else project
    after = under(project, **values)
    assert after.up_to_date
    assert after.plan.name == project.plan.name
    assert driven(after.plan) == driven(project.plan)
    assert prpp.check_plan(after.plan) == []
    assert prpp.totals(after.plan)["hours"] == pytest.approx(prpp.totals(project.plan)["hours"])


@pytest.mark.parametrize(("name", "start"), [(None, "2027-02-04"), (NEW_DAYS, "2027-02-03")])
def test_routes_keep_their_weekdays_when_the_start_is_another_weekday(project, name, start):
    project = scenarios.adopt(project, name) if name else project
    after = under(project, start_date=start)
    assert after.settings.first_weekday != project.settings.first_weekday
    assert after.up_to_date
    assert driven(after.plan) == driven(project.plan)
    assert prpp.check_plan(after.plan) == []


def test_parts_of_the_service_are_renamed_and_priced_without_a_search(project):
    paper, tip, kind = (
        project.settings.streams[1],
        project.settings.service.tips[1],
        project.settings.truck_types[0],
    )
    settings = project.settings
    for change, old, new in (
        (edits.with_stream, paper, replace(paper, name="card")),
        (edits.with_tip, tip, replace(tip, name="works")),
        (edits.with_truck_type, kind, replace(kind, name="big", settings={"cost_per_km": 3})),
    ):
        settings = settings.changed(**change(settings, old, new))
    after = edits.with_service(project, settings, {"refuse": "refuse", "paper": "card"})
    assert after.up_to_date
    assert driven(after.plan) == driven(project.plan)
    assert prpp.check_plan(after.plan) == []


def test_a_plan_that_is_out_of_date_still_takes_new_holidays(project):
    after = under(project, shift_hours=7, holidays=["2027-05-03"])
    assert not after.up_to_date
    assert after.plan.settings == project.settings.changed(holidays=(date(2027, 5, 3),))


def test_a_kept_plan_keeps_its_prices_but_the_case_follows_them(project):
    after = under(scenarios.keep(project, "Diesel"), cost_per_km=9)
    prices = {name: after.scenarios[name].settings.cost_per_km for name in ("Diesel", TODAY)}
    assert prices == {"Diesel": 1.2, TODAY: 9}
    assert (after.plan.name, after.plan.settings.cost_per_km) == ("Diesel, changed", 9)


def test_adopting_keeps_what_it_replaces_and_says_so(project):
    assert "kept as 'Earlier plan'" in scenarios.adopting(project, TODAY)[0]
    after = scenarios.adopt(project, TODAY)
    assert (after.plan.name, after.up_to_date) == (TODAY, True)
    assert after.settings.holidays == project.settings.holidays
    back = scenarios.adopt(after, "Earlier plan")
    assert driven(back.plan) == driven(project.plan)
    assert back.scenarios.keys() == after.scenarios.keys()


def test_nothing_is_overwritten_unasked(project):
    with pytest.raises(scenarios.NameTakenError):
        scenarios.keep(project, TODAY)
    with pytest.raises(scenarios.NameTakenError):
        scenarios.rename(project, NEW_DAYS, TODAY)
    both = scenarios.keep(scenarios.set_aside(project, TODAY), TODAY)
    assert driven(both.scenarios[f"{TODAY} (earlier)"]) == driven(project.scenarios[TODAY])
    assert driven(scenarios.keep(project, TODAY, overwrite=True).scenarios[TODAY]) == driven(
        project.plan
    )


def test_names_and_an_outdated_case_survive_reopening(project, tmp_path):
    current = scenarios.adopt(project, NEW_DAYS)
    for work, outdated in ((current, False), (prpp.mark(current, "s1", frequency=0), True)):
        prpp.save(work, tmp_path / "town.prpp")
        opened = prpp.load(tmp_path / "town.prpp")
        assert (opened.plan.name, scenarios.case_is_out_of_date(opened)) == (NEW_DAYS, outdated)


def lost(project, changes):
    after = edits.with_service(project, project.settings.changed(**changes))
    return " ".join(losses(project, after)), after


def test_a_removal_says_what_goes_with_it(project):
    settings = project.settings
    refuse, paper = settings.streams
    said, _ = lost(project, edits.with_stream(settings, paper, None))
    assert "'paper' is removed, with its own marks on" in said
    assert "1 container" in said
    said, after = lost(project, edits.with_stream(settings, refuse, None))
    assert "'paper' no longer alternates with 'refuse'" in said
    assert after.settings.streams[0].every == refuse.every
    said, _ = lost(project, edits.with_depot(settings, settings.service.depots[0], None))
    assert "'yard' is removed. The truck type 'large' no longer starts from 'yard'" in said


def test_a_common_service_keeps_the_tips_and_says_what_it_replaces(project):
    streams = SERVICES["Refuse and recycling on one day, every week"]
    said, after = lost(project, edits.with_streams(project.settings, streams))
    assert after.settings.streams[0].tips == ("burner",)
    assert "'refuse' loses its rule, every 2 weeks" in said
    assert "'paper' is removed" in said


def test_a_preset_names_only_the_typed_values_that_it_replaces(project):
    sweeper = PRESETS["Street sweeper"]
    project = under(project, collect_kmh=4)
    assert lost(project, sweeper)[0] == ""
    assert "Payload (kg), 9,000." in lost(under(project, payload_kg=9000), sweeper)[0]


def test_a_stream_can_be_added_where_every_type_lists_its_streams(project):
    service = project.settings.service
    kinds = tuple(replace(kind, streams=("refuse", "paper")) for kind in service.truck_types)
    settings = project.settings.changed(service=replace(service, truck_types=kinds))
    settings = settings.changed(**edits.with_stream(settings, None, Stream("glass")))
    assert all("glass" in kind.streams for kind in settings.truck_types)


def test_a_closure_with_dates_outdates_no_plan_and_outlives_adopting(project):
    closed = prpp.mark(scenarios.adopt(project, NEW_DAYS), "s3", closed_on="2027-03-01")
    assert (closed.up_to_date, closed.plan.name) == (True, NEW_DAYS)
    assert scenarios.adopt(closed, TODAY).marks.closures[3] == ((date(2027, 3, 1),) * 2,)


def test_rounds_to_print_again_follow_their_new_names(project):
    route = next(route for route in project.plan.routes if route.truck.name == "Anna")
    plan = project.plan.changed(reprint=(project.plan.round_name(route),))
    after = under(replace(project, plan=plan), truck_names=["Berta"])
    assert after.plan.reprint == (plan.reprint[0].replace("Anna", "Berta"),)
