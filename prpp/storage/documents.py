"""The JSON documents that prpp itself writes, read back with care."""

import json
from typing import Any

from prpp.model.errors import InputError

# What reading a document of the wrong shape raises.
DAMAGE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


def parse_json(content: bytes, name: str) -> Any:
    """Parse JSON in any Unicode encoding."""
    try:
        return json.loads(content, parse_constant=_refuse)
    except RecursionError:
        raise InputError(
            f"'{name}' is nested too deeply for a prpp file. Use another copy."
        ) from None
    except MemoryError:
        raise InputError(f"'{name}' does not fit in memory. Close other programs.") from None


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not a number")
