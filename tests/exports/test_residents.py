import re
from dataclasses import replace
from datetime import date, datetime, timedelta

import icalendar
import numpy as np
import pytest

from prpp.exports import render, street_names
from prpp.exports.languages import language
from prpp.exports.residents.days import Days, weeks_caveat
from prpp.model.errors import InputError
from prpp.model.service.calendar import Calendar, mask_of
from prpp.model.service.dates import Year
from prpp.model.service.holidays import parse_holiday
from prpp.model.service.hours import parse_hours
from prpp.model.service.rule_text import parse_rule
from prpp.model.town.addresses import LEFT, RIGHT, Addresses
from tests.exports.plans import AWKWARD, REASON, service_plan, small_plan


def events(plan, street, **options):
    content = render(plan, "ics", street=street, **options)
    return icalendar.Calendar.from_ical(content).walk("VEVENT")


@pytest.mark.parametrize(
    ("period", "days", "rule", "words"),
    [
        (6, [0, 3], None, "Monday and Thursday"),
        (6, range(6), None, "Monday to Saturday"),
        (10, [1, 6], None, "Tuesday"),
        (10, [0, 5, 9], None, "Monday; Friday every 2 weeks (week 2)"),
        (28, [0, 7], None, "Monday in weeks 1 and 2 of every 4"),
        (20, [1, 11], "twice a month", "1st and 3rd Tuesday of the month"),
        (20, [17], "last Wednesday in odd months", "last Wednesday of the month in odd months"),
        (6, [2], "week in Jun, Jul", "Wednesday in Jun, Jul"),
        (6, [2], "week from Apr 15 to Nov 15", "Wednesday from 15 April to 15 November"),
    ],
)
def test_days_in_a_resident_s_words(period, days, rule, words):
    calendar = Calendar(period, weekdays=(0, 1, 2, 3, 4) if period == 20 else ())
    assert (
        Days.of(mask_of(days), rule and parse_rule(rule)).for_residents(calendar, language())
        == words
    )


@pytest.mark.parametrize("start", [None, date(2001, 1, 1)])
def test_without_a_start_to_come_the_year_begins_today(start):
    year = Year.of(Calendar(10, start=start))
    assert (year.first, year.last) == (date.today(), date.today() + timedelta(days=364))
    assert ("no start date" in weeks_caveat(year, language())) == (start is None)


def test_a_street_served_alike_has_a_year_of_plain_all_day_events():
    found = events(small_plan(), "high st")
    assert len(found) in (104, 105)
    assert {str(event["summary"]) for event in found} == {"Collection: High Street"}
    assert {(type(event.start), event.start.weekday()) for event in found} == {(date, 0), (date, 3)}
    assert {event.end - event.start for event in found} == {timedelta(days=1)}


def test_monthly_dates_follow_the_month():
    dates = [event.start for event in events(service_plan(), "North Road", stream="refuse")]
    assert len(dates) == 24
    assert dates[4:8] == [date(2100, 3, 2), date(2100, 3, 16), date(2100, 4, 6), date(2100, 4, 20)]


def test_blocks_and_kerbs_that_differ_are_told_apart():
    plan = service_plan()
    addresses = Addresses(
        number=np.array([11, 12, 18, 19]),
        street=np.ones(4, np.int64),
        side=np.array([LEFT, RIGHT, RIGHT, LEFT]),
        along_m=np.zeros(4),
    )
    plan = replace(plan, network=replace(plan.network, addresses=addresses))
    told = [
        (e.start.day, e["summary"].replace(" High Street,", ""))
        for e in events(plan, "High Street")
    ]
    assert told[:4] == [
        (4, "Paper: from West Lane to Mill Lane"),
        (
            4,
            "Refuse: from West Lane to Mill Lane; "
            "north side, from Mill Lane to East Lane (about nos. 11–19)",
        ),
        (5, "Refuse: south side, from Mill Lane to East Lane (about nos. 12–18)"),
        (11, "Refuse: from West Lane to Mill Lane"),
    ]


def test_ids_survive_a_new_export_and_a_new_holiday_moves_its_event():
    plan = service_plan()
    before = replace(plan, settings=plan.settings.changed(holidays=()))
    old, new = ({e["uid"]: e for e in events(own, "High Street")} for own in (before, plan))
    assert old.keys() == new.keys()
    assert len(new) == len(events(plan, "High Street"))
    assert {e["uid"] for e in events(plan, "High Street", stream="paper")} < new.keys()
    moved = [new[uid] for uid in old if new[uid].start != old[uid].start]
    assert [event.start.day for event in moved] == [30, 30, 31]
    assert "Moved from Monday 29 March 2100" in moved[0]["description"]


def test_an_event_s_sequence_rises_when_its_date_changes_and_when_it_changes_back():
    plan = service_plan()
    without = replace(plan, settings=plan.settings.changed(holidays=()))
    versions = [
        next(e for e in events(own, "High Street") if e.start >= date(2100, 3, 29))
        for own in (without, plan, without)
    ]
    assert [event.start.day for event in versions] == [29, 30, 29]
    assert versions[0]["sequence"] < versions[1]["sequence"] < versions[2]["sequence"] < 2**31


