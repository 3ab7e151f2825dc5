"""Plan waste collection and street sweeping on real streets.

The names in `__all__` are the public API, and all else is private. Places are (latitude,
longitude); boxes are (west, south, east, north).
"""

import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from prpp.model.errors import InputError, PrppError, RulesError, ServiceError

if TYPE_CHECKING:
    from prpp.api.day import plan_day
    from prpp.api.drawing import draw_street, join_ends, split_block
    from prpp.api.loading import download, load
    from prpp.api.marking import import_schedule, mark
    from prpp.api.planning import plan_week
    from prpp.api.records import calibrate
    from prpp.api.results import check_plan, to_frame, totals
    from prpp.api.rounds import case_for_change, give, lock, rebalance
    from prpp.api.saving import save
    from prpp.api.updating import update_map
    from prpp.model.plans.plan import Plan
    from prpp.model.project import Project

__all__ = [
    "InputError",
    "Plan",
    "Project",
    "PrppError",
    "RulesError",
    "ServiceError",
    "calibrate",
    "case_for_change",
    "check_plan",
    "download",
    "draw_street",
    "give",
    "import_schedule",
    "join_ends",
    "load",
    "lock",
    "mark",
    "plan_day",
    "plan_week",
    "rebalance",
    "save",
    "split_block",
    "to_frame",
    "totals",
    "update_map",
]
_HOMES = {
    "api.day": ("plan_day",),
    "api.drawing": ("draw_street", "join_ends", "split_block"),
    "api.loading": ("download", "load"),
    "api.marking": ("import_schedule", "mark"),
    "api.planning": ("plan_week",),
    "api.records": ("calibrate",),
    "api.results": ("check_plan", "to_frame", "totals"),
    "api.rounds": ("case_for_change", "give", "lock", "rebalance"),
    "api.saving": ("save",),
    "api.updating": ("update_map",),
    "model.plans.plan": ("Plan",),
    "model.project": ("Project",),
}

if sys.platform == "win32":
    # The package msvc-runtime puts Microsoft's C++ runtime here, where Windows would not look.
    os.add_dll_directory(sys.prefix)


def __getattr__(name: str) -> Any:
    """Import the API on first use, so that commands and workers start quickly."""
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"prpp.{home}"), name)
    raise AttributeError(f"module 'prpp' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
