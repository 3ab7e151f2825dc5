"""What single cells say, and what their column makes of them."""

from contextlib import suppress
from datetime import date

import pytest
from babel import Locale
from hypothesis import given
from hypothesis import strategies as st

from prpp.model.service.calendar import Calendar, mask_of
from prpp.model.service.rule import Rule
from prpp.sources.schedules.cells.languages import languages
from prpp.sources.schedules.cells.reader import CellReader
from prpp.sources.schedules.visits import visits_of

MONTH = Calendar(20, weekdays=(0, 1, 2, 3, 4))


def visits(text, calendar=None, column=(), heading=""):
    calendar = calendar or Calendar()
    (timing,) = CellReader([text, *column], heading, calendar.weeks).read(text).timings
    return visits_of(timing, calendar)


def days(text, column=(), heading=""):
    return Calendar(7).label(visits(text, Calendar(7), column, heading).pinned)


@pytest.mark.parametrize(
    ("frequency", "texts"),
    [
        (0, "0|none|-|No collection|keine Abfuhr"),
        (1, "weekly|once a week|1x|wöchentlich|every week|每周一次|1 week"),
        (2, "2|2.0|2,0|2x|2 X|2×|x2|Twice a week|twice weekly|2/week|2 times per week|週2回"),
        (2, "2x/Woche|zweimal wöchentlich|deux fois par semaine|2 veces por semana|2x weekly"),
        (2, "2 раза в неделю|2 a week|2 razy w tygodniu|due volte alla settimana|bisettimanale"),
        (3, "three times a week|3 days a week|every other day|3-mal"),
        (6, "daily|DAILY|täglich|every day|diario|毎日|7 days a week"),
    ],
)
def test_frequencies(frequency, texts):
    assert {t: visits(t)[:2] for t in texts.split("|")} == dict.fromkeys(
        texts.split("|"), (frequency, 0)
    )


@pytest.mark.parametrize(
    ("rule", "texts"),
    [
        ("every 2 weeks", "every 2 weeks|2 weeks|2-weekly|fortnightly|every other week|2 wks"),
        ("every 2 weeks", "alle 2 Wochen|14-täglich|2-wöchentlich|zweiwöchentlich|jede 2. Woche"),
        ("every 2 weeks", "tous les 15 jours|cada 2 semanas|1x per 2 weken|raz na 2 tygodnie|隔週"),
        (
            "every 2 weeks",
            "14 days|раз в две недели|varannan vecka|2週間に1回|once every two weeks",
        ),
        ("every 4 weeks", "4-weekly|alle vier Wochen|every 28 days"),
        ("once a month", "monthly|once a month|1x im Monat|une fois par mois|月1回"),
        ("twice a month", "2x per month|月2回|bimensuel"),
        ("1st and 3rd Tuesday", "1st and 3rd Tuesday|1st & 3rd Tue|first and third Tuesdays"),
        (
            "1st and 3rd Tuesday",
            "1. und 3. Dienstag im Monat|1er et 3e mardi du mois|Tue (1st, 3rd)",
        ),
        (
            "1st and 3rd Tuesday",
            "第1・3火曜日|1・3回目の火曜日|1°-3° martedì|"
            "火1 火3|1º y 3º martes de cada mes|1,3 Tue",
        ),
        ("1st and 3rd and 5th Tuesday", "火1 火3 火5|1st, 3rd, 5th Tue"),
        ("4th Tuesday", "четвёртый вторник месяца|vierde dinsdag van de maand"),
        ("3rd Monday", "terceira segunda-feira do mês"),
        (
            "Tue in Jan, Nov, Dec",
            "Tue Nov-Jan|Tuesday (November to January)|Tue in Nov, Dec and Jan",
        ),
        ("last Friday", "last Friday of the month|letzter Freitag"),
        ("4th Wednesday in odd months", "Odd Month 4th Wed|4th Wednesday of odd months"),
        (
            "every 2 weeks on Mon of week 2",
            "Mon B|Week B Monday|Monday (week 2)|Montag gerade Wochen",
        ),
        (
            "every 2 weeks on Mon of week 1",
            "Monday A North|Mon Wk1 R3|MondayA|Mon W1|Monday week one|"
            "lundi semaine impaire|Mon wk1",
        ),
        ("every 2 weeks on Mon of week 2+Thu of week 2", "Mon/Thu week B|Week 2: Mon, Thu"),
        (
            "every 2 weeks on Mon of week 1 or Mon of week 2",
            "every other Monday|Monday, fortnightly|14-täglich Montag|varannan måndag|隔週月曜日",
        ),
        (
            "Mon+Thu or Tue+Fri",
            "Mon+Thu or Tue+Fri|Mo/Do oder Di/Fr|lunes y jueves o martes y viernes",
        ),
        ("Mon", "Mon 1, Mon 2|fiecare luni|every Monday|Monday weekly"),
    ],
)
def test_rules(rule, texts):
    read = {text: str(visits(text, MONTH).rule) for text in texts.split("|")}
    assert read == dict.fromkeys(read, rule)


