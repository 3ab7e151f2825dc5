"""Bringing the plans of earlier releases up to date.

Settings and marks need nothing here: what a record lacks takes the model's default.
"""

from prpp.model.plans.plan import Plan
from prpp.model.record import Record, before_format_3
from prpp.model.town.signs import THROUGH_TRAFFIC

# Earlier releases did not promise these, or measured them in another way.
_LATER_WISHES = ("fair", "territories", "strays", "finish", THROUGH_TRAFFIC)


def migrated(plan: Plan, record: Record) -> Plan:
    """A plan as it was read from its record, which says so if it misses a wish of later origin."""
    if not before_format_3(record["settings"]) or plan.settings.mode != "truck" or not plan.routes:
        return plan

    from prpp.planning.shortfalls import shortfalls

    missed = {
        wish: note
        for wish, note in shortfalls(plan).items()
        if wish in _LATER_WISHES and wish not in plan.waived
    }
    return plan.changed(waived=(*missed, *plan.waived), notes=(*missed.values(), *plan.notes))
