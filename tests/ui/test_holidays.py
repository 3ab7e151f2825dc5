from datetime import date

from prpp.model.service.holidays import CANCEL, MOVE, Holiday

FRIDAY, SATURDAY = date(2099, 12, 25), date(2099, 12, 26)


def test_each_holiday_has_its_way_and_a_doubled_day_is_a_warning(open_page, village):
    page = open_page(village)
    page.change("First working day", date(2099, 11, 30))
    page.change("Add a holiday", FRIDAY)
    page.change("Add a holiday", SATURDAY)
    assert "Monday 28 December 2099 gets the work of 2 days" in page.text
    assert "slip to Sunday" in page.text

    page.change("Sat 26 Dec 2099", CANCEL)
    page.change("Fri 25 Dec 2099", MOVE)
    page.change("Fri 25 Dec 2099 moves to", date(2099, 12, 20))
    assert page.settings.holidays == (
        Holiday(FRIDAY, MOVE, date(2099, 12, 20)),
        Holiday(SATURDAY, CANCEL),
    )
    assert "gets the work" not in page.text
    page.test.button(key=f"remove-holiday-{FRIDAY}").click().run()
    assert page.settings.holidays == (Holiday(SATURDAY, CANCEL),)


def test_a_country_s_holidays_leave_the_planner_s_own_as_they_are(open_page, village):
    page = open_page(village)
    page.change("First working day", date(2099, 11, 30))
    page.change("Add a holiday", FRIDAY)
    page.change("Add a country's public holidays", True)
    page.change("Country", "DE")
    page.change("On each of them", CANCEL)
    page.press("Add 9 holidays")
    ways = page.settings.calendar.holiday_on
    assert (len(ways), ways[FRIDAY].way, ways[SATURDAY].way) == (9, "slip", CANCEL)