def posted_plan():
    """High Street is swept by night, and the holiday's work is cancelled."""
    plan = service_plan()
    settings = plan.settings.changed(holidays=(parse_holiday("2100-03-29=cancel"),))
    marks = plan.marks.edit([0], hours=parse_hours("Mon 22:00-02:00"))
    return replace(plan, marks=marks, settings=settings)


def test_events_have_the_posted_hours_and_tell_of_a_cancelled_visit():
    found = [
        e
        for e in events(posted_plan(), "High Street", stream="refuse")
        if type(e.start) is datetime
    ]
    assert (found[0].start, found[0].end) == (datetime(2100, 1, 4, 22), datetime(2100, 1, 5, 2))
    assert [event.start.day for event in found[11:13]] == [22, 5]
    assert "No collection on Monday 29 March 2100" in found[11]["description"]
    uids = [event["uid"] for event in events(posted_plan(), "High Street")]
    assert len(set(uids)) == len(uids)


def test_all_residents_files_have_the_same_dates_and_hours(show, page):
    plan = posted_plan()
    plan = replace(plan, settings=plan.settings.changed(start_date=date(2100, 1, 25)))
    timed = [e for e in events(plan, "High Street", stream="refuse") if type(e.start) is datetime]
    area = show(plan, "calendars", stream="refuse").locator(".sheet", has_text="22:00–02:00")
    assert area.locator("td.due").count() == len(timed) == 52
    assert area.locator("td.cancelled").all_text_contents() == ["29"]
    page.clock.set_fixed_time("2100-01-01T12:00:00")
    show(plan, "lookup", stream="refuse").get_by_label("Your street").fill("high")
    part = page.locator("section", has_text="Monday, 22:00–02:00")
    later = part.locator(".dates li")
    later.first.wait_for(state="attached")
    assert later.count() == len(timed)  # less the next one, and with the cancelled one
    assert "No collection on Monday 29 March, a holiday." in later.all_text_contents()


def test_odd_weeks_are_called_so():
    calendar = Calendar(10, start=date(2027, 1, 11), week_numbers=True)
    assert Days.of(1 << 5, None).for_residents(calendar, language()) == "Monday in odd weeks"


@pytest.mark.parametrize(
    ("street", "message"),
    [
        ("Hihg Street", "Did you mean 'High Street'"),
        ("north", "Did you mean 'North Road'"),
        ("Zzz", "It has 'High Street'"),
        ("Mill Lane", REASON),
        ("East Lane", "not marked"),
    ],
)
def test_a_street_without_dates_gets_its_reason_or_close_names(street, message):
    with pytest.raises(InputError, match=message):
        events(small_plan(), street)


def test_any_name_survives_in_a_calendar_file():
    plan = small_plan(("A; B, C\nEND:VEVENT", *AWKWARD[1:]))
    for name in street_names(plan):
        assert events(plan, name)[0]["summary"] == f"Collection: {name}".replace("\n", "␊")


def test_each_area_has_a_page_with_its_dates_and_streets(show):
    page = show(service_plan(), "calendars")
    area = page.locator(".sheet", has_text="High Street from West Lane to Mill Lane")
    assert area.locator(".legend span").all_text_contents()[:2] == [
        "R Refuse: Monday",
        "P Paper: Monday every 2 weeks (week 1)",
    ]
    march = area.locator("table", has_text="March 2100").locator(".due")
    assert [text.strip() for text in march.all_text_contents()] == [
        "1RP",
        "8R",
        "15RP",
        "22R",
        "30RP",
    ]
    assert page.locator("#index li").all_text_contents() == [
        "High Street 1, 3, 4",
        "North Road 2, 5",
    ]
    assert area.locator("td.moved").count() == 1
    for paper in ("A4", "Letter"):
        assert (
            len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 5 + 1
        )  # and the index


def test_a_resident_finds_the_next_date_on_a_phone(show, page):
    page.set_viewport_size({"width": 360, "height": 640})
    page.clock.set_fixed_time("2100-03-24T12:00:00")
    show(service_plan(), "lookup")
    assert page.locator("#streets summary").count() == 0
    page.get_by_label("Your street").fill("12 HIGH st.")
    part = page.locator("section", has_text="from West Lane to Mill Lane")
    assert part.locator(".next").first.text_content() == (
        "Next: Tuesday 30 March (moved by a holiday)"
    )
    assert page.locator("section").count() == 3
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.get_by_label("Your street").fill("nroth road")
    assert "Did you mean" in page.get_by_role("status").text_content()
    assert page.locator("#streets > details > summary").all_text_contents() == ["North Road"]


def test_names_stay_text_for_residents(show):
    plan = small_plan(AWKWARD, title=AWKWARD[1])
    page = show(plan, "lookup")
    for name in AWKWARD[:6]:
        page.get_by_label("Your street").fill(name)
        assert name in page.locator("#streets > details > summary").all_text_contents()
    assert page.evaluate("window.ran") is None
    page = show(plan, "calendars")
    assert set(page.locator(".streets b").all_text_contents()) == set(AWKWARD[:5])
    assert page.evaluate("window.ran") is None
