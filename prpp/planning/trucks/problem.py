"""A town's work and trucks in the solver's whole numbers, and the solver's routes as the town's."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from prpp.model.arrays import Bools, Ints
from prpp.model.plans import wishes as asked
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.results.money import WEEKS_A_YEAR
from prpp.model.results.streets import SHORT_STREET_M
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_WORK
from prpp.model.town.network import Network
from prpp.model.town.signage import leaving_span
from prpp.planning import effort
from prpp.planning.routes import untimed_route
from prpp.planning.survey import Survey
from prpp.planning.survey.moves import serving_states
from prpp.planning.survey.open_days import opening_hours
from prpp.planning.trucks import costs
from prpp.planning.trucks.crews import Crews, CrewType
from prpp.planning.trucks.jobs import Jobs
from prpp.planning.trucks.windows import PER_MINUTE, job_windows, tip_window, with_tolls
from prpp.solver.fleet_problem import (
    NEVER,
    Cargo,
    FleetProblem,
    Profile,
    StreamWishes,
    Tip,
    TruckRoute,
    VehicleType,
    Window,
    Wishes,
)
from prpp.solver.problem import Problem

# The detours that are worth making so that two blocks that meet share their days, or their truck,
# and on top of that their days if they belong to one short street.
TOGETHER_METRES, TERRITORY_METRES, WHOLE_STREET_METRES = 100, 70, 600
# The same, so that a crew goes on collecting, and does so in the same street.
INTERRUPTION_METRES, TURN_OFF_METRES = 30, 10
# Unloading costs a little more than its time, so that no truck does it in place of waiting.
UNLOADING_FACTOR = 1.1
# Rounding makes the solver's times a little longer than the true ones, so it aims inside the bands.
BAND_MARGIN = 0.98


def fleet_problem(jobs: Jobs, crews: Crews, shut_margin: int) -> FleetProblem:
    """The problem with no wishes, and with no limit on the trucks."""
    found, network = jobs.found, jobs.found.blank.network
    calendar, work = found.blank.settings.calendar, found.work
    choices = {own: n for n, own in enumerate(dict.fromkeys(jobs.patterns))}
    which, windows = job_windows(found, shut_margin)
    profiles, profile_of = _profiles(found)
    return FleetProblem(
        streets=Problem(
            nodes=len(network.node_id),
            u=network.u.copy(),
            v=network.v.copy(),
            length=effort.lengths(network),
            days=calendar.days,
            choice=np.full(len(network), -1),
            patterns=tuple(choices),
        ),
        profiles=profiles,
        types=tuple(
            _vehicle_type(jobs, crew, profile_of[crew.reach], profiles) for crew in crews.types
        ),
        job_choice=np.array([choices[own] for own in jobs.patterns], np.int64),
        job_edge=work.street[jobs.entry],
        job_stream=work.stream[jobs.entry],
        job_tie=jobs.tie,
        job_done=jobs.done,
        job_windows=which[jobs.entry],
        pass_job=jobs.pass_job,
        pass_rate=jobs.rate[jobs.pass_job],
        gaps={
            mask: tuple(calendar.gaps(mask).get(day, 0) for day in range(calendar.days))
            for mask in {mask for own in choices for mask in own}
        },
        windows=windows,
        position=np.rint(network.to_metres(network.node_points) * effort.PER_METRE).astype(
            np.int64
        ),
    )


def _metre_price(settings: Settings) -> float:
    """The money that a metre costs on a residential street. If driving is free, it counts as 1."""
    return (settings.crew_cost_per_hour / settings.drive_kmh + settings.cost_per_km) / 1000 or 1.0


def _scale(found: Survey, settings: Settings) -> float:
    """A truck type's unit of cost, in that of the dearest type."""
    prices = (_metre_price(found.blank.settings_of(reach.kind.name)) for reach in found.reaches)
    return max(_metre_price(settings) / max(prices), costs.LEAST_SHARE)


