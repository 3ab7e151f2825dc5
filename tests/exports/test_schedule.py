import csv
from dataclasses import replace
from io import BytesIO, StringIO

import openpyxl
import pytest

from prpp.api import importing
from prpp.exports import render, write
from prpp.exports.residents.schedule import schedule_rows
from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results.today import job_rounds
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import LEFT, Container, Marks
from prpp.model.town.network import OSM_CREDIT
from prpp.sources.schedules.schedule import read_schedule
from tests.exports.plans import AWKWARD, NAMES, REASON, route, service_plan, small_plan
from tests.towns import town

ROWS = [
    ["street", "from", "to", "days", "frequency", "id", "note", "round"],
    ["High Street", "West Lane", "East Lane", "Monday, Thursday", 2, "s0 s1", "", "Truck 1"],
    ["Mill Lane", "High Street", "North Road", "", 1, "s5", f"Not served: {REASON}", ""],
    ["North Road", "West Lane", "East Lane", "Thursday", 1, "s2 s3", "", "Truck 1"],
    ["West Lane", "High Street", "North Road", "Monday", 1, "s4", "", "Truck 2"],
]


def read_csv(plan, **options):
    return list(csv.reader(StringIO(render(plan, "csv", **options).decode("utf-8-sig"))))


def read_xlsx(plan):
    return openpyxl.load_workbook(BytesIO(render(plan, "xlsx")))


def test_csv_merges_blocks_and_tells_what_is_left_out():
    rows = read_csv(small_plan())
    assert [row[:7] + row[8:9] for row in rows] == [[str(cell) for cell in row] for row in ROWS]
    assert {(row[7], row[9]) for row in rows[1:]} == {(OSM_CREDIT, "Plan")}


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


def table(plan, kind, *columns, **options):
    rows = csv.DictReader(StringIO(render(plan, kind, **options).decode("utf-8-sig")))
    return [tuple(row[column] for column in columns) for row in rows]


def test_a_service_has_a_row_for_each_stream_kerb_and_container():
    assert table(service_plan(), "csv", "id", "stream", "side", "days", "round", "container") == [
        ("s0", "refuse", "", "Monday (week 1), Monday (week 2)", "Bertha / small 2", ""),
        ("s1", "refuse", "south", "Tuesday (week 1)", "small 2", ""),
        ("s1", "refuse", "north", "Monday (week 1)", "Bertha", ""),
        ("s0", "paper", "", "Monday (week 1)", "Bertha", ""),
        ("s2", "refuse", "", "1st and 3rd Tuesday", "small 2", ""),
        ("s3", "paper", "north", "Monday (week 1)", "Bertha", "School"),
    ]


def test_a_container_in_its_street_s_pass_keeps_a_row_of_its_own():
    plan = small_plan()
    shop = Container(name="Shop", at=(0.0, 10.0), street=4, side=LEFT, litres=660)
    marks = replace(plan.marks, containers=(shop,)).edit([4], rounds=((1, "A"),), households=9)
    plan = replace(plan, marks=marks, settings=Settings(containers_in_pass=True))
    rows = table(plan, "csv", "id", "days", "side", "container")
    assert rows[-2:] == [("s4", "Monday", "", ""), ("s4", "Monday", "west", "Shop")]
    assert table(plan, "changes", "container", "homes") == [("", "9"), ("Shop", "0")]


def test_a_truck_s_schedule_keeps_the_days_that_other_trucks_serve():
    assert table(service_plan(), "csv", "id", "days", stream="refuse", truck="Bertha") == [
        ("s0", "Monday (week 1), Monday (week 2)"),
        ("s1", "Monday (week 1)"),
    ]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_service_imports_again_to_the_same_rounds_days_and_rules(ending, tmp_path):
    plan = service_plan()
    write(plan, tmp_path / f"schedule.{ending}")
    blank = Project(plan.network, Marks.blank(7), plan.settings)
    preview = importing.preview_schedule(
        blank, importing.open_input(tmp_path / f"schedule.{ending}")
    )
    marks = importing.apply(blank, preview).project.marks
    again = replace(plan, marks=replace(marks, containers=plan.marks.containers))

    assert again.work.street.tolist() == plan.work.street.tolist()
    assert again.work.patterns[:-1].tolist() == [(mask,) for mask in plan.job_days[:-1]]
    assert again.marks.rule[2] == parse_rule("1st and 3rd Tuesday")
    assert job_rounds(again)[:2].tolist() == [((0, "Bertha"), (5, "small 2")), ((1, "small 2"),)]


def test_both_kerbs_and_a_season_import_again(tmp_path):
    plan, summer = small_plan(), parse_rule("Mon in Jun, Jul")
    plan = replace(plan, marks=plan.marks.edit([4], rule=summer, both_kerbs=True))
    write(plan, tmp_path / "schedule.csv")
    preview = read_schedule(tmp_path / "schedule.csv", plan.network, plan.settings.calendar)
    marks = preview.apply(Marks.blank(7))
    assert (marks.rule[4], marks.both_kerbs.nonzero()[0].tolist()) == (summer, [4])


def test_the_letters_list_has_only_the_streets_that_change_or_lose_their_day():
    plan = small_plan()
    rounds = [((0, "A"), (3, "A"))] * 2 + [((1, "A"),)] * 2 + [((0, "B"),)] * 2
    marks = plan.marks.edit(range(6), rounds=rounds, households=[1, 1, 10, 20, 1, 7])
    plan = replace(plan, marks=marks)
    assert table(plan, "changes", "street", "old_days", "new_days", "homes", "id") == [
        ("Mill Lane", "Monday", "no collection", "7", "s5"),
        ("North Road", "Tuesday", "Thursday", "30", "s2 s3"),
    ]
    book = openpyxl.load_workbook(BytesIO(render(plan, "changes-xlsx")))
    assert [row[-2] for row in book["Changes"].values] == ["homes", 7, 30]
    assert table(service_plan(), "changes", "stream", "new_days", "first_date") == [
        ("refuse", "Monday", "2100-01-04")
    ]
    with pytest.raises(InputError, match="Today's rounds are not known"):
        render(small_plan(), "changes")
