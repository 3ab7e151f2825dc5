"""Drawing, splitting and updating on towns small enough to follow by hand."""

from dataclasses import fields, replace

import numpy as np
import pytest

from prpp import InputError, check_plan, load, lock, plan_week, save
from prpp.api.drawing import draw_street, erase_street, join_ends, split_block
from prpp.api.updating import LIKE_NEIGHBOURS, prepare, update_map
from prpp.cli import main
from prpp.model.project import Project
from prpp.model.service.hours import parse_hours
from prpp.model.service.parts import Place, Service, Stream
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import LEFT, RIGHT, U_END, V_END, Container, Marks
from prpp.model.town.network import METRES_PER_DEGREE, PER_JUNCTION, PER_STREET, Network
from prpp.planning.map_changes.carry import carry
from tests.towns import grid, town

QUICK = {"iterations": 5, "workers": 1}


def at(east, north):
    return (north / METRES_PER_DEGREE, 10 + east / METRES_PER_DEGREE)


def marked(network, **settings):
    marks = Marks.blank(len(network)).edit(range(len(network)), frequency=1)
    return Project(network, marks, Settings(days=2, depot=at(0, 0), **settings))


def planned(project):
    return replace(project, plan=plan_week(project, **QUICK))


def test_cutting_knows_every_field_of_a_network():
    by_hand = {"first_point", "points", "forbidden", "signs", "addresses"}
    of_the_town = {"title", "credit", "notes", "schools", "ferries"}
    assert {f.name for f in fields(Network)} == {*PER_STREET, *PER_JUNCTION, *by_hand, *of_the_town}


def test_a_reversed_and_split_way_keeps_each_kerb_end_and_container():
    old = town([(0, 0), (200, 0)], [(0, 1)])
    morning, monday = parse_hours("08:00-10:00"), parse_rule("Mon")
    marks = Marks.blank(1).edit(
        [0], left_rule=monday, left_hours=morning, direction=1, no_turn=V_END, households=40
    )
    bank = Container(name="Bank", at=at(180, 5), street=0, side=LEFT, litres=1100)
    marks = replace(marks, containers=(bank,))
    marks = marks.with_stream("glass", marks.of_stream("glass").edit([0], barred=0b10))
    settings = Settings(service=Service(streams=(Stream("refuse"), Stream("glass"))))
    new = town([(200, 0), (150, 0), (0, 0)], [(0, 1), (1, 2)])

    after = carry(Project(old, marks, settings), new).project.marks
    assert (after.right_rule.tolist(), after.left_rule.tolist()) == ([monday] * 2, [None] * 2)
    assert (after.right_hours[1], after.left_hours[1]) == (morning, ())
    assert (after.direction.tolist(), after.no_turn.tolist()) == ([-1, -1], [U_END, 0])
    assert after.households == pytest.approx([10, 30], abs=0.01)
    assert after.containers == (replace(bank, street=0, side=RIGHT),)
    assert (after.of_stream("glass").barred.tolist(), after.barred.tolist()) == ([2, 2], [0, 0])


@pytest.mark.parametrize(("second", "lengths"), [(1, [200]), (2, [120, 80])])
def test_a_joined_way_is_cut_only_where_its_marks_differ(second, lengths):
    project = marked(town([(0, 0), (120, 0), (200, 0)], [(0, 1), (1, 2)]))
    project = replace(project, marks=project.marks.edit([1], frequency=second))
    after = carry(project, town([(0, 0), (200, 0)], [(0, 1)])).project
    assert after.network.length_m.tolist() == lengths
    assert after.marks.frequency.tolist() == [1, second][: len(lengths)]


def test_a_realigned_street_is_known_by_its_nodes():
    old = town([(0, 0), (200, 0)], [(0, 1)], way_id=[7], node_id=[11, 12])
    new = town([(200, 25), (0, 20)], [(0, 1)], way_id=[8], node_id=[12, 11])
    assert carry(marked(old), new).project.marks.frequency.tolist() == [1]
    with pytest.raises(InputError, match="same town"):
        carry(marked(old), replace(new, node_id=np.array([1, 2])))


def test_a_split_keeps_turn_rules_locks_and_scenarios():
    project = lock(planned(marked(grid(3, 3, forbidden=((0, 14),)))), "all")
    project = replace(project, scenarios={"Before": project.plan})
    after = split_block(project, at(60, 2))
    assert (after.network.ids[0], after.network.ids[-1]) == ("s0a", "s0b")
    assert (after.network.length_m[[0, -1]].tolist(), after.network.forbidden) == (
        [60, 40],
        ((24, 14),),
    )
    plan = after.scenarios["Before"]
    assert plan is after.plan and plan.network is after.network and not check_plan(plan)
    assert plan.matches(after.marks, after.settings) and not plan.reprint
    assert all(route.locked for route in plan.routes)
    assert plan.street_days.tolist() == project.plan.street_days[[*range(12), 0]].tolist()