def _profiles(found: Survey) -> tuple[tuple[Profile, ...], list[int]]:
    """The distinct road profiles, and the position among them of each truck type's."""
    profiles: dict[bytes, Profile] = {}
    positions = []
    for reach in found.reaches:
        network, settings = found.blank.network, found.blank.settings_of(reach.kind.name)
        turns, scale = with_tolls(reach), _scale(found, settings)
        profile = Profile(
            turns._replace(cost=np.rint(scale * turns.cost).astype(np.int64)),
            np.ceil(scale * costs.drive_costs(network, settings)).astype(np.int64),
            effort.ticks(effort.drive_seconds(network, settings)),
        )
        key = b"".join(array.tobytes() for array in (*profile.turns, *profile[1:]))
        profiles.setdefault(key, profile)
        positions.append(list(profiles).index(key))
    return tuple(profiles.values()), positions


def _vehicle_type(
    jobs: Jobs, crew: CrewType, profile: int, profiles: Sequence[Profile]
) -> VehicleType:
    found, blank, reach = jobs.found, jobs.found.blank, jobs.found.reaches[crew.reach]
    name, entry = reach.kind.name, jobs.entry[jobs.pass_job]
    settings, scale = blank.settings_of(name), _scale(found, blank.settings_of(name))
    time_cost, leaving = scale * costs.time_cost(settings), leaving_span(settings)
    first_leave = max(leaving.start, crew.period.start)
    time, cargo = np.zeros(len(entry), np.int64), []
    for number, stream in enumerate(blank.settings.streams):
        own, passes = blank.settings_of(name, number), found.work.stream[entry] == number
        seconds = effort.pass_seconds(blank.network, blank.marks, own, found.work)
        time[passes] = effort.ticks(seconds[entry[passes]])
        unloading, sites = int(effort.ticks(own.unload_minutes * 60)), blank.tips_of(name, number)
        tips = {
            site.junction: Tip(
                site.junction, tip_window(opening_hours(blank, site), unloading, first_leave)
            )
            for site in reversed(sites)
        }
        capacity = int(own.payload_kg * effort.PER_KG)
        carried = Cargo(
            tuple(tips.values()),
            capacity,
            unloading,
            round(UNLOADING_FACTOR * unloading * time_cost),
        )
        cargo.append(carried if reach.kind.takes(stream) and tips else None)

    able = reach.able[jobs.entry] & (crew.jobs[jobs.entry] & jobs.open_days).any(axis=1)
    _, drive_cost, drive_time = profiles[profile]
    streets, years = found.work.street[entry], blank.settings.calendar.weeks / WEEKS_A_YEAR
    unit = _metre_price(settings) / scale / effort.PER_METRE
    vehicle = VehicleType(
        profile=profile,
        depot=reach.access.depot or 0,
        cargo=tuple(cargo),
        pass_states=np.where(able[jobs.pass_job, None], jobs.pass_states(reach), -1),
        pass_time=time,
        pass_cost=drive_cost[streets]
        + np.rint(time_cost * (time - drive_time[streets])).astype(int),
        shift=effort.shift_ticks(settings),
        break_time=int(effort.ticks(settings.break_minutes * 60)),
        leaves=Window(first_leave * PER_MINUTE, leaving.end * PER_MINUTE),
        returns_by=crew.period.end * PER_MINUTE if crew.period.end < leaving.end + 1 else NEVER,
        range=NEVER
        if settings.range_km is None
        else int(settings.range_km * 1000 * effort.PER_METRE),
        paid_time=max(0, int((settings.paid_hours * 60 - settings.break_minutes) * PER_MINUTE)),
        time_cost=time_cost,
        fixed_cost=max(1, round(settings.truck_cost_per_year * years / unit)),
    )
    return vehicle if crew.underway is None else _under_way(found, vehicle, crew)


def _under_way(found: Survey, vehicle: VehicleType, crew: CrewType) -> VehicleType:
    """A vehicle type with what is left of one truck's day."""
    assert crew.underway is not None
    where, turns = crew.underway[1], found.reaches[crew.reach].access.turns
    now, rest = int(np.ceil(where.minutes * PER_MINUTE)), vehicle.break_time
    used = int(np.ceil(where.worked * PER_MINUTE)) - (rest if where.rested else 0)
    state = (
        -1 if where.arc is None else serving_states(turns, 2 * len(found.blank.network))[where.arc]
    )
    return replace(
        vehicle,
        start=where.junction,
        start_state=None if state < 0 else int(state),
        start_load=int(np.ceil(where.load_kg * effort.PER_KG)),
        start_stream=where.stream,
        leaves=Window(now, now),
        shift=max(1, vehicle.shift - used),
        break_time=0 if where.rested else rest,
        paid_time=0,
    )


