"""A plan small enough to work by hand.

3 ---s2--- 4 ---s3--- 5        Blocks are 100 m. High Street is s0 and s1,
|          |          |        North Road s2 and s3. The depot is junction 0
s4         s5         s6       and the tip junction 5. s5 is marked but left out.
|          |          |
0 ---s0--- 1 ---s1--- 2
"""

from dataclasses import replace
from datetime import date

import numpy as np

from prpp.model.plans.plan import TIP, Plan, Route, Site, Truck, Unserved
from prpp.model.service.parts import Place, Service, Stream, TruckType
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import LEFT, RIGHT, Container, Marks
from prpp.model.town.network import OSM_CREDIT
from tests.towns import grid

NAMES = ("High Street",) * 2 + ("North Road",) * 2 + ("West Lane", "Mill Lane", "East Lane")
REASON = "It is closed."
AWKWARD = (
    "=1+1",
    "</script><script>window.ran = 1</script>",
    "{{7*7}} {% raw %} {# x",
    "A & B &amp; <b>C</b> <!--",
    'O\'Neill "Quay" `${1+1}` \\',
    "@SUM(1;2), Улица 通り",
    "#N/A",
)


def route(day, number, steps):
    """Steps as '0c 2 T': an arc, with c if it collects, or T for the tip."""
    words = steps.split()
    arcs = np.array([TIP if word == "T" else int(word.rstrip("c")) for word in words])
    collect = np.array([word.endswith("c") for word in words])
    load = np.cumsum(collect * 500.0)
    return Route(
        day=day,
        number=number,
        arcs=arcs,
        collect=collect,
        minutes=np.where(arcs == TIP, 16, np.where(collect, 3.0, 1 / 3)),
        load_kg=load - np.maximum.accumulate(load * (arcs == TIP)),
    )


def small_plan(names=NAMES, **fields):
    """Monday has two trucks, Thursday one that unloads twice, and the other days none."""
    network = grid(3, 2, **{"names": names, "credit": OSM_CREDIT, **fields})
    return Plan(
        network=network,
        marks=Marks.blank(7).edit(range(7), frequency=[2, 2, 1, 1, 1, 1, 0]),
        settings=Settings(),
        routes=(
            route(1, 1, "0c 2c 12 T 7 5 9"),
            route(1, 2, "8c 4 6 T 13 3 1"),
            route(4, 1, "8 4c 6c T 13 3c 1c 8 4 6 T 7 5 9"),
        ),
        unserved=(Unserved(5, REASON),),
        depot=0,
        tips=(5,),
        lower_bound_m=2000.0,
    )


def service_plan(names=NAMES):
    """Two weeks from Monday 4 January 2100, with two streams, two trucks, a clock and a break.

    Refuse is collected from s0 weekly, from each kerb of s1 fortnightly, and from s2 by the month.
    Paper is collected from s0 and from two containers on s3. Monday 29 March is a holiday.
    """
    network = grid(3, 2, names=names, credit=OSM_CREDIT)
    yard, dump, mill = (tuple(network.node_points[n, ::-1]) for n in (0, 5, 3))
    settings = Settings(
        weekdays=(0, 1, 2, 3, 4),
        weeks=2,
        start_date=date(2100, 1, 4),
        holidays=(date(2100, 3, 29),),
        start_time="07:00",
        break_minutes=30,
        service=Service(
            depots=(Place("yard", yard),),
            tips=(Place("dump", dump), Place("mill", mill)),
            truck_types=(TruckType("large"), TruckType("small", settings={"payload_kg": 2500})),
            streams=(Stream("refuse", tips=("dump",)), Stream("paper", tips=("mill",))),
        ),
    )
    fortnightly = parse_rule("2 weeks")
    school = Container(
        name="School",
        at=dump,
        street=3,
        side=LEFT,
        litres=1100,
        count=2,
        stream="paper",
        rule=fortnightly,
    )
    marks = (
        replace(Marks.blank(7), containers=(school,))
        .edit([0], rule=parse_rule("week"), households=40, rounds=((2, "A"), (7, "A")))
        .edit([1], left_rule=fortnightly, right_rule=fortnightly)
        .edit([2], rule=parse_rule("1st and 3rd Tuesday"))
    )
    paper = replace(Marks.blank(7), households=marks.households).edit([0], rule=fortnightly)
    bertha, small = Truck("Bertha", "large", 1), Truck("small 2", "small", 2)

    def stepped(bare, **columns):
        return replace(bare, **{name: np.array(column) for name, column in columns.items()})

    monday = stepped(
        route(1, 1, "0c 2 3c 10 6 T 7c 11 1c 8 T 9"),
        stream=[0] * 6 + [1] * 6,
        side=[0, 0, LEFT, 0, 0, 0, LEFT, 0, 0, 0, 0, 0],
        container=[-1] * 6 + [0] + [-1] * 5,
    )
    tuesday = stepped(route(2, 1, "0 2c 12 7 5c 4 6 T 13 3 1"), side=[0, RIGHT] + [0] * 9)
    return Plan(
        network=network,
        marks=marks.with_stream("paper", paper).fitted(settings.calendar),
        settings=settings,
        routes=(
            replace(monday, truck=bertha, break_before=4, break_minutes=30),
            replace(tuesday, truck=small),
            replace(route(6, 1, "0c 2 12 T 13 3 1"), truck=small),
        ),
        depot=0,
        tips=(5, 3),
        sites=tuple(
            Site(kind, name, truck.type, junction)
            for truck in (bertha, small)
            for kind, name, junction in (
                ("depot", "yard", 0),
                ("tip", "dump", 5),
                ("tip", "mill", 3),
            )
        ),
    )


def on_the_meridian(plan):
    """The plan, moved so that the 180th meridian crosses the middle of its first block."""
    points = plan.network.points + np.array([169.99955, 0])
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    return replace(plan, network=replace(plan.network, points=points.round(7)))