def test_a_drawn_street_snaps_is_saved_outlasts_an_update_and_can_be_erased(tmp_path):
    project = planned(marked(grid(3, 3)))
    drawn = draw_street(
        project, [at(50, -6), at(50, -80)], name="New  Close", direction="both", homes=30
    )
    save(drawn, tmp_path / "town.prpp")
    drawn = load(tmp_path / "town.prpp")
    network = drawn.network
    assert (network.names[-1], round(network.length_m[-1]), len(network)) == ("New Close", 80, 14)
    assert network.u[-1] == network.v[0] and not check_plan(drawn.plan)

    updated, report = update_map(drawn, marked(grid(3, 3)), **QUICK)
    assert (updated.network.ids[-1], updated.marks.households[-1]) == ("drawn1", 30)
    assert report == ["The new map has the same streets as the old one.", "No round has changed."]

    junctions = [(0, 0), (50, 0), (100, 0), (52, -79)]
    mapped = prepare(drawn, town(junctions, [(0, 1), (1, 2), (1, 3)])).project
    assert mapped.network.ids == ("s0", "s1", "s2")
    assert mapped.marks.households[2] == pytest.approx(30)
    assert "New Close" not in erase_street(drawn, 13).network.names


def test_joining_two_ends_brings_an_island_in_and_the_plan_is_then_out_of_date():
    project = planned(marked(town([(0, 0), (400, 0), (420, 0), (500, 0)], [(0, 1), (2, 3)])))
    assert [street for street, _ in project.plan.unserved] == [1]
    joined = join_ends(project, at(399, 1), at(421, 0))
    assert (joined.network.u[-1], joined.network.v[-1]) == (1, 2)
    assert not check_plan(joined.plan) and not joined.plan.matches(joined.marks, joined.settings)
    assert not plan_week(joined, start=joined.plan, **QUICK).unserved


def test_the_way_to_a_tip_beyond_the_map_outlasts_drawing_and_updating():
    tip = Place("landfill", at(200, 200), away_minutes=20, away_km=9)
    project = planned(marked(grid(3, 3), service=Service(tips=(tip,))))
    drawn = draw_street(project, [at(50, 0), at(50, -80)])
    updated, report = update_map(drawn, marked(grid(4, 3)), **QUICK)
    assert report[0] == "New: 5 blocks, 500 m." and "Gone" not in str(report)
    assert not check_plan(updated.plan) and not updated.plan.reprint
    assert updated.network.fixed_minutes.sum() == 20


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda p: draw_street(p, [at(50, 50), at(60, 60)]), "Neither end"),
        (lambda p: draw_street(p, [at(0, 0), at(1, 1)]), "one spot"),
        (lambda p: draw_street(p, [at(0, 0)]), "two points"),
        (lambda p: draw_street(p, [at(0, 0), (95, 0)]), "latitude, longitude"),
        (lambda p: draw_street(p, [at(0, 0), at(50, 50)[::-1]]), "latitude first"),
        (lambda p: draw_street(p, [at(0, 0), at(50, 50)], homes=-1), "homes"),
        (lambda p: split_block(p, at(1, 0)), "between two junctions"),
        (lambda p: join_ends(p, at(0, 0), at(50, 50)), "No street lies within"),
        (lambda p: erase_street(p, 0), "Close a mapped one"),
    ],
)
def test_an_impossible_drawing_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        change(marked(grid(2, 2)))


def test_an_update_reports_what_is_lost_and_new_streets_join_the_rounds(tmp_path, capsys):
    junctions = [(0, 0), (100, 0), (100, 100), (0, 100), (400, 0), (-90, 100)]
    square = [(0, 1), (1, 2), (2, 3), (3, 0)]
    project = marked(town(junctions[:5], [*square, (1, 4)]))
    banks = tuple(
        Container(name=name, at=at(east, 4), street=4, side=LEFT, litres=660)
        for name, east in (("Near", 130), ("Far", 390))
    )
    marks = replace(project.marks.edit(range(4), pinned=0b10), containers=banks)
    project = planned(replace(project, marks=marks))
    newer = town([*junctions[:4], junctions[5]], [(3, 4), *square], names=("New Way", *"abcd"))
    old, new, out = (tmp_path / f"{name}.prpp" for name in ("old", "new", "out"))
    save(project, old)
    save(Project(newer, Marks.blank(5)), new)

    with pytest.raises(SystemExit, match="0"):
        options = ["--mark-new", LIKE_NEIGHBOURS, "--iterations", "5", "--workers", "1"]
        main(["update", str(old), str(new), "-o", str(out), *options])
    said, updated = capsys.readouterr().out, load(out)
    assert "New: 1 block, 90 m.\n  New Way, 90 m." in said
    assert "Street 4, 300 m. It was marked for service." in said
    assert "Near. Its street is gone. It is now emptied from" in said
    assert "Far. No street is left near" in said and "Print these rounds again" in said
    assert [bank.name for bank in updated.marks.containers] == ["Near"]
    assert not check_plan(updated.plan) and updated.plan.matches(updated.marks, updated.settings)
    assert (updated.plan.street_days & 0b10).all()