def stated_wishes(blank: Plan, jobs: Jobs) -> Wishes:
    """The planner's wishes about days, areas and streets."""
    streams = [blank.settings.applied(stream) for stream in blank.settings.streams]
    fair = [own.fair_minutes for own in streams if own.fair_minutes is not None]
    balance = min(own.balance for own in (blank.settings, *streams))
    return replace(
        order_wishes(blank, jobs),
        balance=balance * BAND_MARGIN if asked.wants_even_days(blank) else 1.0,
        fair_time=int(BAND_MARGIN * min(fair, default=0) * PER_MINUTE),
        streams=tuple(
            StreamWishes(
                together_price=_price(own.together * TOGETHER_METRES),
                together_share=own.together_share,
                territory_price=_price(own.territories * TERRITORY_METRES),
                split_road_price=_price(own.finish_streets * WHOLE_STREET_METRES),
            )
            for own in streams
        ),
    )


def order_wishes(blank: Plan, jobs: Jobs) -> Wishes:
    """Only those wishes that concern the order within a route."""
    road, short = _named_roads(blank.network, np.unique(blank.work.street[jobs.entry]))
    return Wishes(
        streams=(StreamWishes(),) * len(blank.settings.streams),
        road=road,
        whole_roads=short,
        interruption_price=_price(asked.finishing(blank) * INTERRUPTION_METRES),
        turn_off_price=_price(asked.finishing(blank) * TURN_OFF_METRES),
    )


def _price(metres: float) -> int:
    return round(metres * effort.PER_METRE)


def _named_roads(network: Network, streets: Ints) -> tuple[Ints, Bools]:
    """Number the runs of some streets that meet and share a name, and tell the short runs."""
    road, named = np.full(len(network), -1), [s for s in streets.tolist() if network.names[s]]
    if not named:
        return road, road >= 0
    ends: dict[tuple[int, str], int] = {}
    u, v = (
        [ends.setdefault((junction[s], network.names[s]), len(ends)) for s in named]
        for junction in (network.u, network.v)
    )
    links = coo_array((np.ones(len(named), bool), (u, v)), (len(ends), len(ends)))
    road[named] = connected_components(links, directed=False)[1][u]
    length = np.bincount(road[named], network.length_m[named])
    return road, (road >= 0) & (length[road] <= SHORT_STREET_M)


def solver_routes(
    jobs: Jobs, crews: Crews, earlier: Plan, routes: Iterable[Route]
) -> list[TruckRoute]:
    """Those of some earlier routes that serve any of the jobs, as the solver takes them."""
    found: dict[tuple[int, int], TruckRoute] = {}
    on_day = {day: jobs.on_day(day) for day in range(earlier.settings.days)}
    for route in routes:
        entries = earlier.jobs(route)
        own = on_day[route.day - 1][entries]
        if (own != NO_WORK).any():
            truck = crews.for_visit(route.truck, int(entries[own != NO_WORK][0]), route.day - 1)
            found.setdefault((route.day, truck), TruckRoute(route.day - 1, truck, route.arcs, own))
    return list(found.values())


def town_routes(jobs: Jobs, crews: Crews, routes: Sequence[TruckRoute]) -> list[Route]:
    """The solver's routes with named trucks, and not yet timed."""
    blank, entry = jobs.found.blank, np.append(jobs.entry, NO_WORK)
    trucks, found = crews.named([route.truck for route in routes]), []
    for day, truck, arcs, served, break_before in routes:
        # Each step carries the stream of its trip, and the way home that of the last trip.
        crew, visits = crews.type_of(truck), np.flatnonzero(served != NO_WORK)
        trip = np.cumsum(arcs == TIP) - (arcs == TIP)
        stream = np.full(trip[-1] + 1, blank.work.stream[entry[served[visits[-1]]]])
        if crew.underway:
            stream[0] = crew.underway[1].stream
        stream[trip[visits]] = blank.work.stream[entry[served[visits]]]
        route = untimed_route(blank, day + 1, trucks[truck], 0, arcs, entry[served])
        found.append(
            replace(route, stream=stream[trip], shift=crew.shift, break_before=break_before)
        )
    return found
