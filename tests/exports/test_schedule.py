import csv
from dataclasses import replace
from io import BytesIO, StringIO

import openpyxl
import pytest

from prpp.exports import render, write
from prpp.exports.schedule import schedule_rows
from prpp.model.marks import Marks
from prpp.model.network import OSM_CREDIT
from prpp.model.plan import Plan
from prpp.model.settings import Settings
from prpp.sources.schedules.schedule import read_schedule
from tests.exports.plans import AWKWARD, NAMES, REASON, route, small_plan
from tests.towns import town

ROWS = [
    ["street", "from", "to", "days", "frequency", "id", "note"],
    ["High Street", "West Lane", "East Lane", "Monday, Thursday", 2, "s0 s1", ""],
    ["Mill Lane", "High Street", "North Road", "", 1, "s5", f"Not served: {REASON}"],
    ["North Road", "West Lane", "East Lane", "Thursday", 1, "s2 s3", ""],
    ["West Lane", "High Street", "North Road", "Monday", 1, "s4", ""],
]


def read_csv(plan, **options):
    return list(csv.reader(StringIO(render(plan, "csv", **options).decode("utf-8-sig"))))


def read_xlsx(plan):
    return openpyxl.load_workbook(BytesIO(render(plan, "xlsx")))


def test_csv_merges_blocks_and_tells_what_is_left_out():
    rows = read_csv(small_plan())
    assert [row[:-1] for row in rows] == [[str(cell) for cell in row] for row in ROWS]
    assert {row[-1] for row in rows[1:]} == {OSM_CREDIT}


def test_xlsx_has_the_same_rows():
    book = read_xlsx(small_plan())
    assert [[cell or "" for cell in row] for row in book["Schedule"].values] == ROWS
    assert (OSM_CREDIT,) in book["About"].values


def test_one_day_lists_its_streets_with_all_their_days():
    rows = read_csv(small_plan(), day=1)[1:]
    assert [(row[0], row[3]) for row in rows] == [
        ("High Street", "Monday, Thursday"),
        ("Mill Lane", ""),
        ("West Lane", "Monday"),
    ]


def test_no_name_becomes_a_formula():
    plan = small_plan(AWKWARD)
    quoted = {f"'{name}" if name[0] in "=@" else name for name in AWKWARD[:6]}
    assert {row[0] for row in read_csv(plan)[1:]} == quoted
    sheet = read_xlsx(plan)["Schedule"]
    assert {cell.value for cell in sheet["A"][1:]} == set(AWKWARD[:6])
    assert {cell.data_type for row in sheet["A:C"] for cell in row} == {"s"}


def test_a_fork_a_change_of_day_and_an_unnamed_street():
    junctions = [(0, 0), (100, 0), (200, 0), (300, 0), (100, 100), (400, 0)]
    streets = [(1, 0), (1, 4), (1, 2), (2, 3), (3, 5)]
    network = town(junctions, streets, names=("Élan",) * 4 + ("",))
    routes = (route(1, 1, "1c 2c 3 4c 5 0"), route(2, 1, "6c 8c 9 7"))
    marks = Marks.blank(5).edit(range(5), frequency=1)
    plan = Plan(network=network, marks=marks, settings=Settings(), routes=routes)
    assert [(row.street, row.ids, row.start, row.end) for row in schedule_rows(plan)] == [
        ("Élan", "s2 s0", "", "dead end"),
        ("Élan", "s1", "", "dead end"),
        ("Élan", "s3", "", "unnamed street"),
        ("unnamed street", "s4", "Élan", "dead end"),
    ]
    named = replace(plan, network=replace(network, names=("Élan",) * 4 + ("Ford",)))
    assert [row.start for row in schedule_rows(named)] == ["near Ford"] * 3 + ["Élan"]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("names", [NAMES, AWKWARD, ("",) * 7])
@pytest.mark.parametrize("period", [{}, {"days": 10}, {"days": 14, "first_weekday": 5}])
def test_the_schedule_imports_again_to_the_same_marks(ending, names, period, tmp_path):
    plan = small_plan(names, ids=("-1", "-2_1", "007", "1e3", "=4", "12_1", "x"))
    last = replace(plan.routes[2], day=period.get("days", 6) - 1)
    plan = replace(plan, settings=Settings(**period), routes=(*plan.routes[:2], last))
    path = tmp_path / f"schedule.{ending}"
    write(plan, path)

    def read(**options):
        preview = read_schedule(path, plan.network, plan.settings.calendar, **options)
        return preview.apply(Marks.blank(7))

    free, pinned = read(pin=False), read()
    assert free.frequency.tolist() == pinned.frequency.tolist() == plan.marks.frequency.tolist()
    assert (free.pinned.any(), pinned.pinned.tolist()) == (False, plan.street_days.tolist())
