"""What marking streets on the map does to their marks. What a new value contradicts gives way."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import gcd, lcm
from typing import Any

import numpy as np

from prpp.model.arrays import Ints, Objects
from prpp.model.errors import InputError
from prpp.model.limits import MAX_WEEKS
from prpp.model.project import Project
from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.edits import with_kerbside
from prpp.model.service.holidays import parse_date
from prpp.model.service.hours import Hours, parse_hours
from prpp.model.service.rule import DAILY, Rule
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.kerbs import with_kerbs_swapped
from prpp.model.town.marks import OF_THE_STREET, Marks
from prpp.ui.state.workspace import Notice, Workspace

LABELS = {
    "frequency": "frequency",
    "pinned": "pinned days",
    "barred": "barred days",
    "both_kerbs": "kerbs",
    "kerb_rules": "kerbs' days",
    "hours": "posted hours",
    "avoid": "hours to avoid",
    "access": "closing or opening",
    "closures": "dates of closure",
    "direction": "direction",
    "turning": "way of turning",
    "rounds": "today's rounds",
}
AS_THE_STREET = "as the street"  # for a kerb, in place of a rule's words
# These fields set several columns. Their value is the JSON of a list with words for each, or null
# for one that is to stay as it is.
PARTS = {
    "kerb_rules": ("left_rule", "right_rule"),
    "hours": ("hours", "left_hours", "right_hours"),
    "avoid": ("avoid", "no_collecting"),
}


def paint(work: Workspace, edit: dict[str, Any]) -> None:
    """Set one field on some streets, for the stream that is shown or else for all."""
    field, value = edit["field"], edit["value"]
    by_value = defaultdict(list)
    for position, street in enumerate(edit["streets"]):
        by_value[value[position] if isinstance(value, list) else value].append(street)
    project = with_room_for(work, _rules_in(field, by_value))
    if field in ("frequency", "kerb_rules") and any(by_value):
        project = _with_kerbside(work, project)
    marks, stream = project.marks, shown_stream(work)
    for own, streets in by_value.items():
        marks = _for_streams(marks, project.settings, stream, field, np.array(streets), own)
    changed = work.edit(LABELS[field], marks.fitted(project.settings.calendar), project.settings)
    if changed and (advice := _advice(field, project, marks)):
        work.notice = Notice("info", advice)


def swap_sides(work: Workspace, edit: dict[str, Any]) -> None:
    """Give each kerb of some streets the other's days and hours, or say that they are right."""
    marks, streets = work.project.marks, np.array(edit["streets"])
    if np.any(edit["value"]):  # A brush sends one value for each street.
        work.edit("swap of kerbs", with_kerbs_swapped(marks, streets, shown_stream(work) or None))
    elif marks.sides_guessed[streets].any():
        plan = work.project.plan  # No route changes, so it stays up to date.
        plan = plan and plan.changed(marks=plan.marks.edit(streets, sides_guessed=False))
        work.edit("check of kerbs", marks.edit(streets, sides_guessed=False), plan=plan)


def _with_kerbside(work: Workspace, project: Project) -> Project:
    """The project in which the stream that is shown may have streets. The planner is told."""
    streams = project.settings.streams
    name = streams[0].name if len(streams) == 1 else shown_stream(work)
    changed = with_kerbside(project, name)
    if changed is not project:
        work.notice = Notice(
            "info", f"Until now, {name} had containers only. Now it serves streets too."
        )
    return changed


def _advice(field: str, before: Project, marks: Marks) -> str:
    """What the planner should know about a mark that has just been made."""
    if field == "hours" and (marks.by_kerb != before.marks.by_kerb).any():
        return "Where the two kerbs have different hours, each now gets a pass of its own."
    if field == "avoid" and before.settings.start_time is None:
        return (
            "Say when trucks leave, under Settings in step 3, so that they can keep to these hours."
        )
    if field == "closures":
        return (
            "A closure with dates leaves the standing plan as it is. In step 3, under More, you "
            "can see the rounds that it affects and plan those dates."
        )
    return ""


