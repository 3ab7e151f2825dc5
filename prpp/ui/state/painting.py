"""What marking streets on the map does to their marks. What a new value contradicts gives way."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import gcd, lcm
from typing import Any

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.errors import InputError
from prpp.model.limits import MAX_WEEKS
from prpp.model.project import Project
from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.rule import DAILY, Rule
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import OF_THE_STREET, Marks
from prpp.ui.state.workspace import Notice, Workspace

LABELS = {
    "frequency": "frequency",
    "pinned": "pinned days",
    "barred": "barred days",
    "both_kerbs": "kerbs",
    "kerb_rules": "kerbs' days",
    "access": "closing or opening",
    "direction": "direction",
    "rounds": "today's rounds",
    "move": "move to another day",
}
AS_THE_STREET = "as the street"  # for a kerb, in place of a rule's words
# A stream that is tied to another gets its days from that one.
_OF_THE_LEADING_STREAM = ("pinned", "move")


def paint(work: Workspace, edit: dict[str, Any]) -> None:
    """Set one field on some streets, for the stream that is shown or else for all."""
    field, value = edit["field"], edit["value"]
    by_value = defaultdict(list)
    for position, street in enumerate(edit["streets"]):
        by_value[value[position] if isinstance(value, list) else value].append(street)
    project = with_room_for(work, _rules_in(field, by_value))
    marks = project.marks
    for own, streets in by_value.items():
        marks = _for_streams(marks, project.settings, shown_stream(work), field, streets, own)
    work.edit(LABELS[field], marks.fitted(project.settings.calendar), project.settings)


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
        values = {words for pair in values for words in json.loads(pair)} - {"", AS_THE_STREET}
    elif field != "frequency":
        return []
    return [parse_rule(value) for value in values if isinstance(value, str)]


def _for_streams(
    marks: Marks, settings: Settings, stream: str, field: str, streets: list[int], value: Any
) -> Marks:
    def changed(own: Marks) -> Marks:
        return painted(own, settings.calendar, field, np.array(streets, np.int64), value)

    if field in OF_THE_STREET:
        return changed(marks)
    tied = {own.name for own in settings.streams if own.tied_to}
    if stream:
        own = marks.of_stream(stream)
        if stream in tied and stream not in marks.streams:  # The shared pins never held for it.
            own = replace(own, pinned=np.zeros_like(own.pinned))
        return marks.with_stream(stream, changed(own))
    streams = {
        name: own if name in tied and field in _OF_THE_LEADING_STREAM else changed(own)
        for name, own in marks.streams.items()
    }
    return replace(changed(marks), streams=streams)


def painted(marks: Marks, calendar: Calendar, field: str, streets: Ints, value: Any) -> Marks:
    """Marks with one field set to one value on some streets."""
    if field == "frequency":
        return _with_frequency(marks, calendar, streets, value)
    if field in ("pinned", "move"):
        return _with_pins(marks, calendar, streets[marks.frequency[streets] > 0], int(value))
    if field == "barred":
        return marks.edit(streets, barred=int(value), pinned=marks.pinned[streets] & ~int(value))
    if field == "kerb_rules":
        return _with_kerb_rules(marks, calendar, streets, *json.loads(value))
    if field == "rounds":
        return marks.edit(streets, rounds=tuple((day, name) for day, name in json.loads(value)))
    return marks.edit(streets, **{field: value})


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
    bare = streets[~marks.rule[streets].astype(bool) & ~marks.by_kerb[streets]]
    marks = marks.edit(bare, frequency=np.maximum(marks.frequency[bare], mask.bit_count()))
    for rule in set(marks.rule[streets].tolist()) - {None}:
        if not calendar.patterns_of(rule, mask):
            pinned_in_span = {day % (calendar.days_a_week * rule.span) for day in days_of(mask)}
            visits = max(calendar.visits(rule), len(pinned_in_span) * calendar.weeks // rule.span)
            marks = marks.edit(streets[marks.rule[streets] == rule], rule=rule_of(calendar, visits))
    return marks


def _with_kerb_rules(
    marks: Marks, calendar: Calendar, streets: Ints, left: str, right: str
) -> Marks:
    """Each kerb gets a rule's words, none, or the street's. The street's on both joins them."""
    by_kerb = marks.by_kerb

    def of_street(street: int) -> Rule | None:
        if rule := marks.left_rule[street] or marks.right_rule[street]:
            return rule_of(calendar, calendar.visits(rule))
        if rule := marks.rule[street]:
            return rule
        visits = int(marks.frequency[street])
        return rule_of(calendar, visits) if visits else None

    def rules(words: str) -> list[Rule | None]:
        if words == AS_THE_STREET:
            return [of_street(street) for street in streets.tolist()]
        return [parse_rule(words) if words else None] * len(streets)

    if left == right == AS_THE_STREET:
        streets = streets[by_kerb[streets]]
        return marks.edit(streets, rule=rules(left))
    return marks.edit(streets, frequency=0, left_rule=rules(left), right_rule=rules(right))