@pytest.mark.parametrize(
    ("expected", "texts"),
    [
        ("Mon, Thu", "Mon/Thu|MONDAY & THURSDAY|Mondays and Thursdays|Thurs., Mon.|M/Th|MTh"),
        ("Mon, Thu", "Mo, Do|montags und donnerstags|lundi et jeudi|lunes y jueves|M and Th"),
        ("Mon, Thu", "月 木|月・木|月曜日、木曜日|月木|周一、周四|월, 목|пн, чт|pon., czw."),
        (
            "Mon, Thu",
            "segunda-feira e quinta-feira|2ª e 5ª|maandag en donderdag|måndag och torsdag",
        ),
        ("Mon, Thu", "Pzt ve Per|pondělí a čtvrtek|по понедельникам и четвергам|ma ja to"),
        ("Tue, Fri", 'Di + Fr|Tues;Fri|火 金|martedì e venerdì|MA/VE|["tu", "fr"]'),
        ("Mon, Wed, Fri", "MWF|Mon-Wed-Fri|LU, ME, VE|L X V"),
        ("Fri", "VE|Ve."),
        (
            "Mon, Tue, Wed, Thu, Fri",
            "Mon-Fri|Mo – Fr|Monday to Friday|lunes a viernes|weekdays|月~金",
        ),
        ("Mon, Tue, Wed, Thu, Fri", "maandag t/m vrijdag|dal lunedì al venerdì|daily, Mon-Fri"),
        ("Mon, Tue, Thu, Fri", "Mon-Fri except Wed"),
        ("Mon, Tue, Wed, Thu, Fri, Sat", "daily except Sunday|täglich außer Sonntag"),
    ],
)
def test_days(expected, texts):
    read = {text: days(text) for text in texts.split("|")}
    assert read == dict.fromkeys(read, expected)


@pytest.mark.parametrize("code", [language.code for language in languages()])
def test_every_weekday_of_every_language_is_read(code):
    for width in ("wide", "abbreviated"):
        names = Locale.parse(code).days["format"][width]
        if any(letter.isdigit() for letter in names[0]):
            continue  # "Th 2" cannot be told from the Thursday of week 2.
        reader = CellReader(names.values())
        read = [visits_of(reader.read(names[day]).timings[0], Calendar(7)) for day in range(7)]
        assert [own.pinned for own in read] == [1 << day for day in range(7)]


@given(st.sampled_from(languages()), st.sets(st.integers(0, 6), min_size=1), st.data())
def test_a_list_of_days_is_read_whole_or_refused(language, weekdays, data):
    names = Locale.parse(language.code).days["format"]["wide"]
    between = data.draw(st.sampled_from([", ", "/", " ", f" {language.conjunction} "]))
    cell = between.join(names[day] for day in sorted(weekdays))
    with suppress(ValueError):
        assert visits(cell, Calendar(7)).pinned == mask_of(weekdays)


def test_the_column_and_its_heading_settle_the_language():
    assert days("Di", ["Mo, Do"]) == "Tue"
    assert days("Di", ["Lu, Je"]) == "Sun"
    assert days("Di", heading="Abfuhrtag") == "Tue"
    assert days("Sa", ["Pzt ve Per"]) == "Tue"
    assert days("M", ["L", "X", "J"]) == "Tue"
    assert days("Dienstag", ["Monday", "Thursday", "Friday"]) == "Tue"
    with pytest.raises(ValueError, match="different languages"):
        days("Di")
    with pytest.raises(ValueError, match="neither"):
        days("St", ["Monday", "Friday"])


