"""The functions that `prpp` makes public."""

from prpp.api.loading import download, load
from prpp.api.marking import import_schedule, mark
from prpp.api.planning import plan_week
from prpp.api.results import check_plan, to_frame, totals
from prpp.api.rounds import case_for_change, give, lock, rebalance
from prpp.api.saving import save
from prpp.model.plan import Plan
from prpp.model.project import Project

__all__ = [
    "Plan",
    "Project",
    "case_for_change",
    "check_plan",
    "download",
    "give",
    "import_schedule",
    "load",
    "lock",
    "mark",
    "plan_week",
    "rebalance",
    "save",
    "to_frame",
    "totals",
]
