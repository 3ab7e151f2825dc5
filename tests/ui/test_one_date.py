from dataclasses import replace
from datetime import date

from prpp.api.planning import plan_week

MONDAY = date(2027, 3, 1)


def opened(open_page, village):
    project = village.with_settings(village.settings.changed(days=2, shift_hours=0.75))
    plan = plan_week(project, iterations=200, workers=1)
    page = open_page(replace(project, plan=plan), step="Plan", tab="Date")
    page.change("Date", MONDAY)
    return page, page.work.project.plan


def test_a_date_without_a_truck_lists_what_is_left_and_adds_it_to_the_next(open_page, village):
    page, plan = opened(open_page, village)
    page.change("Trucks out of use", ["Truck 1"])
    page.press("Plan this date")
    page.finish()
    assert "Running the day costs" in page.text and "Left over:" in page.text
    page.press("Add it to Tuesday 2027-03-02")
    page.finish()
    assert "2027-03-02 only" in page.text
    assert page.work.project.plan is plan


def test_a_closure_lists_its_rounds_and_leaves_the_plan_current(open_page, village):
    page, _ = opened(open_page, village)
    page.change("Closed streets", ["Birch Road"])
    page.change("Last day", date(2027, 3, 14))
    page.press("Keep this closure")
    assert "Birch Road: closed from 2027-03-01 to 2027-03-14" in page.text
    assert "Truck" in page.text.partition("Rounds")[2] and page.work.project.up_to_date
    page.press("Lift it")
    assert "Birch Road: closed" not in page.text
