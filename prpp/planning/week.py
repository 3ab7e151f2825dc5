"""The former name of `pipeline`."""

from prpp.planning.pipeline import plan_week as plan_week
from prpp.planning.preconditions import require_plannable as require_plannable
