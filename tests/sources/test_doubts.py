"""Rows whose names, ids, lines and limits must be held against one another."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest
import shapely

from prpp.api import importing
from prpp.sources.schedules.names import search_text
from tests.layers import on_earth
from tests.sources.schedules import NAMES, imported, lon_lat, project_on, rules, table_of
from tests.towns import grid, town


@pytest.mark.parametrize("limits", ["Birch Rd,Town Line", "Birch Rd,", "Birch Rd,Birch Rd"])
def test_a_stretch_is_never_widened_in_silence(limits):
    (row,) = imported(f"street,from,to,days\nMain St,{limits},Mon\n")[0].doubtful
    assert row.streets == (0, 1, 2)
    assert "the whole street is offered" in row.remark


def test_a_single_block_cannot_be_widened():
    (row,) = imported("street,from,to,days\nAsh Rd,Main St,Town Line,Mon\n")[0].matched
    assert row.streets == (6,)


def test_ids_that_a_new_side_road_has_shifted_are_doubtful():
    junctions = [(0, 0), (70, 0), (100, 0), (200, 0), (0, 90), (70, 90), (100, 90), (200, 90)]
    ends = [(0, 1), (1, 2), (2, 3), (0, 4), (1, 5), (2, 6), (3, 7)]
    names = (*NAMES[:3], "Ash Road", "New Road", "Birch Road", "Cedar Road")
    newer = town(junctions, ends, names=names, ids=("w1_1", "w1_2", "w1_3", "a", "n", "b", "c"))
    preview, _ = imported(
        "street,from,to,days,id\nMain Street,Ash Road,Birch Road,Mon,w1_1\n"
        "Main Street,Birch Road,Cedar Road,Tue,w1_2\nAsh Road,Main Street,dead end,Wed,a\n",
        project_on(newer),
    )
    assert [row.streets for row in preview.doubtful] == [(0, 1), (2,)]
    assert "do not end at 'Birch Road'" in preview.doubtful[0].remark
    assert [row.number for row in preview.matched] == [4]


def test_cross_streets_narrow_a_line_that_is_the_whole_street():
    line = on_earth(shapely.LineString([(0, 0), (300, 0)])).wkt
    preview, _ = imported(f'street,limits,day,wkt\nMain St,Ash Rd to Birch Rd,Mon,"{line}"\n')
    assert preview.matched[0].streets == (0,)


def test_a_short_name_will_do_for_the_one_cross_street_that_it_fits():
    names = ("Via Roma",) * 3 + ("Via Po",) * 3
    names += ("Via Sant'Anna", "Via dell'Orto", "Via del Ponte Alto", "Via del Ponte Basso")
    preview, _ = imported(
        "via,tratto,giorno\nVIA ROMA,DA S.ANNA A ORTO,lunedì\nVIA PO,DA ORTO A PONTE,lunedì\n",
        project_on(grid(4, 2, names=names)),
    )
    assert [row.streets for row in preview.matched] == [(0,)]
    assert [row.number for row in preview.doubtful] == [3]


@pytest.mark.parametrize(
    "cell",
    [
        "Main St (rechts von Ash Rd bis Birch Rd)",
        "Main St (left from Birch Rd to Ash Rd)",
        "Main St south side (Ash Rd - Birch Rd)",
        "Main St (Ash Rd to Birch Rd, south side)",
    ],
)
def test_a_side_may_stand_beside_the_cross_streets(cell):
    marks = imported(f'street,day\n"{cell}",Mon\n')[1].marks
    assert (rules(marks, "left_rule"), rules(marks, "right_rule")) == ({}, {0: "Mon"})


def test_a_name_is_put_together_from_its_parts():
    names = ("North Pine Street",) * 3 + ("South Pine Street",) * 3 + ("Oak Street", "Oak Avenue")
    preview, _ = imported(
        "pre,street_name,sort,day\nN,PINE,ST,Mon\nS,PINE,ST,Tue\n,OAK,AVE,Wed\n,OAK,ST,Thu\n",
        project_on(grid(4, 2, names=(*names, "", ""))),
    )
    assert [row.streets for row in preview.matched] == [(0, 1, 2), (3, 4, 5), (7,), (6,)]


def test_rounds_that_differ_only_in_case_are_one():
    preview, project = imported("street,days,round\nAsh Rd,Mon,North\nBirch Rd,Mon,NORTH\n")
    assert set(project.marks.rounds[6:8]) == {((0, "North"),)}
    assert "'NORTH' is 'North'" in preview.notes[0]


def test_a_workbooks_text_may_be_ambiguous_and_its_numbers_are_not(tmp_path):
    book = openpyxl.Workbook()
    for row in (("street", "households", "kg"), ("Ash Rd", "1.200", 1), ("Birch Rd", 3, 1.234)):
        book.active.append(row)
    book.save(tmp_path / "homes.xlsx")
    preview = importing.preview_schedule(
        project_on(), importing.open_input(tmp_path / "homes.xlsx")
    )
    assert "may be 1200" in preview.bad[0].remark
    assert preview.matched[0].waste_kg == 1.234


def test_degrees_win_over_a_grid_and_codes_may_be_streams():
    preview = importing.preview_containers(
        project_on(),
        table_of(
            "X;Y;LONGITUD;LATITUD;wc\n611280,5;1005,5;10,0004;0,00003;REF\n"
            "611290,5;1005,5;10,0005;0,00003;PAP\n611299,5;1005,5;10,0006;0,00003;REF\n"
        ),
    )
    assert len(preview.matched) == 3
    assert "'wc' may hold streams (REF, PAP)" in preview.notes[0]
    assert "'X' (611280,5" in preview.notes[1]


def test_no_container_is_emptied_where_a_street_has_no_kerb():
    network = replace(grid(4, 2, block=40), kerbless=np.arange(10) == 0)
    lon, lat = lon_lat(15, 1)
    preview = importing.preview_containers(project_on(network), table_of(f"lat,lon\n{lat},{lon}"))
    assert preview.matched[0].streets == (6,)


def test_a_cell_can_be_corrected_before_it_is_read():
    table = table_of("street,days\nNowhere,Mon\nAsh Rd,Thursty\n")
    table = table.with_cells({(2, "street"): "Birch Road", (3, "days"): "Thu"})
    preview = importing.preview_schedule(project_on(), table)
    assert [(row.streets, row.says) for row in preview.matched] == [((7,), "Mon"), ((6,), "Thu")]


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("Beethovenstraße", "beethovenstrasse"),
        ("Beethovenstrasse", "beethovenstraße"),
        ("Beethovenstraße", "beethovenstr."),
        ("Mühlweg", "muehlweg"),
        ("N Main St", "north main street"),
    ],
)
def test_a_search_finds_the_spellings_that_the_import_matches(name, typed):
    assert all(word in search_text(name) for word in typed.split())


def test_a_barred_day_that_a_file_names_is_lifted_with_a_word():
    project = project_on()
    project = replace(project, marks=project.marks.edit([6, 7], barred=1))
    preview = importing.preview_schedule(project, table_of("street,days\nAsh Rd,Mon\nBirch Rd,Tue"))
    notes = importing.apply(project, preview).notes
    assert notes == ["The file's days replace barred days on 1 block: Ash Road."]


def test_a_sentence_may_give_a_day_or_deny_it():
    preview, _ = imported(
        "street,days\nAsh Rd,Collection day is Friday\n"
        "Birch Rd,There is no collection here on Tuesdays because of the market\n"
        "Cedar Rd,Bins go on Tuesday so please put them out on Monday night\n"
    )
    assert [row.says for row in preview.matched] == ["Fri"]
    assert [row.number for row in preview.bad] == [3, 4]