def shown_stream(work: Workspace) -> str:
    """The stream that the planner has chosen, or "" for the whole service."""
    names = [stream.name for stream in work.project.settings.streams]
    return work.view.stream if work.view.stream in names and len(names) > 1 else ""


def with_room_for(work: Workspace, rules: Iterable[Rule]) -> Project:
    """The project with a period that is long enough for some rules. The planner is told."""
    project = work.project
    for rule in rules:
        calendar = project.settings.calendar
        weeks = lcm(calendar.weeks, rule.span)
        if calendar.weeks < weeks <= MAX_WEEKS:
            project = project.with_settings(project.settings.changed(weeks=weeks))
            work.notice = Notice(
                "info",
                f"The plan now covers {weeks} weeks, to make room for '{rule}'. "
                "All other streets are served as often as before.",
            )
        if misfit := project.settings.calendar.misfit(rule):
            raise InputError(misfit)
    return project


def rule_of(calendar: Calendar, often: int | str) -> Rule:
    """The rule of some words, or of so many visits in the period."""
    if isinstance(often, str):
        return parse_rule(often)
    if often >= calendar.days > 1:
        return DAILY
    shared = gcd(often, calendar.weeks)
    return Rule(often // shared, calendar.weeks // shared)


def _rules_in(field: str, values: Iterable[Any]) -> list[Rule]:
    if field == "kerb_rules":
        values = {words for pair in values for words in json.loads(pair)} - {AS_THE_STREET}
    elif field != "frequency":
        return []
    return [parse_rule(value) for value in values if value and isinstance(value, str)]


def _for_streams(
    marks: Marks, settings: Settings, stream: str, field: str, streets: Ints, value: Any
) -> Marks:
    """Paint for one stream, or for all. Kerbs' days give no stream the street of another."""
    calendar = settings.calendar
    if field in OF_THE_STREET:
        return painted(marks, calendar, field, streets, value)
    if stream:
        own = painted(marks.of_stream(stream), calendar, field, streets, value)
        return marks.with_stream(stream, own)
    kerbside = (own.name for own in settings.streams if not own.containers_only)
    taken = np.count_nonzero([marks.of_stream(name).served for name in kerbside], axis=0) > 0

    def change(own: Marks) -> Marks:
        reached = streets[(own.served | ~taken)[streets]] if field == "kerb_rules" else streets
        return painted(own, calendar, field, reached, value)

    return marks.change_all(change)


def painted(marks: Marks, calendar: Calendar, field: str, streets: Ints, value: Any) -> Marks:
    """Marks with one field set to one value on some streets."""
    match field:
        case "frequency":
            return _with_frequency(marks, calendar, streets, value)
        case "pinned":
            return _with_pins(marks, calendar, streets, int(value))
        case "barred":
            pinned = marks.pinned[streets] & ~int(value)
            return marks.edit(streets, barred=int(value), pinned=pinned)
        case "kerb_rules":
            return _with_kerb_rules(marks, calendar, streets, *json.loads(value))
        case "hours":
            return _with_posted_hours(
                marks.edit(streets, **_hours(field, value)), calendar, streets
            )
        case "avoid":
            return marks.edit(streets, **_hours(field, value))
        case "closures":
            return _with_closure(marks, streets, value)
        case "rounds":
            return marks.edit(streets, rounds=tuple((day, name) for day, name in json.loads(value)))
    return marks.edit(streets, **{field: value})


def _hours(field: str, value: str) -> dict[str, Hours]:
    parts = zip(PARTS[field], json.loads(value), strict=True)
    return {column: parse_hours(words) for column, words in parts if words is not None}


def _with_posted_hours(marks: Marks, calendar: Calendar, streets: Ints) -> Marks:
    """One pass cannot keep to two kerbs' different hours, so such a street is served by kerb."""
    unlike = [
        (marks.left_hours[s] or marks.hours[s]) != (marks.right_hours[s] or marks.hours[s])
        for s in streets.tolist()
    ]
    whole = streets[np.array(unlike, bool) & (marks.served & ~marks.by_kerb)[streets]]
    return _with_kerb_rules(marks, calendar, whole, None, None)


def _with_closure(marks: Marks, streets: Ints, dates: str) -> Marks:
    """Add a closure, given as its first and last date. Without any, all closures go."""
    if not dates:
        return marks.edit(streets, closures=())
    first, last = map(parse_date, dates.split(".."))
    if last < first:
        raise InputError("The closure ends before it begins. Change one of its dates.")
    closures = [tuple(sorted({*own, (first, last)})) for own in marks.closures[streets]]
    return marks.edit(streets, closures=closures)


def _with_frequency(marks: Marks, calendar: Calendar, streets: Ints, often: int | str) -> Marks:
    """A number of visits becomes a rule where the calendar names its weekdays."""
    pinned = marks.pinned[streets]
    if not often or (isinstance(often, int) and not calendar.weekdays):
        return marks.edit(
            streets, frequency=often, pinned=pinned * (np.bitwise_count(pinned) <= int(often))
        )
    rule = rule_of(calendar, often)
    kept = [mask if calendar.patterns_of(rule, mask) else 0 for mask in pinned.tolist()]
    return marks.edit(streets, rule=rule, pinned=np.array(kept, np.int64))


def _with_pins(marks: Marks, calendar: Calendar, streets: Ints, mask: int) -> Marks:
    """A street that is pinned to more days than it has, or to others, gets those days."""
    marks = marks.edit(streets, pinned=mask, barred=marks.barred[streets] & ~mask)
    if not mask:
        return marks
    bare = streets[(marks.served & ~marks.rule.astype(bool) & ~marks.by_kerb)[streets]]
    marks = marks.edit(bare, frequency=np.maximum(marks.frequency[bare], mask.bit_count()))
    for rule in set(marks.rule[streets].tolist()) - {None}:
        if not calendar.patterns_of(rule, mask):
            pinned_in_span = {day % (calendar.days_a_week * rule.span) for day in days_of(mask)}
            visits = max(calendar.visits(rule), len(pinned_in_span) * calendar.weeks // rule.span)
            marks = marks.edit(streets[marks.rule[streets] == rule], rule=rule_of(calendar, visits))
    return marks


def _with_kerb_rules(
    marks: Marks, calendar: Calendar, streets: Ints, left: str | None, right: str | None
) -> Marks:
    """Each kerb gets a rule's words, none, or the street's. The street's on both joins them.

    A kerb that is given None stays served as it was.
    """
    by_kerb = marks.by_kerb

    def of_street(street: int) -> Rule | None:
        if rule := marks.left_rule[street] or marks.right_rule[street]:
            return rule_of(calendar, calendar.visits(rule))
        visits, days = int(marks.frequency[street]), days_of(int(marks.pinned[street]))
        rule = marks.rule[street] or (rule_of(calendar, visits) if visits else None)
        if rule and not rule.day_sets and len(days) == visits:  # A kerb has no pins of its own.
            named = tuple(7 * calendar.week(day) + calendar.weekday(day) for day in days)
            return replace(rule, visits=visits, weeks=calendar.weeks, day_sets=(named,))
        return rule

    def rules(words: str | None, had: Objects) -> list[Rule | None]:
        if words is None:
            return [had[s] if by_kerb[s] else of_street(s) for s in streets.tolist()]
        if words == AS_THE_STREET:
            return [of_street(street) for street in streets.tolist()]
        return [parse_rule(words) if words else None] * len(streets)

    if left == right == AS_THE_STREET:
        streets = streets[by_kerb[streets]]
        return marks.edit(streets, rule=rules(left, marks.rule), sides_guessed=False)
    left_rules, right_rules = rules(left, marks.left_rule), rules(right, marks.right_rule)
    return marks.edit(streets, frequency=0, left_rule=left_rules, right_rule=right_rules)
