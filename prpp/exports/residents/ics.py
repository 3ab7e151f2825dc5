"""One street's dates as an iCalendar file, for a resident's own calendar."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from difflib import get_close_matches
from functools import cache
from typing import Any, NamedTuple
from uuid import NAMESPACE_URL, uuid5

from icalendar import Parameters, vText
from icalendar.parser import Contentline

from prpp.exports.languages import language
from prpp.exports.residents.days import spans_text, weeks_caveat
from prpp.exports.residents.stretches import Kerb, Stretcher, served_names
from prpp.exports.residents.timetables import Pickup, timetables
from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.service.dates import Collection, Year
from prpp.model.service.hours import Span, spans_on
from prpp.model.town.marks import LEFT, RIGHT, WHOLE_STREET
from prpp.model.words import printable
from prpp.sources.schedules.names import NameIndex

_MOST_SUGGESTIONS = 5
_MOST_STRETCHES_IN_A_TITLE = 2
_SEQUENCE_COUNTS_FROM = datetime(2026, 1, 1, tzinfo=UTC)  # Its seconds fit 32 bits until 2094.
_NOTICE = timedelta(days=35)  # An event tells of a cancelled visit that follows within this time.


class _Event(NamedTuple):
    """One stream's visit to the parts of a street that have the same hours."""

    visit: Collection
    pickup: Pickup  # without days
    spans: tuple[Span, ...]


def ics(plan: Plan, *, street: str) -> bytes:
    """A year of events: one for each stream on each of its dates in the street."""
    return StreetCalendars(plan).file(_names_meant(plan, street))


