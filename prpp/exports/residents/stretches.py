"""Stretches: consecutive blocks of one street that are served alike."""

import numpy as np

from prpp.model.plan import Plan


def served_names(plan: Plan) -> list[str]:
    """The names of the streets in which anything is collected."""
    return sorted({plan.network.names[s] for s in np.flatnonzero(plan.street_days)} - {""})
