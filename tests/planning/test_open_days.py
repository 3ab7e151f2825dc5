"""Hours, range and places: what the survey rules out, and that the checker agrees."""

from dataclasses import replace

import numpy as np
import pytest

from prpp.check.left_out import check_left_out
from prpp.model.errors import InputError
from prpp.model.messages import reasons
from prpp.model.messages.reasons import Cause, cause_of
from prpp.model.plans.plan import Unserved
from prpp.model.service.hours import Span, hours_from, parse_hours, parse_span
from prpp.model.service.parts import Place, Service
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, Marks
from prpp.model.town.network import Ferry
from prpp.model.town.signs import Effect, Sign
from prpp.planning.survey import survey
from tests.planning.test_survey import SPUR, at, on, village
from tests.towns import grid, town

NETWORK = village()


def surveyed(network=NETWORK, streets=(SPUR,), tip_open=None, marks=None, **settings):
    """The spur takes 90 s to collect, and lies 700 m from the depot."""
    hours = {name: parse_hours(text) for name, text in (marks or {}).items()}
    marked = Marks.blank(7).edit(list(streets), frequency=1).edit([SPUR], **hours)
    if tip_open:
        settings["service"] = Service(tips=(Place("Tip", at(network, 2), parse_span(tip_open)),))
    return survey(network, marked, Settings(**{"days": 5, "depot": at(network, 0)} | settings))


def complaints(found):
    """What the checker says of the jobs that are left out."""
    return [fault for fault in check_left_out(found.blank) if "neither collected" not in fault]


@pytest.mark.parametrize(
    ("template", "case"),
    [
        (reasons.TOO_LONG, {"marks": {"hours": "08:00-08:01"}}),
        (reasons.TOO_LONG, {"marks": {"hours": "08:00-08:02"}, "reversing": True}),
        (reasons.START_MISSES, {"marks": {"hours": "05:00-06:01"}, "start_time": "06:00"}),
        (reasons.START_MISSES, {"marks": {"hours": "15:00-17:00"}, "start_time": "05:00-07:00"}),
        (reasons.NO_OPEN_TIME, {"marks": {"hours": "08:00-09:00", "avoid": "07:00-10:00"}}),
        (reasons.NEVER_OPEN, {"marks": {"avoid": "05:00-15:00"}, "start_time": "06:00"}),
        (reasons.TIP_MISSED, {"tip_open": "15:00-17:00", "start_time": "06:00"}),
        (reasons.TIP_MISSED, {"tip_open": "07:00-09:00", "marks": {"hours": "10:00-12:00"}}),
        (reasons.RANGE, {"range_km": 1.3}),
    ],
)
def test_work_that_no_route_can_do_has_its_reason_confirmed(template, case):
    found = surveyed(**case)
    ((street, reason),) = found.unserved
    assert street == SPUR and template.made(reason)
    assert not complaints(found)
    excused = surveyed(range_km=50).blank.changed(unserved=(Unserved(SPUR, reason),))
    assert "does not hold" in next(check_left_out(excused))


@pytest.mark.parametrize(
    "case",
    [
        {"marks": {"hours": "08:00-08:02"}},
        {"marks": {"hours": "13:00-17:00"}, "start_time": "06:00"},
        {"marks": {"hours": "15:00-17:00"}, "start_time": "05:00-08:00"},
        {"marks": {"hours": "23:00-02:00"}, "start_time": "22:00", "tip_open": "04:00-09:00"},
        {"range_km": 1.4},
    ],
)
def test_work_that_just_fits_is_kept(case):
    assert surveyed(**case).served.all()


def test_days_without_open_time_are_dropped():
    found = surveyed(marks={"avoid": "Mon, Wed 05:00-15:00"}, start_time="06:00")
    assert sorted(found.patterns[0]) == [0b00010, 0b01000, 0b10000]


def test_a_street_behind_a_market_is_not_served_on_market_day():
    marks = Marks.blank(7).edit([SPUR], frequency=1).edit([4], avoid=parse_hours("Wed 05:00-15:00"))
    settings = Settings(days=3, start_time="06:00", depot=at(NETWORK, 0))
    assert sorted(survey(NETWORK, marks, settings).patterns[0]) == [0b001, 0b010]
    pinned = survey(NETWORK, marks.edit([SPUR], pinned=0b100), settings)
    assert reasons.WAY_SHUT.made(pinned.unserved[0].reason) and not complaints(pinned)


