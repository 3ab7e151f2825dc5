"""Bringing the work of earlier releases up to date.

What a record lacks takes the model's default. A new setting needs a line here only if its default
would change what a stored plan means, or what it costs.
"""

from dataclasses import replace

from prpp.model.plans.plan import Plan
from prpp.model.record import Record, marks_from, settings_from
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.model.town.signs import THROUGH_TRAFFIC

# Earlier releases did not promise these, or measured them in another way.
_LATER_WISHES = ("fair", "territories", "strays", "finish", THROUGH_TRAFFIC)


def marks_and_settings(network: Network, record: Record) -> tuple[Marks, Settings]:
    """The marks and the settings of a project's, a plan's or an autosave's record of any format."""
    marks, settings = marks_from(network, record["marks"]), settings_from(record["settings"])
    if not before_format_3(record["settings"]):
        return marks, settings
    # Before format 3, a stream of containers only was one whose own marks were blank.
    named = {container.stream or settings.streams[0].name for container in marks.containers}
    bare = {name for name in named & marks.streams.keys() if not marks.streams[name].served.any()}
    streams = tuple(replace(s, containers_only=s.name in bare) for s in settings.service.streams)
    bare &= {stream.name for stream in streams}
    others = {name: own for name, own in marks.streams.items() if name not in bare}
    has_start = any(settings.applied(None, kind).start_time for kind in settings.truck_types)
    return replace(marks, streams=others), settings.changed(
        service=replace(settings.service, streams=streams),
        map_details=False,
        containers_in_pass=not marks.containers,
        use_hours=not has_start,  # The map's hours would bind a plan that never knew them.
    )


def before_format_3(settings: Record) -> bool:
    """Whether a record of settings was written before format 3, which stores every setting."""
    return "finish_streets" not in settings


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
