"""Whether two plans really differ, or only by the luck of their searches."""

from prpp.model.plans.plan import Plan
from prpp.model.results.figures import figures, gap
from prpp.model.results.money import per_year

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
    """A warning against reading a saving into luck; empty if the plans differ clearly, or not."""
    close = within_noise(first, second)
    if not close or _distance_and_hours(first) == _distance_and_hours(second):
        return ""
    return (
        f"The difference in {' and '.join(close)} is within the search's own noise: two searches "
        f"with the same settings can differ by {NOISE_IN_HOURS:.1%} in hours and "
        f"{NOISE_IN_KM:.1%} in distance. Search both for longer before you rely on it."
    )


def _distance_and_hours(plan: Plan) -> tuple[float, float]:
    total = figures(plan)
    return total.km, total.hours
