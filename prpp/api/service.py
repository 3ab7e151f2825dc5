"""Changing a project's settings, by name or from a service file."""

import os
from collections.abc import Mapping
from typing import Any

from prpp.model.errors import InputError
from prpp.model.files import AnyPath, readable
from prpp.model.service.parts import Service
from prpp.model.service.setting_values import setting_value
from prpp.model.service.settings import Settings
from prpp.storage.service_file import service_from, service_toml

__all__ = ["changed", "read_service", "service_toml"]


def read_service(
    source: AnyPath | bytes,
    settings: Settings,
    name: str = "service.toml",
    overrides: Mapping[str, Any] | None = None,
) -> Settings:
    """The settings with the service and the values of a file, which is a path or its content."""
    if not isinstance(source, bytes):
        path = readable(source)
        source, name = path.read_bytes(), path.name
    return service_from(source, name, settings, overrides or {})


def changed(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """Settings with some replaced, as people type them. The others win over a `service` file."""
    values = {name: setting_value(name, value) for name, value in changes.items()}
    service = values.get("service", settings.service)
    if isinstance(service, str | os.PathLike):
        result = read_service(values.pop("service"), settings, overrides=values)
    elif service is None or isinstance(service, Service):
        result = settings.changed(**values | {"service": service or Service()})
    else:
        raise InputError(f"service is {service!r}; give the path of a service file.")
    for name in ("days", "first_weekday"):
        if name in values and values[name] != getattr(result, name):
            raise InputError(
                f"{name} cannot be {values[name]}: the weekdays, weeks, start and streams' rules "
                f"make it {getattr(result, name)}. Leave it out, or change those."
            )
    return result
