"""Where a row lies: between cross streets, at house numbers, along a line, or on one kerb."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from prpp.model.town.addresses import LEFT, RIGHT, Addresses
from prpp.sources.schedules.sides import compass_side
from tests.layers import on_earth
from tests.sources.schedules import MON, NAMES, THU, TOWN, TUE, imported, project_on, rules
from tests.towns import town

# Main Street has 1 to 9 on its north side in its first block and 21 to 29 in its last.
NUMBERED = replace(
    TOWN,
    addresses=Addresses(
        number=np.array([1, 2, 8, 9, 11, 12, 21, 22, 29]),
        street=np.array([0, 0, 0, 0, 1, 1, 2, 2, 2]),
        side=np.array([LEFT, RIGHT, RIGHT, LEFT, LEFT, RIGHT, LEFT, RIGHT, LEFT]),
        along_m=np.full(9, 50.0),
    ),
)


@pytest.mark.parametrize(
    "limits",
    [
        "Birch Rd - Cedar Rd",
        "Birch Rd-Cedar Rd",
        "Birch Rd to Cedar Rd",
        "between Birch Rd and Cedar Rd",
        "von der Birch Rd bis zur Cedar Rd",
        "zwischen Birch Rd und Cedar Rd",
        "de la Birch Rd à la Cedar Rd",
        "desde Birch Rd hasta Cedar Rd",
        "tra Birch Rd e Cedar Rd",
        "od Birch Rd do Cedar Rd",
        "от Birch Rd до Cedar Rd",
        "Birch Rd ile Cedar Rd arası",
        "Birch RdからCedar Rdまで",
    ],
)
def test_both_cross_streets_in_one_cell(limits):
    for text in (f"street,part,days\nMain St,{limits},Mon", f"street,days\nMain St ({limits}),Mon"):
        (row,) = imported(text)[0].matched
        assert (row.streets, row.remark) == ((1,), "")


def test_limits_that_narrow_nothing_say_so_unless_they_mean_the_whole_street():
    preview, _ = imported("street,limits,days\nMain St,Entire length,Mon\nOak Ave,the top,Mon\n")
    assert [row.streets for row in preview.matched] == [(0, 1, 2)]
    assert [row.streets for row in preview.doubtful] == [(3, 4, 5)]
    assert [row.remark[:28] for row in preview.rows] == ["", "'the top' was not understood"]


@pytest.mark.parametrize(
    "text",
    [
        "street,days\nMain St 1 - 12,Mon\nMain St 21 - Ende,Tue",
        "street,days\n1-12 Main St,Mon\nMain St ab 21,Tue",
        "street,house numbers,days\nMain St,1~12a,Mon\nMain St,21+,Tue",
        "street,from,to,days\nMain St,1,12,Mon\nMain St,21,99,Tue",
    ],
)
def test_house_numbers_are_placed_by_the_maps_addresses(text):
    _, project = imported(text, project_on(NUMBERED))
    assert project.marks.pinned[:3].tolist() == [MON, MON, TUE]


def test_without_addresses_house_numbers_offer_the_whole_street():
    (row,) = imported("street,days\nMain St 1 - 41,Mon")[0].doubtful
    assert row.streets == (0, 1, 2)
    assert "house numbers could not be used" in row.remark


def test_a_block_without_addresses_goes_with_the_nearest_that_has_them():
    fields = {name: values[:6] for name, values in vars(NUMBERED.addresses).items()}
    sparse = replace(TOWN, addresses=Addresses(**fields))
    _, project = imported(
        "street,days\nMain St 1 - 10,Mon\nMain St 11 - 40,Tue", project_on(sparse)
    )
    assert project.marks.pinned[:3].tolist() == [MON, TUE, TUE]


@pytest.mark.parametrize(
    "rows",
    [
        "Main St,North,Mon\nMain St,South,Tue",
        "Main St,N,Mon\nMain St,Südseite,Tue",
        "Main St,Odd,Mon\nMain St,EVEN,Tue",
        "Main St,impair,Mon\nMain St,côté pair,Tue",
        "Main St,left,Mon\nMain St,right,Tue",
        "Main St (Cedar Rd to Ash Rd),right,Mon\nMain St (Cedar Rd to Ash Rd),left,Tue",
        "Main St 1 - 29,,Mon\nMain St 2 - 22,,Tue",
        'Main St,,"NS Mon, SS Tue"',
    ],
)
def test_each_kerb_gets_its_own_days(rows):
    preview, project = imported(f"street,side,days\n{rows}", project_on(NUMBERED))
    assert not preview.conflicts
    assert [rules(project.marks, f"{side}_rule")[0] for side in ("left", "right")] == ["Mon", "Tue"]


def test_a_kerb_is_told_by_the_compass_however_its_street_is_drawn():
    junctions = [(0, 0), (100, 10), (200, 0), (200, 100)]
    bent = town(junctions, [(0, 1), (2, 1), (2, 3)], names=("Main Street",) * 2 + ("Ash Road",))
    _, project = imported("street,side,days\nMain St,north,Mon\nAsh Rd,east,Tue", project_on(bent))
    assert rules(project.marks, "left_rule") == {0: "Mon"}
    assert rules(project.marks, "right_rule") == {1: "Mon", 2: "Tue"}
    assert [compass_side(bent, street, left=True) for street in range(3)] == [
        "north",
        "south",
        "west",
    ]


def test_sides_on_the_same_days_are_both_kerbs_and_unknown_sides_lose_no_day():
    preview, project = imported(
        "street,side,days\nMain St,odd,Mon\nMain St,even,Mon\nOak Ave,odd,Mon\nOak Ave,even,Thu\n"
        "Ash Rd,median,Tue\n"
    )
    marks = project.marks
    assert marks.pinned[[0, 3, 6]].tolist() == [MON, 0, TUE]
    assert (rules(marks, "left_rule")[3], rules(marks, "right_rule")[3]) == ("Mon", "Thu")
    assert np.flatnonzero(marks.sides_guessed).tolist() == [3, 4, 5]
    assert not preview.conflicts
    assert marks.both_kerbs[[0, 3, 6]].tolist() == [True, False, False]
    assert "no addresses tell the odd side" in " ".join(preview.notes)
    assert "whole street is taken: median" in " ".join(preview.notes)


def test_a_column_of_districts_is_named_and_not_taken_for_sides():
    preview, project = imported("street,part,days\nMain St,North,Mon\nOak Ave,South,Tue\n")
    assert not project.marks.by_kerb.any()
    assert "--column side=part" in preview.notes[0]


@pytest.mark.parametrize("as_text", [lambda s: s.wkt, lambda s: json.dumps(s.__geo_interface__)])
@pytest.mark.parametrize("name", ["Main St", "", "The High Road"])
def test_a_line_in_a_cell_picks_the_blocks_along_it(as_text, name):
    line = as_text(on_earth(shapely.LineString([(205, 6), (0, 6)]))).replace('"', '""')
    preview, project = imported(
        f'street,side,days,shape\n{name},right,Mon,"{line}"\nOak Ave,,Tue,unknown\n'
    )
    assert [row.streets for row in preview.matched] == [(0, 1), (3, 4, 5)]
    assert rules(project.marks, "left_rule") == {0: "Mon", 1: "Mon"}


def test_outlines_in_a_cell_are_zones():
    outline = on_earth(shapely.box(-20, -20, 320, 30)).wkt
    _, project = imported(f'WKT;zone;day\n"{outline}";South;Thursday\n')
    assert project.marks.pinned.tolist() == [THU] * 3 + [0] * (len(NAMES) - 3)