class StreetCalendars:
    """Writes the calendars of a plan's streets, and does the work on the town once."""

    _last_sequence = 0

    def __init__(self, plan: Plan) -> None:
        self._plan, self._say = plan, language(plan.settings.language)
        self._year, self._now = Year.of(plan.settings.calendar), datetime.now(UTC)
        self._visits, self._cancelled = cache(self._year.visits), cache(self._year.cancelled)
        self._stretches, self._text_line = cache(self._stretches_of), cache(text_line)
        self._stretcher = Stretcher(plan.network)
        self._sequence = self._next_sequence(self._now)
        names = plan.network.names
        self._kerbs: dict[str, dict[Pickup, list[Kerb]]] = defaultdict(lambda: defaultdict(list))
        for timetable, kerbs in timetables(plan).items():
            for kerb in kerbs:
                for pickup in timetable:
                    self._kerbs[names[kerb.street]][pickup].append(kerb)
        self._marked: dict[str, set[Kerb]] = defaultdict(set)
        for street in plan.street_visits.nonzero()[0].tolist():
            self._marked[names[street]].add(Kerb(street, WHOLE_STREET))

    @classmethod
    def _next_sequence(cls, now: datetime) -> int:
        """A revision number above that of every earlier export.

        A calendar program moves an event only if its SEQUENCE has risen. We cannot know which
        file a resident has, so the number is the time of the export.
        """
        seconds = int((now - _SEQUENCE_COUNTS_FROM).total_seconds())
        cls._last_sequence = max(seconds, cls._last_sequence + 1)
        return cls._last_sequence

    def file(self, names: Sequence[str], more: Sequence[bytes] = ()) -> bytes:
        """The calendar of some streets, with more lines in its head."""
        title = self._say("Collections in {place}", place=" / ".join(names))
        head = [text_line("NAME", title), text_line("X-WR-CALNAME", title), *more]
        head.append(text_line("X-WR-CALDESC", f"{self._plan.network.title}: {self._plan.name}"))
        return calendar_file([*head, *(line for name in names for line in self._events(name))])

    def _events(self, name: str) -> Iterator[bytes]:
        due: dict[_Event, set[Kerb]] = defaultdict(set)
        dropped: dict[_Event, set[date]] = defaultdict(set)
        for pickup, kerbs in self._kerbs[name].items():
            mask, rule, hours = pickup.days
            for visit in self._visits(mask, rule):
                event = _Event(visit, pickup.any_day(), spans_on(hours, visit.usual.weekday()))
                due[event].update(kerbs)
                dropped[event].update(
                    day for day in self._cancelled(mask, rule)
                    if visit.actual < day <= visit.actual + _NOTICE
                )  # fmt: skip
        seen: dict[str, int] = defaultdict(int)
        for event in sorted(due, key=lambda e: (e.visit, e.pickup.title(self._plan), e.spans)):
            # The id has the usual date, so that a holiday added later moves the same event. It is
            # the same in every language, and a street's second event of a date has a number.
            what = event.pickup.title(self._plan)
            identity = f"prpp:{self._plan.network.title}/{name}/{what}/{event.visit.usual}"
            seen[identity] += 1
            if seen[identity] > 1:
                identity += f"/{seen[identity]}"
            yield b"BEGIN:VEVENT"
            yield f"UID:{uuid5(NAMESPACE_URL, printable(identity))}".encode()
            yield f"DTSTAMP:{self._now:%Y%m%dT%H%M%SZ}".encode()
            yield f"SEQUENCE:{self._sequence}".encode()
            yield from _start_and_end(event.visit.actual, event.spans)
            yield from self._words(name, event, _with_sides_joined(due[event]), dropped[event])
            yield b"TRANSP:TRANSPARENT"
            yield b"END:VEVENT"

    def _words(
        self, name: str, event: _Event, served: frozenset[Kerb], dropped: set[date]
    ) -> Iterator[bytes]:
        say, parts = self._say, self._stretches(served)
        summary = f"{event.pickup.title(self._plan, say)}: {name}"
        if served != self._marked[name]:
            summary += f", {'; '.join(parts[:_MOST_STRETCHES_IN_A_TITLE])}"
            if (more := len(parts) - _MOST_STRETCHES_IN_A_TITLE) > 0:
                summary += f"; {say('and {number} more', number=more)}"
        lines = [*(f"{name}, {part}" for part in parts), spans_text(event.spans)]
        if event.visit.actual != event.visit.usual:
            usual = say.long_date(event.visit.usual)
            lines.append(say("Moved from {date} by a holiday.", date=usual))
        for day in sorted(dropped):
            lines.append(say("No collection on {date}, a holiday.", date=say.long_date(day)))
        lines += [weeks_caveat(self._year, say), self._plan.network.credit]
        yield self._text_line("SUMMARY", summary)
        yield self._text_line("DESCRIPTION", *filter(None, lines))

    def _stretches_of(self, kerbs: frozenset[Kerb]) -> list[str]:
        return [part.in_words(self._say) for part in self._stretcher.join(sorted(kerbs))]


def calendar_file(lines: Sequence[bytes]) -> bytes:
    """Some lines between a calendar's first and last."""
    head = (b"BEGIN:VCALENDAR", b"VERSION:2.0", b"PRODID:-//prpp//Collection dates//EN")
    return b"\r\n".join([*head, *lines, b"END:VCALENDAR", b""])


def text_line(name: str, *lines: str) -> bytes:
    """A property with some lines of text, escaped and folded.

    A city's calendars repeat few texts in very many events, so they are joined from such lines.
    """
    text: Any = vText("\n".join(map(printable, lines)))
    return Contentline.from_parts(name, Parameters(), text).to_ical()


def _start_and_end(day: date, spans: tuple[Span, ...]) -> Iterator[bytes]:
    """The whole day, or the posted hours. These have no zone, so they are the resident's own."""
    if not spans:
        yield f"DTSTART;VALUE=DATE:{day:%Y%m%d}".encode()
        yield f"DTEND;VALUE=DATE:{day + timedelta(days=1):%Y%m%d}".encode()
        return
    midnight = datetime.combine(day, time())
    for name, minutes in (("DTSTART", spans[0].start), ("DTEND", spans[-1].end)):
        yield f"{name}:{midnight + timedelta(minutes=minutes):%Y%m%dT%H%M%S}".encode()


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
