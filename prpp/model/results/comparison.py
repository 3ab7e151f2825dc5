"""Whether two plans really differ, or only by the luck of their searches."""

from prpp.model.plans.plan import Plan
from prpp.model.results.figures import figures, gap
from prpp.model.results.money import per_year
from prpp.model.results.today import households_unserved, km_unserved
from prpp.model.words import count

# Two searches of one town with the same settings may end this far apart.
NOISE_IN_HOURS = 0.015
NOISE_IN_KM = 0.025


def within_noise(first: Plan, second: Plan) -> list[str]:
    """Those of "hours" and "distance" in which two plans differ by less than two searches may."""
    one, other = figures(first), figures(second)
    # A search cannot be further from the best than its proof allows.
    proofs = [gap(plan) for plan in (first, second)]
    proven = max(float("inf") if share is None else share for share in proofs)
    by_hours = first.settings.mode == "truck"
    measures = {
        "hours": (one.hours, other.hours, min(NOISE_IN_HOURS, proven)),
        "distance": (one.km, other.km, NOISE_IN_KM if by_hours else min(NOISE_IN_KM, proven)),
    }
    return [
        name
        for name, (before, after, noise) in measures.items()
        if abs(per_year(second, after) - per_year(first, before)) < noise * per_year(first, before)
    ]


def noise_note(first: Plan, second: Plan) -> str:
    """A warning against reading a saving into luck or into work left out; empty if none is due."""
    if unequal := unequal_work_note(first, second):
        return unequal
    close = within_noise(first, second)
    if not close or _distance_and_hours(first) == _distance_and_hours(second):
        return ""
    return (
        f"The difference in {' and '.join(close)} is too small to rely on: two searches of the "
        f"same town can differ by {NOISE_IN_HOURS:.1%} in hours and {NOISE_IN_KM:.1%} in distance. "
        "Search both for longer."
    )


def unequal_work_note(first: Plan, second: Plan) -> str:
    """A warning where one of two plans leaves out more than the other; else empty."""
    homes = round(abs(households_unserved(first) - households_unserved(second)))
    km = abs(km_unserved(first) - km_unserved(second))
    if not homes and km < 1e-6:
        return ""
    more = f"{count(homes, 'home')} more" if homes else "more of the marked streets"
    return (
        f"These plans do not do the same work: one leaves out {more} than the other. "
        "What that spares is no saving."
    )


def _distance_and_hours(plan: Plan) -> tuple[float, float]:
    total = figures(plan)
    return total.km, total.hours
