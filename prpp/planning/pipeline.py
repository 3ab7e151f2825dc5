"""Planning a period, from top to bottom: survey, holds, search, proof, notes and check."""

from dataclasses import replace
from functools import partial

from prpp.check import require_valid
from prpp.model.errors import RulesError, listing
from prpp.model.plans.plan import Plan, Truck, by_reason
from prpp.model.results.today import days_today
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.planning.finishing import finished
from prpp.planning.limits import require_limits
from prpp.planning.notes import annotated
from prpp.planning.on_foot import search_walks
from prpp.planning.preconditions import require_plannable
from prpp.planning.proof import Proof, prove
from prpp.planning.search import ready
from prpp.planning.survey import Survey, survey
from prpp.planning.trucks.as_is import order_rounds
from prpp.planning.trucks.break_place import past_break_place
from prpp.planning.trucks.holds import carried_over, find_holds
from prpp.planning.trucks.search import Wanted, search_routes
from prpp.planning.trucks.tied_days import TiedDays
from prpp.solver.control import Control

# The time that is kept back for finishing the streets after the search.
FINISHING_SHARE, MOST_FINISHING_SECONDS = 0.05, 2.0


def plan_week(
    network: Network,
    marks: Marks,
    settings: Settings,
    control: Control | None = None,
    *,
    start: Plan | None = None,
    keep_days: bool | Plan = False,
    held: Plan | None = None,
    trucks: tuple[Truck, ...] | None = None,
) -> Plan:
    """Choose the days of all marked work, build the routes and check them.

    `start` and `held` are plans on the same network, whose marks and settings may differ. The
    search goes on from `start`, whose days it keeps where possible with `keep_days`; that may also
    be the plan whose days are to be kept. The trucks' names,
    the locked routes and the given streets are those of `held`, or else of `start`.
    With `trucks`, exactly those share the work.
    """
    held = held or start
    require_plannable(network, marks, settings)
    found = survey(network, marks, settings, guessed_depot(start or _if_it_binds(held)))
    _require_some_work(found)
    control = ready(settings.mode, settings.method, control or Control(), found.work.visits)
    searched = settings.method == "paper" or control.done() < 1

    if settings.mode == "postman":
        plan = search_walks(found, carried_over(found, start), bool(keep_days), control)
    else:
        wanted = _wanted(found, start, held, keep_days)._replace(trucks=trucks)
        plan = _search_and_prove(found, wanted, control)
        require_limits(plan)
    return require_valid(annotated(_with_earlier_proof(plan, start), searched))


def guessed_depot(plan: Plan | None) -> int | None:
    """The depot that was chosen for a plan whose planner gave none. A later plan keeps it."""
    for kind in plan.settings.truck_types if plan else ():
        if (
            plan
            and plan.settings_of(kind.name).depot is None
            and (depot := plan.depot_of(kind.name))
        ):
            return depot.junction
    return None


def _if_it_binds(held: Plan | None) -> Plan | None:
    return held if held and any(route.locked for route in held.routes) else None


def _require_some_work(found: Survey) -> None:
    if not found.served.any():
        lines = [f"{len(streets):,} × {reason}" for reason, streets in by_reason(found.unserved)]
        raise RulesError(f"None of the marked streets can be served:\n{listing(lines)}")


def _wanted(found: Survey, start: Plan | None, held: Plan | None, keep_days: bool | Plan) -> Wanted:
    """What the search takes from earlier plans and from today's rounds."""
    holds = find_holds(found, held)
    if conflicts := list(TiedDays(found.blank, holds.patterns).conflicts()):
        raise RulesError(
            f"With the payloads, locked routes and given streets as they are:\n{listing(conflicts)}"
        )
    earlier = holds.earlier if start is held else carried_over(found, start)
    kept = carried_over(found, keep_days) if isinstance(keep_days, Plan) else earlier
    keep = kept.job_days * bool(keep_days)
    if found.blank.settings.max_changed_homes is not None:
        keep = days_today(found.blank)
    return Wanted(holds, earlier, keep)


def _search_and_prove(found: Survey, wanted: Wanted, control: Control) -> Plan:
    """Search for the trucks' routes, work out the bounds meanwhile, and finish the streets."""
    from prpp.solver.bound import beside

    finishing = MOST_FINISHING_SECONDS
    if control.seconds is not None:
        finishing = min(FINISHING_SHARE * control.seconds, finishing)
        control = replace(control, seconds=control.seconds - finishing)
    if found.blank.settings.as_is:
        plan, proof = order_rounds(found, wanted.holds, control), Proof()
    else:
        search = partial(search_routes, found, wanted, control)
        plan, proof = beside(search, partial(prove, found), control)
    return past_break_place(found, finished(found, plan, seconds=finishing)).changed(
        lower_bound_m=proof.metres, lower_bound_hours=proof.hours, lower_bound_trucks=proof.trucks
    )


def _with_earlier_proof(plan: Plan, start: Plan | None) -> Plan:
    """What was proven about the same task before still holds."""
    if start is None or start.depot != plan.depot or not start.matches(plan.marks, plan.settings):
        return plan
    return plan.changed(
        lower_bound_m=max(plan.lower_bound_m, start.lower_bound_m),
        lower_bound_hours=max(plan.lower_bound_hours, start.lower_bound_hours),
        lower_bound_trucks=max(plan.lower_bound_trucks, start.lower_bound_trucks),
    )
