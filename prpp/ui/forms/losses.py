"""Changing the service or the settings, after saying what that would lose."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from prpp.api.demos import NEW_PROJECT
from prpp.model.service.edits import with_service
from prpp.model.service.losses import losses
from prpp.model.service.settings import Settings
from prpp.ui.forms import confirm
from prpp.ui.state.changes import change_settings, preset_values
from prpp.ui.state.workspace import Notice, Workspace


def take_service(
    work: Workspace,
    label: str,
    settings: Settings,
    names: Mapping[str, str] | None = None,
    *,
    asking: str = "",
    then: str = "",
) -> None:
    """Go on with another service, as one step of the history.

    With `asking`, such as "Remove the tip", any losses are first put to the planner under those
    words. `then` is said afterwards. `names` is as in `with_service`.
    """
    old = work.project
    new = with_service(old, settings, names)

    def take() -> None:
        # Marks that are equal keep their identity, by which the page knows what it has drawn.
        work.edit(label, old.marks if new.marks == old.marks else new.marks, new.settings)
        weeks, words = settings.calendar.weeks, then
        if not words and weeks != old.settings.calendar.weeks:
            words = f"The plan now repeats after {weeks} weeks."
        work.notice = Notice("info", words) if words else None

    confirm.ask(work, f"{asking}?", losses(old, new, names) if asking else (), asking, take)


def take_preset(work: Workspace, name: str) -> None:
    """Take a preset's figures. What the app turns on for a new project is no loss."""
    project, values = work.project, preset_values(name)
    settings = project.settings
    usual: dict[str, Any] = {
        own: getattr(Settings, own)
        for own, on in NEW_PROJECT.items()
        if getattr(settings, own) == on
    }
    typed = replace(project, settings=settings.changed(**usual))
    lost = losses(typed, replace(project, settings=settings.changed(**values)))
    verb = "Take the preset"
    confirm.ask(work, f"{verb} '{name}'?", lost, verb, lambda: change_settings(work, **values))
