"""A plan as the editor gets it: the routes that collect each street."""

from weakref import WeakKeyDictionary

import numpy as np

from prpp.model.plan import Plan
from prpp.model.record import Record
from prpp.ui.editor.columns import runs, trouble_column
from prpp.web import palette
from prpp.web.places import plan_flags
from prpp.web.visits import street_visits

# The page is drawn again after every click, and mostly with the same plan.
_last: WeakKeyDictionary[object, tuple[Plan, str, Record]] = WeakKeyDictionary()


def planned(owner: object, plan: Plan, stream: str) -> Record:
    """The plan of one stream, or with "" of all. It is remembered for as long as `owner` lives."""
    if _last.get(owner, ())[:2] != (plan, stream):
        known = stream in [own.name for own in plan.settings.streams]
        _last[owner] = plan, stream, _described(plan.of_stream(stream) if known else plan)
    return _last[owner][2]


def _described(plan: Plan) -> Record:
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
