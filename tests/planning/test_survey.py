import numpy as np
import pytest

from prpp.model.errors import InputError
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, OPENED, Marks
from prpp.planning.survey import survey
from tests.towns import town

SPUR = 5


def village(**fields):
    """A square, a street off it that leads to a spur, and one street far apart."""
    junctions = [(0, 0), (500, 0), (500, 500), (0, 500), (600, 0), (700, 0), (0, 3000), (50, 3000)]
    return town(junctions, [(0, 1), (1, 2), (2, 3), (3, 0), (1, 4), (4, 5), (6, 7)], **fields)


def on(street, value, other):
    return tuple(value if s == street else other for s in range(7))


def at(network, junction):
    return tuple(network.node_points[junction, ::-1])


def reasons(fields=None, edit=None, street=SPUR, **settings):
    marks = Marks.blank(7).edit(range(6), frequency=1).edit([street], **(edit or {}))
    return dict(survey(village(**(fields or {})), marks, Settings(**settings)).unserved)


@pytest.mark.parametrize(
    ("reason", "case"),
    [
        ("outside the chosen area", {"fields": {"inside": on(SPUR, False, True)}}),
        ("Motorways", {"fields": {"highway": on(SPUR, "motorway", "residential")}}),
        ("You closed", {"edit": {"access": CLOSED}}),
        ("hgv=no", {"fields": {"no_access": on(SPUR, "hgv=no", "")}}),
        ("height limit of 3 m", {"fields": {"max_size": on(SPUR, [99, 3, 9, 99], [np.inf] * 4)}}),
        ("no way there and back", {"fields": {"direction": on(SPUR, 1, 0)}}),
        ("no way there and back", {"fields": {"barrier": [0, 0, 0, 0, 1, 0, 0, 0]}}),
        ("no way there and back", {"fields": {"forbidden": ((8, 10),)}}),
        ("no way there and back", {"fields": {"forbidden": ((0, 8, 10), (3, 8, 10), (9, 8, 10))}}),
        ("payload", {"edit": {"waste_kg": 10_001}}),
        ("pinned and barred", {"edit": {"pinned": 1, "barred": 1}}),
        ("through Street 4 (s4). The map", {"fields": {"no_access": on(4, "hgv=no", "")}}),
        (
            "through Street 4 (s4). You closed",
            {"edit": {"access": CLOSED}, "street": 4, "mode": "postman"},
        ),
    ],
)
def test_each_street_left_out_has_its_reason(reason, case):
    found = reasons(**case)
    assert reason in found[SPUR]
    assert set(found) <= {4, SPUR}


def test_a_separate_piece_is_listed_unless_the_depot_is_there():
    assert "joins it to the rest" in reasons(edit={"frequency": 1}, street=6)[6]
    assert set(reasons(edit={"frequency": 1}, street=6, depot=at(village(), 6))) == set(range(6))


def test_the_planner_overrules_the_map():
    barred = {"no_access": on(SPUR, "access=no", ""), "barrier": [0, 0, 0, 0, 1, 0, 0, 0]}
    assert reasons(barred, {"access": OPENED}) == {}
    assert reasons({"direction": on(SPUR, 1, 0)}, {"direction": 0}) == {}
    assert reasons(barred, mode="postman") == {}


def test_a_street_must_fit_the_shift_by_itself():
    # The spur takes 86.4 s to reach, 90 s to collect, 60 s to turn round and 100.8 s back.
    rules = {"depot": at(village(), 0), "unload_minutes": 1}
    assert SPUR not in reasons(shift_hours=398 / 3600, **rules)
    assert "over the shift" in reasons(shift_hours=397 / 3600, **rules)[SPUR]


def test_a_depot_is_chosen_amid_the_work():
    found = survey(village(), Marks.blank(7).edit([4, SPUR], frequency=1), Settings())
    assert (found.depot, found.tips) == (4, (4,))


@pytest.mark.parametrize(
    ("places", "message"),
    [
        ({"depot": (10.0, 0.0)}, "look swapped: try 0.0,10.0"),
        ({"depot": (1.0, 10.0)}, "km from the nearest street"),
        ({"tips": [at(village(), 6)]}, "cannot reach"),
    ],
)
def test_a_place_off_the_streets_is_an_error(places, message):
    with pytest.raises(InputError, match=message):
        reasons(**places)
