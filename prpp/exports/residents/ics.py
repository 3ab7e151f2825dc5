"""One street's dates as an iCalendar file, for a resident's own calendar."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from functools import cache
from uuid import NAMESPACE_URL, uuid5

from icalendar import Calendar, Event

from prpp.exports.residents.days import Year, long_date
from prpp.exports.residents.stretches import Kerb, Stretcher, served_names
from prpp.exports.residents.timetables import timetables
from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.service.dates import Collection
from prpp.model.town.marks import LEFT, RIGHT, WHOLE_STREET
from prpp.model.words import printable
from prpp.sources.schedules.names import NameIndex

_MOST_SUGGESTIONS = 5
_MOST_STRETCHES_IN_A_TITLE = 2


def ics(plan: Plan, *, street: str) -> bytes:
    """A year of all-day events: one for each stream on each of its dates in the street."""
    names, year = _names_meant(plan, street), Year.of(plan.settings.calendar)
    title = printable(f"Collections in {' / '.join(names)}")
    calendar = Calendar()
    calendar.add("prodid", "-//prpp//Collection dates//EN")
    calendar.add("version", "2.0")
    calendar.add("name", title)
    calendar.add("x-wr-calname", title)
    for name in names:
        for event in _events(plan, name, year):
            calendar.add_component(event)
    return calendar.to_ical()


def _events(plan: Plan, name: str, year: Year) -> Iterator[Event]:
    network, stretcher = plan.network, Stretcher(plan.network)
    due: dict[tuple[Collection, str], set[Kerb]] = defaultdict(set)
    for timetable, kerbs in timetables(plan).items():
        if own := [kerb for kerb in kerbs if network.names[kerb.street] == name]:
            for pickup in timetable:
                for visit in year.visits(pickup.days):
                    due[visit, pickup.title(plan)].update(own)
    blocks = {s for s, own in enumerate(network.names) if own == name and plan.street_visits[s]}
    whole = frozenset(Kerb(block, WHOLE_STREET) for block in blocks)
    stretches = cache(lambda kerbs: [str(part) for part in stretcher.join(sorted(kerbs))])

    now = datetime.now(UTC)
    for visit, what in sorted(due):
        served = _with_sides_joined(due[visit, what])
        summary, parts = f"{what}: {name}", stretches(served)
        if served != whole:
            more = len(parts) - _MOST_STRETCHES_IN_A_TITLE
            summary += f", {'; '.join(parts[:_MOST_STRETCHES_IN_A_TITLE])}"
            summary += f"; and {more} more" * (more > 0)
        lines = [f"{name}, {part}" for part in parts]
        if visit.actual != visit.usual:
            lines.append(f"Moved from {long_date(visit.usual)} by a holiday.")
        lines += [year.caveat, network.credit]
        event = Event()
        # The id has the usual date, so that a holiday added later moves the same event.
        identity = printable(f"prpp:{network.title}/{name}/{what}/{visit.usual}")
        event.add("uid", str(uuid5(NAMESPACE_URL, identity)))
        event.add("dtstamp", now)
        event.add("dtstart", visit.actual)
        event.add("dtend", visit.actual + timedelta(days=1))
        event.add("summary", printable(summary))
        event.add("description", "\n".join(printable(line) for line in lines if line))
        event.add("transp", "TRANSPARENT")
        yield event


def _with_sides_joined(kerbs: set[Kerb]) -> frozenset[Kerb]:
    """Where both sides of a block are among some kerbs, the whole block in their place."""
    return frozenset(
        Kerb(kerb.street, WHOLE_STREET)
        if {Kerb(kerb.street, LEFT), Kerb(kerb.street, RIGHT)} <= kerbs
        else kerb
        for kerb in kerbs
    )


def _names_meant(plan: Plan, wanted: str) -> list[str]:
    """The served streets of a name, which may be abbreviated or in another case."""
    served, names = served_names(plan), plan.network.names
    if wanted in served:
        return [wanted]
    known = NameIndex(sorted(set(names) - {""})).exact(wanted).names
    if found := [name for name in known if name in served]:
        return found
    if known:
        reasons = (reason for street, reason in plan.unserved if names[street] in known)
        why = next(reasons, "It is not marked for any visits. Mark it, and plan again.")
        what = f" for {plan.only_stream}" if plan.only_stream else ""
        raise InputError(f"'{known[0]}' has no collection{what} in this plan. {why}")
    folded, typed = {name.casefold(): name for name in served}, wanted.strip().casefold()
    close = [name for name in folded if typed and typed in name]
    close += get_close_matches(typed, folded, _MOST_SUGGESTIONS)
    offers = [f"'{folded[name]}'" for name in dict.fromkeys(close or folded)][:_MOST_SUGGESTIONS]
    hint = f"Did you mean {' or '.join(offers)}?" if close else f"It has {', '.join(offers)}, …"
    raise InputError(f"The plan has no street '{wanted}'. {hint if offers else 'None has a name.'}")
