from datetime import date

import pytest
from hypothesis import given, settings

from prpp.api.service import changed, read_service, service_toml
from prpp.model.errors import InputError
from prpp.model.service.rule import Rule
from prpp.model.service.settings import Settings
from tests.mutations import mutated

SERVICE = """\
weekdays = ["Mon", "Tue", "Wed", "Thu", "Fri"]
weeks = 2
start = 2027-01-04
holidays = [2027-03-26]
shift_hours = 7.5

[depot.yard]
at = [0.0, 10.0]

[tip.burner]
at = [0.0018, 10.0018]

[tip."Mühle Süd"]
at = [0.0, 10.0018]

[truck.large]
depot = "yard"
start = 06:30:00
streams = ["refuse", "paper"]

[truck.small]
count = 2
payload_kg = 2500

[stream.refuse]
every = "2 weeks"
tips = ["burner"]
kg_per_household = 7

[stream.paper]
alternates_with = "refuse"
tips = ["Mühle Süd"]
fair_minutes = "off"

[stream.food]
every = "week"
same_day_as = "refuse"
"""


def read(text, encoding="utf-8"):
    return read_service(text.encode(encoding), Settings(drive_kmh=20))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_service_is_read_over_the_settings(encoding):
    found = read(SERVICE, encoding)
    assert (found.days, found.start_date, found.drive_kmh) == (10, date(2027, 1, 4), 20)
    (refuse, paper, _), (large, small) = found.streams, found.truck_types
    assert (refuse.every, paper.alternates_with) == (Rule(1, 2), "refuse")
    own = found.applied(paper, small)
    assert (own.payload_kg, own.trucks, own.shift_hours, own.fair_minutes) == (2500, 2, 7.5, None)
    assert own.tips == ((0.0, 10.0018),)
    assert found.applied(refuse, large).start_time == "06:30"


@pytest.mark.parametrize(
    "original",
    [
        read(SERVICE).changed(depot=(1, 2), tips=[(3, 4)], start_time="7:00", currency="€"),
        Settings(days=10, first_weekday=6, fair_minutes=None, truck_names=("", "Elm")),
        Settings(),
    ],
)
def test_a_saved_service_is_read_back_the_same(original):
    assert read_service(service_toml(original).encode(), Settings()) == original


FAULTS = {
    "Line 23, truck.small.paylod_kg: This key is not known. Did you mean 'payload_kg'?": (
        "payload_kg",
        "paylod_kg",
    ),
    "Line 1, weekdays: 'Fry' is not a weekday": ('"Fri"', '"Fry"'),
    "Line 5, shift_hours: It is 75": ("7.5", "75"),
    "Line 22, truck.small.count: It is 'two'": ("count = 2", 'count = "two"'),
    "Line 36, stream.food.every: The rule 'often'": ('"week"', '"often"'),
    "Line 8, depot.yard.at: It is [0.0]": ("[0.0, 10.0]", "[0.0]"),
    "Line 27, stream.refuse.tips: The list is empty": ('["burner"]', "[]"),
    "names the depot 'yrad'": ('depot = "yard"', 'depot = "yrad"'),
    "form a circle (paper → refuse → paper)": ("kg_per_household = 7", 'same_day_as = "paper"'),
    "stream.paper.weeks: This setting cannot stand here": ('fair_minutes = "off"', "weeks = 2"),
}


def test_all_faults_are_reported_at_once_with_their_places():
    text = SERVICE
    for good, bad in FAULTS.values():
        text = text.replace(good, bad)
    with pytest.raises(InputError, match=f"has {len(FAULTS)} faults") as error:
        read(text)
    assert [fault for fault in FAULTS if fault not in str(error.value)] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[streams.paper]", "Did you mean 'stream'"),
        ("[trucks.small]", "Did you mean 'truck'"),
        ("[[stream]]\nname = 'paper'", r"such as \[stream.north\]"),
        ("[tip.mill]", "Its place is missing"),
        ("[tip.mill]\nat = [120, 40]", "look swapped"),
        ("[stream.a]\n[stream.b]\n[truck.x]\nstreams = ['a']", "'b' has no truck"),
        ("weeks = 1\n[stream.a]\nevery = '2 weeks'", "Plan 2 weeks"),
        ("weeks = two", "not valid TOML.*line 1"),
    ],
)
def test_a_fault_names_its_remedy(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_an_option_wins_over_the_file_unless_the_calendar_rules_it_out(tmp_path):
    (path := tmp_path / "town.toml").write_text(SERVICE, encoding="utf-8")
    assert changed(Settings(), {"service": path, "shift_hours": 6}).shift_hours == 6
    with pytest.raises(InputError, match="days cannot be 6"):
        changed(Settings(), {"service": path, "days": 6})


@settings(max_examples=200)
@given(mutated(SERVICE.encode()))
def test_a_mutated_service_is_refused_or_can_be_saved_again(content):
    try:
        found = read_service(content, Settings())
    except InputError:
        return
    assert read_service(service_toml(found).encode(), Settings()) == found


def test_a_saved_file_gives_its_service_whatever_was_held_before():
    text = b"""
        start = "22:00-01:00"
        holidays = [2027-03-26, "2027-12-25=cancel", "2027-12-27=2027-12-29"]
        break_at = [0.5, 10.5]
        [tip.far]
        at = [0.1, 10.1]
        open = "07:00-15:00"
        away_minutes = 12
        away_km = 7
        [truck.electric]
        range_km = 120
        paid_hours = 7.5
        start = "06:00-08:00"
        [stream.refuse]
        every = "week from Apr 15 to Nov 15"
        [stream.glass]
        containers_only = true
    """
    saved = read_service(text, Settings())
    tip, electric = saved.service.tips[0], saved.applied(None, saved.truck_types[0])
    assert (tip.open, tip.away_minutes, tip.away_km) == ((420, 900), 12, 7)
    assert (saved.start_span, electric.start_span) == ((1320, 1500), (360, 480))
    assert [day.way for day in saved.calendar.holiday_on.values()] == ["slip", "cancel", "move"]
    assert saved.streams[1].containers_only
    held = Settings(shift_hours=5, depot=(1, 1), weekdays=(1, 2), weeks=3, trucks=4)
    assert read_service(service_toml(saved).encode(), held) == saved
    assert read_service(text, held).shift_hours == 5
