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
    from prpp.api import (
        Plan,
        Project,
        case_for_change,
        check_plan,
        download,
        give,
        import_schedule,
        load,
        lock,
        mark,
        plan_week,
        rebalance,
        save,
        to_frame,
        totals,
    )

__all__ = [
    "InputError",
    "Plan",
    "Project",
    "PrppError",
    "RulesError",
    "ServiceError",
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

if sys.platform == "win32":
    # The package msvc-runtime puts Microsoft's C++ runtime here, where Windows would not look.
    os.add_dll_directory(sys.prefix)


def __getattr__(name: str) -> Any:
    """Import the API on first use, so that commands and workers start quickly."""
    if name in __all__:
        return getattr(import_module("prpp.api"), name)
    raise AttributeError(f"module 'prpp' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
