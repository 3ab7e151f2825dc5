import pytest

from prpp.model.calendar import Calendar
from prpp.sources.schedules.rows import parse_service
from prpp.sources.schedules.weekdays import DayReader


def service(text, week=None, column=()):
    return parse_service(text, week or Calendar(), DayReader(column))


@pytest.mark.parametrize(
    ("frequency", "texts"),
    [
        (0, "0|none|-"),
        (1, "weekly|once a week|1x|wöchentlich|every week"),
        (2, "2|2.0|2,0|2x|2 X|2×|x2|Twice a week|twice weekly|2/week|2 times per week|週2回"),
        (
            2,
            "2x/Woche|zweimal wöchentlich|deux fois par semaine|2 veces por semana|2 раза в неделю",
        ),
        (3, "three times a week|3 days a week|every other day|3-mal"),
        (6, "daily|DAILY|täglich|every day|diario|毎日"),
    ],
)
def test_frequencies(frequency, texts):
    assert {service(text)[:2] for text in texts.split("|")} == {(frequency, 0)}


@pytest.mark.parametrize(
    ("days", "texts"),
    [
        ("Mon, Thu", "Mon/Thu|MONDAY & THURSDAY|Mondays and Thursdays|Thurs., Mon.|M/Th|MTh"),
        ("Mon, Thu", "Mo, Do|montags und donnerstags|lundi et jeudi|lunes y jueves"),
        ("Mon, Thu", "月 木|月・木|月曜日、木曜日|月木|周一、周四|월, 목|пн, чт|pon., czw."),
        ("Mon, Thu", "segunda-feira e quinta-feira|maandag en donderdag|måndag och torsdag"),
        ("Tue, Fri", "Di + Fr|Tues;Fri|火 金|martedì e venerdì"),
        ("Mon, Wed, Fri", "MWF|Mon-Wed-Fri"),
        (
            "Mon, Tue, Wed, Thu, Fri",
            "Mon-Fri|Mo – Fr|Monday to Friday|lunes a viernes|weekdays|月~金",
        ),
    ],
)
def test_days(days, texts):
    assert {Calendar().label(service(text).days) for text in texts.split("|")} == {days}


def test_the_column_settles_the_language():
    week = Calendar(7)
    assert week.label(service("Di", week, ["Di", "Mo, Do"]).days) == "Tue"
    assert week.label(service("Di", week, ["Di", "Lu, Je"]).days) == "Sun"
    with pytest.raises(ValueError, match="different languages"):
        service("Di", week)


@pytest.mark.parametrize("week", [Calendar(5, 6), Calendar(7), Calendar(10), Calendar(14, 2)])
@pytest.mark.parametrize("short", [True, False])
def test_our_own_labels_are_read_back(week, short):
    for mask in range(1, 1 << week.days, 1 + week.days**2 // 2):
        assert service(week.label(mask, short=short), week).days == mask


def test_weeks_are_counted_in_a_longer_period():
    fortnight = Calendar(10)
    assert fortnight.label(service("Mon", fortnight).days) == "Mon 1, Mon 2"
    texts = ("twice a week", "fortnightly", "2")
    assert [service(text, fortnight).frequency for text in texts] == [4, 1, 2]


def test_a_day_outside_the_period_keeps_its_visit():
    assert service("Wed, Sun") == (2, 0b100, {6})
    assert service("Mon-Sun") == (6, 0b111111, {6})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("7", "from 0 to 6"),
        ("-1", "from 0 to 6"),
        ("1.5", "whole number"),
        ("fortnightly", "0.5 visits"),
        ("biweekly", "two meanings"),
        ("水4", "week 4 only"),
        ("Mon, Thursty", "neither"),
        ("1st Monday", "neither"),
    ],
)
def test_what_cannot_be_kept_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        service(text)
