"""The streets that are picked, and the routes that could take them."""

from collections import Counter
from html import escape
from typing import NamedTuple

import numpy as np
import streamlit as st

from prpp.api import hand
from prpp.model.messages.notes import some
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results.money import in_currency
from prpp.model.words import UNNAMED, count, short_distance
from prpp.ui.panels.hand_changes import duration
from prpp.ui.state.hand import Change
from prpp.ui.state.memo import remembered
from prpp.ui.state.painting import shown_stream
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, heading, is_dark, note, small
from prpp.web import palette

_BEST_OFFERS = 4
_MOST_NAMED = 3


class _Offer(NamedTuple):
    """A route that could take one stream's work in the picked streets."""

    stream: str  # empty where the service has only one
    room: hand.Room

    @property
    def key(self) -> tuple[str, int, int]:
        return self.stream, self.room.day, self.room.truck.number


def show(work: Workspace, plan: Plan) -> None:
    """The picked streets, the cheapest routes with room for them, and a list of all routes."""
    picked = work.hand.picked
    metres = float(plan.network.length_m[list(picked)].sum())
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        heading(f"{count(len(picked), 'block')} picked, {short_distance(metres, work.view.miles)}")
        st.button("Clear", on_click=action(work, setattr, work.hand, "picked", ()))
    offers = _offers(plan, picked, shown_stream(work))
    if not offers:
        small("None of them is collected in this plan, for the stream that is shown.")
        return
    names = dict.fromkeys(plan.network.names[street] or UNNAMED for street in picked)
    # On the map of one day, a picked street may be collected on others only.
    routes = _present_routes(plan, picked, work.hand.day) or _present_routes(plan, picked, None)
    owners = " and ".join(routes) if len(routes) <= 2 else f"{len(routes)} routes"
    small(f"{some(list(names), _MOST_NAMED)}. Now collected by {owners}.")
    refusals = [offer.room.refusal for offer in offers if not offer.room.has_them]
    if refusals and all(refusals):
        note(f"No other route can take them. {Counter(refusals).most_common(1)[0][0]}", "warning")
        return

    with_room = [offer for offer in offers if offer.room.fits and not offer.room.has_them]
    for offer in sorted(with_room, key=lambda offer: offer.room.extra_cost)[:_BEST_OFFERS]:
        _row(work, plan, offer, "Give")
    if not with_room:
        note("No other route has room for them. You can still give them to one, and rebalance.")
    by_key = {offer.key: offer for offer in offers}
    key = st.selectbox(
        "Any route",
        list(by_key),
        index=None,
        placeholder=f"All {len(offers)} routes, of which {len(with_room)} have room…",
        format_func=lambda key: f"{_name(plan, by_key[key])}: {_verdict(plan, by_key[key].room)}",
        label_visibility="collapsed",
    )
    if key in by_key:
        _row(work, plan, by_key[key], "Give here")
    small("These are estimates, before what the present route saves.")


@remembered
def _offers(plan: Plan, picked: tuple[int, ...], shown: str) -> list[_Offer]:
    """An offer for each route, of the stream that is shown or else of each in the streets."""
    served = plan.work.on_streets(np.array(picked)) & (plan.job_days > 0)
    streams = plan.settings.streams
    names = [streams[number].name for number in np.unique(plan.work.stream[served])]
    return [
        _Offer(name if len(streams) > 1 else "", room)
        for name in names
        if shown in ("", name)
        for room in hand.room(Project(plan.network, plan.marks, plan.settings, plan), picked, name)
    ]


def _present_routes(plan: Plan, picked: tuple[int, ...], day: int | None) -> list[str]:
    """The routes that collect the picked streets, on the day that is shown or else on any."""
    is_picked = np.bincount(picked, minlength=len(plan.network)) > 0
    routes = (route for route in plan.routes if is_picked[route.arcs[route.collect] >> 1].any())
    return [plan.round_name(route) for route in routes if day in (None, route.day)]


def _row(work: Workspace, plan: Plan, offer: _Offer, verb: str) -> None:
    room = offer.room
    colour = palette.truck_colour(room.truck.number, is_dark())
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(
            f'<div class="prpp-offer"><i style="background:{colour}"></i>'
            f"<b>{escape(_name(plan, offer))}</b>"
            f'<span class="{"" if room.fits else "over"}">'
            f"{escape(_verdict(plan, room))}</span></div>"
        )
        st.button(
            verb,
            key=f"{verb}-{offer.key}",
            disabled=bool(room.refusal),
            on_click=action(work, _give, work, offer),
        )


def _name(plan: Plan, offer: _Offer) -> str:
    name = hand.round_name(plan, offer.room.day, offer.room.truck)
    return f"{name} · {offer.stream}" if offer.stream else name


def _verdict(plan: Plan, room: hand.Room) -> str:
    if room.has_them:
        return "has them now"
    if room.refusal:
        return room.refusal
    spare = room.free_minutes - room.extra_minutes
    ending = f"{duration(spare)} to spare"
    if room.late_minutes:
        ending = f"misses the hours by about {duration(max(room.late_minutes, 1))}"
    elif spare < 0:
        ending = f"about {duration(max(-spare, 1))} over the shift"
    elif room.beyond_km:
        ending = "beyond the truck's range"
    cost = in_currency(room.extra_cost, plan.settings.currency)
    return f"+{duration(room.extra_minutes)}, +{cost}, {ending}"


def _give(work: Workspace, offer: _Offer) -> None:
    with work.lock:
        before, picked, room = work.project.plan, work.hand.picked, offer.room
        if before is None or not picked:  # A double click comes here twice.
            return
        outcome = hand.give(work.project, picked, room.day, room.truck, offer.stream, work.hand.day)
        project, after = outcome.project, outcome.project.plan
        assert after is not None
        # Marks and settings that are equal keep their identity, which saves a new survey.
        marks = None if project.marks == work.project.marks else project.marks
        settings = None if project.settings == work.project.settings else project.settings
        work.edit("giving of streets", marks, settings, after)
        after = work.project.plan or after
        title = f"{count(len(picked), 'block')} given to {_name(after, offer)}"
        work.hand.last = Change(title, before, after, outcome.notes, outcome.breaches)
        work.hand.picked = ()
