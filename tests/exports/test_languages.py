import csv
import re
from dataclasses import replace
from datetime import date
from io import StringIO

import pytest
from babel.messages.pofile import read_po

from prpp.exports import render
from prpp.exports.languages import BUILT_IN, language, languages, own_folder, places_in
from prpp.exports.languages.updating import TEMPLATE, sentences
from prpp.exports.residents.days import Days
from prpp.model.errors import InputError
from prpp.model.service.calendar import Calendar
from prpp.model.service.rule_text import parse_rule
from tests.exports.plans import NAMES, service_plan

CODES = ("de", "es", "fr", "it", "pt")


def speaking(code, plan=None):
    plan = plan or service_plan()
    return replace(plan, settings=plan.settings.changed(language=code))


def catalogue(path):
    with path.open("rb") as file:
        return {m.id: m.string for m in read_po(file) if m.id and not m.context}


@pytest.fixture
def own(tmp_path, monkeypatch):
    """Put a catalogue into the town's own folder."""
    monkeypatch.setenv("PRPP_HOME", str(tmp_path))
    own_folder().mkdir()
    return lambda name, text: (own_folder() / name).write_text(text, encoding="utf-8-sig")


def test_every_catalogue_has_every_sentence_with_its_values():
    wanted = sentences().keys()
    assert catalogue(TEMPLATE).keys() == wanted, "Run python -m prpp.exports.languages.updating"
    for code in CODES:
        found = catalogue(BUILT_IN / f"{code}.po")
        assert found.keys() == wanted
        for english, translated in found.items():
            forms = (
                [(english, translated)]
                if isinstance(english, str)
                else zip(english, translated, strict=True)
            )
            assert all(own and places_in(own) == places_in(source) for source, own in forms), (
                english
            )


@pytest.mark.parametrize("kind", ["sheets", "cab", "calendars", "lookup", "ics", "csv", "changes"])
def test_a_file_in_another_language_has_no_english_left(kind):
    options = {"street": "High Street"} if kind == "ics" else {}
    text = render(speaking("de"), kind, **options).decode()
    text = re.sub(r"(?s)<style>.*?</style>|<script>.*?</script>|<[^>]*>|PRODID.*?\n", " ", text)
    assert not re.findall(
        r"\b(?:Monday|Tuesday|Mon|January|week|side|Collect\w* [a-z]+|from)\b", text
    )
    assert re.search(r"Montag|\bMo\b", text)


def test_dates_and_numbers_are_local():
    told = [
        (say.long_date(date(2027, 1, 4)), say.distance(12345))
        for say in map(language, ("en", "de", "fr", "en-US"))
    ]
    assert told == [
        ("Monday 4 January 2027", "12.3 km"),
        ("Montag, 4. Januar 2027", "12,3 km"),
        ("lundi 4 janvier 2027", "12,3 km"),
        ("Monday, January 4, 2027", "12.3 km"),
    ]
    header, *rows = csv.reader(StringIO(render(speaking("es"), "csv").decode("utf-8-sig")))
    assert header[:4] == ["Calle", "Desde", "Hasta", "Días"]
    assert "primer y tercer martes del mes" in [row[3] for row in rows]


def test_an_ordinal_agrees_with_its_weekday():
    month = Calendar(28, weekdays=tuple(range(7)))
    told = [
        Days.of(1 << day, parse_rule(rule)).for_residents(month, language("pt"))
        for day, rule in ((0, "1st Monday"), (5, "1st Saturday"))
    ]
    assert told == ["1.ª segunda-feira do mês", "1.º sábado do mês"]


def test_a_town_corrects_one_sentence_and_adds_a_language(own):
    own("de.po", 'msgid "Tip"\nmsgstr "Wertstoffhöfli"\n\nmsgid "Wait"\nmsgstr ""')
    own(
        "nl.po",
        TEMPLATE.read_text(encoding="utf-8").replace(
            '"Turn right:"\nmsgstr ""', '"Turn right:"\nmsgstr "Rechtsaf:"'
        ),
    )
    german = language("de-CH")
    assert (german("Tip"), german("Wait")) == ("Wertstoffhöfli", "Warten")
    assert german.counted("{n} street", "{n} streets", 2) == "2 Straßen"
    assert languages()["nl"] == "Nederlands"
    sheets = render(speaking("nl"), "sheets").decode()
    assert all(words in sheets for words in ("Rechtsaf:", "Turn left:", "Bertha, ma 1"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('msgid "Tip: {tip}"\nmsgstr "{Ort}"', r"de\.po.*\{tip\}"),
        ('msgid "Tip: {tip}"\nmsgstr "{tip.__class__}"', "braces"),
        ('msgid "Tip: {tip}"\nmsgstr "{tip"', "braces"),
        ("Tip = Deponie", "cannot be read"),
    ],
)
def test_a_damaged_catalogue_is_named(own, text, message):
    own("de.po", text)
    with pytest.raises(InputError, match=message):
        language("de")


@pytest.mark.parametrize("code", ["xx", "nl", "../de", ""])
def test_an_unknown_language_lists_the_known_ones(code):
    with pytest.raises(InputError, match="en, de, es, fr, it, pt"):
        language(code)


def test_a_right_to_left_name_leaves_the_words_around_it_in_order(show):
    names = ("شارع النصر",) * 2 + ("中央通り",) * 2 + NAMES[4:]
    page = show(service_plan(names), "sheets", day=1)
    assert {names[0], names[2]} < set(page.locator(".cues b").all_text_contents())
    line = page.locator(".cues small", has_text=f"\u2068{names[0]}\u2069")
    assert line.first.text_content().startswith("Drive to")