def test_the_maps_hours_bind_only_with_a_start_time():
    school_run = parse_hours("Mon-Fri 07:30-08:30")
    sign = Sign("tag", Effect.CAUTION, hours="closed", shut=school_run)
    network = replace(NETWORK, signs=((SPUR, sign),))
    assert surveyed(network, start_time="06:00").reaches[0].shut[SPUR] == school_run
    assert not surveyed(network).reaches[0].shut[SPUR]
    assert not surveyed(network, start_time="06:00", use_hours=False).reaches[0].shut[SPUR]


def test_a_ban_for_the_daytime_lets_a_night_shift_in():
    network = replace(NETWORK, signs=((SPUR, Sign("tag", shut=parse_hours("06:00-19:00"))),))
    assert surveyed(network, start_time="21:00").served.all()
    assert not surveyed(network, start_time="12:00").served.any()


@pytest.mark.parametrize("seed", range(25))
def test_the_checker_confirms_reasons_for_hours_at_random(seed):
    random, network = np.random.default_rng(seed), grid(3, 3, block=900)

    def span():
        start = int(random.integers(1440))
        return Span(start, start + int(random.choice([5, 15, 60, 300, 900])))

    def hours(share):
        drawn = [hours_from([(int(random.choice([127, 5, 26])), span())]) for _ in range(12)]
        return [some if random.random() < share else () for some in drawn]

    marks = Marks.blank(12).edit(
        range(12), frequency=random.integers(1, 3, 12), hours=hours(0.7), avoid=hours(0.3)
    )
    settings = Settings(
        days=5,
        start_time=[None, "06:00", "21:00", "05:00-09:00"][seed % 4],
        shift_hours=float(random.choice([1, 4, 8])),
        range_km=float(random.choice([5, 100])),
        service=Service(tips=(Place("Tip", at(network, 8), span() if seed % 3 else None),)),
    )
    assert not complaints(survey(network, marks, settings))


def test_a_depot_that_is_cut_off_is_named_as_the_cause():
    apart = surveyed(streets=range(7), depot=at(NETWORK, 6))
    assert {reason.code for _, reason in apart.unserved} == {reasons.DEPOT_CUT_OFF.code}
    assert "The depot is on Street 6" in apart.unserved[0].reason and not complaints(apart)
    points = [(0, 0), (500, 0), (500, 500), (0, 500), (1600, 0), (1700, 0), (0, 3000), (50, 3000)]
    ends = np.column_stack([NETWORK.u, NETWORK.v])
    far_yard = town(points, ends, no_access=on(4, "hgv=no", ""))
    fenced = surveyed(far_yard, [0], depot=at(far_yard, 5))
    assert "the way out leads through Street 4" in fenced.unserved[0].reason
    with pytest.raises(InputError, match=r"The depot .* cut off"):
        surveyed(streets=range(7), depot=at(NETWORK, 6), tips=[at(NETWORK, 0)])


def test_an_island_is_left_out_for_its_ferry():
    ends = tuple(tuple(NETWORK.node_points[junction]) for junction in (3, 6))
    network = replace(NETWORK, ferries=(Ferry("Isle Ferry", ends),))
    ((_, reason),) = surveyed(network, streets=range(7)).unserved
    assert "Isle Ferry" in reason and "ferries are not used" in reason


@pytest.mark.parametrize("field", ["kerbless", "highway"])
def test_no_depot_or_tip_is_put_where_there_is_no_kerb(field):
    column = {"kerbless": np.arange(7) == SPUR, "highway": on(SPUR, "motorway", "residential")}
    network = replace(NETWORK, **{field: column[field]})
    found = surveyed(network, streets=[0], depot=at(network, 5), tips=[at(network, 5)])
    assert found.tips == (found.depot,) and found.depot == {"kerbless": 4, "highway": 1}[field]


def test_the_app_words_a_reason_without_tags_and_ids(monkeypatch):
    network = village(no_access=on(4, "highway=pedestrian", ""))
    assert "Street 4 (s4). The map bars" in surveyed(network).unserved[0].reason
    assert "(highway=pedestrian)" in surveyed(network).unserved[0].reason
    monkeypatch.setenv("PRPP_AUDIENCE", "app")
    reason = surveyed(network).unserved[0].reason
    assert "through Street 4. The map bars trucks from the street (a pedestrian street)" in reason


def test_a_cause_is_known_by_its_code_and_an_earlier_sentence_by_its_words():
    closed = Marks.blank(7).edit([SPUR], frequency=1).edit([4], access=CLOSED)
    ((_, reason),) = survey(NETWORK, closed, Settings(depot=at(NETWORK, 0))).unserved
    assert cause_of(reason) == cause_of(str(reason)) == Cause.NO_WAY
    assert cause_of("You closed the street. Open it again to use it. (glass)") == Cause.CLOSED
    misleading = reasons.BY_FERRY(ferry="You closed the street")
    assert cause_of(misleading) == Cause.NO_WAY
