"""A plan as the editor gets it: the routes that collect each street."""

import numpy as np

from prpp.model.plans.plan import Plan
from prpp.model.record import Record
from prpp.ui.editor.columns import runs, trouble_column
from prpp.ui.state.memo import remembered, stream_part
from prpp.web import palette
from prpp.web.places import plan_flags
from prpp.web.visits import street_visits


@remembered
def planned(whole: Plan, stream: str) -> Record:
    """The plan of one stream, or with "" of all."""
    plan = stream_part(whole, stream)
    visits, positions = street_visits(plan)
    return {
        "visits": runs(positions, visits),
        "trouble": trouble_column(len(plan.network), plan.unserved),
        "daySets": np.unique(plan.street_days).tolist(),
        "places": plan_flags(plan),
        "streams": [stream.name for stream in plan.settings.streams],
        "routes": [
            {"day": int(route.day) - 1, "truck": int(route.truck.number), "locked": route.locked}
            for route in plan.routes
        ],
        "trucks": {
            int(truck.number): {
                "name": truck.name if plan.settings.mode == "truck" else "",
                "colours": [palette.truck_colour(truck.number, dark) for dark in (False, True)],
            }
            for truck in plan.trucks
        },
    }
