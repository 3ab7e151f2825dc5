import pytest

from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from tests.solver.fleet.cases import case, place
from tests.towns import grid

NETWORK, CAFE = grid(9, 9), 80


@pytest.mark.parametrize("shift", [8, 1.5])
def test_each_crew_drives_to_the_named_place_for_its_break(shift):
    streets = case(NETWORK, NETWORK.u % 9 < 4, days=1, shift_hours=shift, break_minutes=10)
    plan = plan_week(*streets.under(break_at=place(NETWORK, CAFE)), Control(iterations=2000))
    for route in plan.routes:
        metres = NETWORK.to_metres(
            NETWORK.node_points[[NETWORK.tail[route.arcs[route.break_before]], CAFE]]
        )
        assert abs(metres[0] - metres[1]).sum() <= 101