def test_the_column_tells_weeks_from_rounds_and_ranges_from_lists():
    assert days("Monday 2", ["Monday 11"]) == "Mon"
    assert days("2 - Tuesday", ["1 - Monday"]) == "Tue"
    assert days("Mon-Thu") == "Mon, Tue, Wed, Thu"
    with pytest.raises(ValueError, match="range or only two days"):
        days("Mon-Thu", ["Mon-Wed-Fri"])
    with pytest.raises(ValueError, match="range or only two days"):
        days("LUN-GIO", ["MAR-VEN"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Tuesday Route 12", "route 12"),
        ("Tuesday 2nd shift", "2nd shift"),
        ("Tue except holidays", "except holidays"),
        ("Tue morning", "morning"),
    ],
)
def test_words_that_are_not_read_are_named(text, words):
    assert days(text) == "Tue"
    assert words in CellReader([text]).read(text).caveats[0]


@pytest.mark.parametrize(
    "text", ["Posted (7am - 10am), NS Mon, SS Tue & Fri", "Mon (north side), Tue/Fri (south side)"]
)
def test_a_cell_may_give_each_side_its_days(text):
    timings = CellReader([text]).read(text).timings
    read = [(t.side, Calendar().label(visits_of(t, Calendar()).pinned)) for t in timings]
    assert read == [("north", "Mon"), ("south", "Tue, Fri")]


@pytest.mark.parametrize(
    "calendar", [Calendar(5, 6), Calendar(7), Calendar(10), Calendar(14, 2), MONTH, Calendar(40)]
)
@pytest.mark.parametrize("short", [True, False])
def test_our_own_labels_are_read_back(calendar, short):
    for mask in range(1, 1 << calendar.days, 1 + (1 << calendar.days) // 61):
        text = calendar.label(mask, short=short)
        (timing,) = CellReader([text], weeks=calendar.weeks).read(text).timings
        assert visits_of(timing, calendar, calendar.weeks).pinned == mask, text


@pytest.mark.parametrize(
    "rule",
    [
        Rule(3, 2),
        Rule(2, 4, monthly=True),
        Rule(2, 2, ((0, 10), (1, 11))),
        Rule(1, 4, ((16,),), months=(3,)),
        Rule(1, 1, ((0,),), months=(1, 3, 5, 7, 9, 11)),
        Rule(3, 4, ((1, 11, 32),), monthly=True, months=(3, 9)),
    ],
)
def test_our_own_words_for_a_rule_are_read_back(rule):
    assert visits(str(rule), MONTH).rule == rule


def test_weeks_are_counted_in_a_longer_period():
    fortnight = Calendar(10)
    assert fortnight.label(visits("Mon", fortnight).pinned) == "Mon 1, Mon 2"
    texts = ("twice a week", "fortnightly", "2")
    assert [visits(text, fortnight).frequency for text in texts] == [4, 1, 2]


def test_odd_weeks_follow_the_start_date():
    in_even_week = Calendar(10, start=date(2027, 1, 11))
    assert in_even_week.label(visits("Mon odd weeks", in_even_week).pinned) == "Mon 2"


def test_a_day_outside_the_period_keeps_its_visit():
    wednesday_and_sunday, whole_week = visits("Wed, Sun"), visits("Mon-Sun")
    assert (*wednesday_and_sunday[:2], wednesday_and_sunday.outside) == (2, 0b100, {6})
    assert (*whole_week[:2], whole_week.outside) == (6, 0b111111, {6})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("7", "from 0 to 6"),
        ("-1", "from 0 to 6"),
        ("1.5", "whole number"),
        ("fortnightly", "needs a period of 2 weeks"),
        ("水4", "needs a period of 4 weeks"),
        ("1st Monday", "needs a period of 4 weeks"),
        ("every 6 weeks", "cannot be planned"),
        ("biweekly", "two meanings"),
        ("2 weekly", "two meanings"),
        ("every 2nd Tuesday", "may count weeks or follow the month"),
        ("Mon, Thursty", "'thursty', which is no weekday"),
        ("Mon, VE", "'ve', which is no weekday"),
        ("Mon Do Fri", "'do', which is no weekday"),
        ("Mon; Thu fortnightly", "which days its frequency is for"),
        ("Monday F", "may be a weekday or a code"),
        ("Pazar hariç her gün", "name the days that are served"),
        ("יום שני וחמישי", "which is no weekday"),
        ("Mon and Xyzzy", "'xyzzy', which is no weekday"),
        ("M-T-W-T-F", "one letter for two weekdays"),
        ("not Monday", "name the days that are served"),
        ("Monday school weeks", "may limit it to some weeks"),
        ("Mon or Tue+Fri", "choices differ"),
        ("twice a week: Mon, Wed, Fri", "its days make 3 visits"),
        ("weekly in summer", "not understood"),
    ],
)
def test_what_cannot_be_kept_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        visits(text)
