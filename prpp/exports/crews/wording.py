"""A route's cues in the crew's language, for the sheets and for the cab."""

from typing import NamedTuple

from prpp.exports.crews.cues import Action, Cue, Hand
from prpp.exports.crews.instructions import Leg
from prpp.exports.crews.turns import Turn
from prpp.exports.junctions import Kind
from prpp.exports.languages import Language, capitalised, isolated
from prpp.exports.places import depot_of
from prpp.exports.residents.days import spans_text
from prpp.exports.routes import stops
from prpp.model.plans.plan import Plan, Route
from prpp.model.service.hours import time_of_day
from prpp.model.words import clock

_BETWEEN = " · "


class Heading(NamedTuple):
    """The first line of an instruction."""

    sign: str  # a Turn, or a stop's Action
    lead: str  # such as 'Turn left:'
    subject: str  # the street, or what is done at a stop


class Line(NamedTuple):
    """A further line."""

    text: str
    works: bool = False  # something is collected
    sign: str = ""  # of a side trip
    street: str = ""  # where it is not the heading's


class Wording:
    """Words the cues of one route."""

    def __init__(self, plan: Plan, route: Route, say: Language, miles: bool) -> None:
        self._plan, self._route, self._say, self._miles = plan, route, say, miles
        self._leaves = plan.leaves(route)
        self._changes_stream = len(set(route.stream.tolist())) > 1

    def time(self, minutes: float) -> str:
        """A moment of the route: by the clock, or else counted from the start."""
        return clock(minutes) if self._leaves is None else time_of_day(self._leaves + minutes)

    def heading(self, cue: Cue) -> Heading:
        """The turn and the street, or the stop."""
        say = self._say
        if cue.action == Action.TIP:
            tip = cue.street.name
            words = say("Unload at the tip: {tip}", tip=tip) if tip else say("Unload at the tip")
            return Heading(cue.action, "", words)
        if cue.action == Action.BREAK:
            words = say("Break, {minutes} min", minutes=say.number(cue.lasts))
            return Heading(cue.action, "", words)
        if cue.action == Action.WAIT:
            words = say("Wait until {time}", time=self.time(cue.minutes + cue.lasts))
            return Heading(cue.action, "", words)
        if cue.on_foot:
            return Heading(cue.turn, say("Stop at:"), cue.street.label(say))
        return Heading(cue.turn, self._turn(cue), cue.street.label(say))

    def lines(self, legs: list[Leg]) -> list[Line]:
        """What is done after the heading of the first leg."""
        lines, street, came_out = [], legs[0].cue.street, False
        for leg in legs:
            cue = leg.cue
            if cue.is_stop:
                return [Line(self._about_stop(cue))]
            works, label = cue.action == Action.COLLECT, cue.street.label(self._say)
            if leg.aside:
                lines.append(Line(self._about(leg), works, cue.onward, self._aside(cue, label)))
            elif works or not cue.exit:
                is_new = cue.street != street and Kind.STREET in (cue.street.kind, street.kind)
                words = self._about(leg)
                if came_out:
                    words = self._say("Then straight on") + _BETWEEN + words
                lines.append(Line(words, works, street=label if is_new else ""))
                came_out = cue.comes_back and not cue.on_foot
                street = leg.via[-1] if leg.via else cue.street
            lines += self._containers(cue)
        return lines

    def ending(self) -> str:
        """What follows the last cue. One stream's part of a route may have more to come."""
        plan, say = self._plan, self._say
        if plan.settings.mode != "truck" or (depot := depot_of(plan, self._route)) is None:
            return say("Back at the start")
        if stops(plan.network, self._route)[-1] != depot.junction:
            if plan.only_stream:
                return say("Go on with the next stream's sheet")
            return say("The route ends here")
        if depot.name:
            return say("Back at the depot: {depot}", depot=depot.name)
        return say("Back at the depot")

    def _turn(self, cue: Cue) -> str:
        say = self._say
        if cue.full_circle:
            return say("Once round the roundabout, then exit {number}:", number=cue.exit)
        return {
            Turn.SET_OFF: say("Set off:"),
            Turn.STRAIGHT: say("Straight on:"),
            Turn.BEAR_LEFT: say("Bear left:"),
            Turn.BEAR_RIGHT: say("Bear right:"),
            Turn.LEFT: say("Turn left:"),
            Turn.RIGHT: say("Turn right:"),
            Turn.SHARP_LEFT: say("Sharp left:"),
            Turn.SHARP_RIGHT: say("Sharp right:"),
            Turn.ROUND: say("Turn round:"),
            Turn.DRIVE_OUT: say("Drive out forwards:"),
            Turn.ROUNDABOUT: say("Roundabout, exit {number}:", number=cue.exit),
        }[cue.turn]

    def _aside(self, cue: Cue, street: str) -> str:
        if cue.onward in (Turn.LEFT, Turn.BEAR_LEFT, Turn.SHARP_LEFT):
            return self._say("On the left, {street}", street=street)
        if cue.onward in (Turn.RIGHT, Turn.BEAR_RIGHT, Turn.SHARP_RIGHT):
            return self._say("On the right, {street}", street=street)
        return street

    def _about(self, leg: Leg) -> str:
        say, cue = self._say, leg.cue
        parts = [self._there_and_back(cue) if cue.comes_back else self._one_way(cue)]
        if leg.via:
            parts.append(say("by {streets}", streets=", ".join(isolated(s.name) for s in leg.via)))
        if cue.action == Action.COLLECT and self._changes_stream:
            parts.append(isolated(self._plan.settings.streams[cue.stream].name))
        kerbs = {
            Hand.LEFT: say("left kerb"),
            Hand.RIGHT: say("right kerb"),
            Hand.BOTH: say("both kerbs"),
        }
        parts += [kerbs.get(cue.kerb, ""), spans_text(cue.posted)]
        if cue.reversed_m and cue.action == Action.COLLECT and not cue.comes_back:
            parts.append(say("reverse {distance}", distance=self._distance(cue.reversed_m)))
        return _BETWEEN.join(filter(None, parts))

    def _one_way(self, cue: Cue) -> str:
        """Where no name or number marks its end, a cue gives its length."""
        say, place, distance = self._say, self._place(cue), self._distance(cue.metres)
        if cue.action == Action.COLLECT and cue.exit:
            return say("Collect on the roundabout")
        if cue.action == Action.COLLECT and place:
            return say("Collect to {place}", place=place)
        if cue.action == Action.COLLECT:
            return say("Collect for {distance}", distance=distance)
        if cue.reversed_m:
            return capitalised(say("reverse {distance}", distance=distance))
        if self._plan.settings.mode == "truck" and place:
            return say("Drive to {place}", place=place)
        if self._plan.settings.mode == "truck":
            return say("Drive {distance}", distance=distance)
        if place:
            return say("Pass to {place}", place=place)
        return say("Pass for {distance}", distance=distance)

    def _there_and_back(self, cue: Cue) -> str:
        say, collects = self._say, cue.action == Action.COLLECT
        distance = self._distance(cue.metres / 2)
        if cue.on_foot:
            return say("Collect on foot, {distance}", distance=distance)
        if cue.reversed_m and collects:
            return say("Reverse in {distance}, collect and drive out", distance=distance)
        if cue.reversed_m:
            return say("Reverse in {distance} and drive out", distance=distance)
        if cue.until.kind == Kind.DEAD_END and collects and not (cue.on_way_back and cue.kerb):
            return say("Collect the dead end in and out, {distance}", distance=distance)
        one_way = cue._replace(metres=cue.metres / 2)
        if cue.on_way_back:
            there = self._one_way(one_way._replace(action=Action.TRAVEL))
            return say("{there}, turn and collect on the way back", there=there)
        return say("{there}, turn and come back", there=self._one_way(one_way))

    def _place(self, cue: Cue) -> str:
        """Where a cue ends. Unnamed streets are too many for a driver to tell which is meant."""
        return "" if cue.until.kind == Kind.UNNAMED else cue.until.phrase(self._say)

    def _containers(self, cue: Cue) -> list[Line]:
        say, lines = self._say, []
        for hand in dict.fromkeys(hand for _, hand in cue.containers):
            own = [container for container, at in cue.containers if at == hand]
            number = sum(container.count for container in own)
            if hand == Hand.LEFT:
                words = say.counted(
                    "Empty {n} container on the left", "Empty {n} containers on the left", number
                )
            else:
                words = say.counted(
                    "Empty {n} container on the right", "Empty {n} containers on the right", number
                )
            named = (f"{isolated(c.name)} ({c.count} × {say.number(c.litres)} L)" for c in own)
            stream = [self._plan.settings.streams[cue.stream].name] if self._changes_stream else []
            lines.append(Line(_BETWEEN.join([words, *stream, ", ".join(named).strip()]), True))
        return lines

    def _about_stop(self, cue: Cue) -> str:
        say, settings = self._say, self._plan.settings
        if cue.action == Action.BREAK:
            return say("Until {time}", time=self.time(cue.minutes + cue.lasts))
        if cue.action == Action.WAIT:
            return say("About {minutes} min", minutes=say.number(max(cue.lasts, 1)))
        parts = [say("About {tonnes} t", tonnes=say.number(cue.load_kg / 1000, 1))]
        if settings.service.streams:
            parts.append(isolated(settings.streams[cue.stream].name))
        if (tip := settings.place("tip", cue.street.name)) and tip.open:
            parts.append(say("open {hours}", hours=spans_text([tip.open])))
        return _BETWEEN.join(parts)

    def _distance(self, metres: float) -> str:
        return self._say.short_distance(metres, self._miles)
