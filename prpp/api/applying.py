"""The last step of an import: a file's preview becomes marks, streams and settings."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prpp.model.project import Project
from prpp.model.service.edits import with_stream
from prpp.model.service.parts import Stream
from prpp.model.service.settings import Settings
from prpp.model.town.marks import BLANK, BLANK_OBJECTS, Marks
from prpp.model.wording import remedy
from prpp.model.words import UNNAMED, count
from prpp.sources.points.addresses import AddressPreview
from prpp.sources.points.containers import (
    ContainerPreview,
)
from prpp.sources.schedules.preview import Preview
from prpp.sources.tables.table import row_list

_MOST_NAMES = 10


class Applied(NamedTuple):
    """A project with a file applied to it."""

    project: Project
    notes: list[str]  # what changed beside the marks of the file's streets


def apply(
    project: Project,
    preview: Preview,
    *,
    accept: Collection[int] = (),
    skip_bad: bool = False,
    replacing: bool = False,
) -> Applied:
    """Apply the matched rows, and the doubtful ones whose numbers are accepted.

    With `replacing`, streets that the file leaves out lose their visits in the streams that it is
    about. A stream that the project lacks is added to its service.
    """
    notes: list[str] = []
    streams = _streams_after(project, preview, notes)
    marks = project.marks
    if not isinstance(preview, ContainerPreview):
        marks = _ready_for(preview, project, replacing, notes)
    guessed = marks.sides_guessed.sum()
    marks = preview.apply(marks, accept=accept, skip_bad=skip_bad)
    notes += [*_unbarred_note(project, marks), *_sites_note(preview, marks)]
    if isinstance(preview, AddressPreview) and (settled := guessed - marks.sides_guessed.sum()):
        notes.append(f"The house numbers settle the sides of {count(int(settled), 'block')}.")
    if idle := sorted(set(accept) - {row.number for row in preview.doubtful}):
        notes.append(f"{row_list(idle)}: accepted, but not doubtful, so that changes nothing.")
    names = [stream.name for stream in streams]
    if not isinstance(preview, ContainerPreview) and names and set(names) == set(preview.streams):
        marks = _with_first_stream_as_own(marks, names)
    apart = [name for name in marks.streams if marks.has_own_streets(name)]
    if apart and not preview.streams and any(row.asks for row in preview.rows):
        notes.append(
            f"These streams have streets of their own, and get no new ones: {', '.join(apart)}."
        )
    settings = project.settings
    if streams != settings.service.streams:
        settings = _with_streams(settings, streams)
    if preview.by_parity:
        settings = replace(settings, week_numbers=True)
    return Applied(replace(project, marks=marks, settings=settings), notes)


def without_visits(marks: Marks) -> Marks:
    """Marks in which no street has a frequency, pins or a round."""
    return marks.edit(marks.served, frequency=0, pinned=0, rounds=())


def changed_streets(before: Project, after: Project) -> int:
    """The number of blocks whose marks or containers differ, in any stream."""
    changed = np.zeros(len(after.marks), bool)
    known = {stream.name for stream in before.settings.streams}
    for position, stream in enumerate(after.settings.streams):
        old, new = (project.marks.of_stream(stream.name) for project in (before, after))
        if position and stream.name not in known and not stream.containers_only:
            old = without_visits(old)
        for field in BLANK:
            values = (np.nan_to_num(getattr(marks, field), nan=-1) for marks in (old, new))
            changed |= np.not_equal(*values)
        for field in BLANK_OBJECTS:
            changed |= getattr(old, field) != getattr(new, field)
    containers = set(before.marks.containers) ^ set(after.marks.containers)
    changed[[container.street for container in containers]] = True
    return int(changed.sum())


def _sites_note(preview: Preview, marks: Marks) -> list[str]:
    """A note on the containers that a schedule names and the project lacks."""
    ids = preview.network.ids
    lacking = [
        site.names
        for site in preview.sites
        if not any(site.has(own, ids[own.street]) for own in marks.containers)
    ]
    if not lacking:
        return []
    return [
        f"The project lacks the containers of {count(len(lacking), 'row')}, such as "
        f"'{lacking[0][:60]}', so those are left out. Import the containers first, and then this."
    ]


def _unbarred_note(before: Project, marks: Marks) -> list[str]:
    """A note on the streets that a file serves on days on which the planner had barred them."""
    lifted = np.zeros(len(marks), bool)
    for name in {"", *marks.streams}:
        lifted |= before.marks.of_stream(name).barred & ~marks.of_stream(name).barred > 0
    if not lifted.any():
        return []
    names = sorted({before.network.names[s] or UNNAMED for s in np.flatnonzero(lifted).tolist()})
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return [
        f"The file's days replace barred days on {count(int(lifted.sum()), 'block')}: "
        f"{', '.join(names[:_MOST_NAMES])}{more}."
    ]


def _streams_after(project: Project, preview: Preview, notes: list[str]) -> tuple[Stream, ...]:
    """The service's streams once it has those of a file.

    A stream that comes with containers has no kerbside round, until a schedule names it. But the
    first stream of a project that had no service stands for the work that the project has.
    """
    streams = project.settings.service.streams
    added = [name for name in preview.streams if name not in {stream.name for stream in streams}]
    if added:
        notes.append(f"Added to the service as {count(len(added), 'stream')}: {', '.join(added)}.")
    if not isinstance(preview, ContainerPreview):
        named = (
            s if s.name not in preview.streams else replace(s, containers_only=False)
            for s in streams
        )
        return (*named, *map(Stream, added))
    heir = added[0] if added and not streams and project.marks.served.any() else None
    return (*streams, *(Stream(name, containers_only=name != heir) for name in added))


def _with_streams(settings: Settings, streams: tuple[Stream, ...]) -> Settings:
    """Settings with a file's streams. Each new one finds a truck, as when it is added by hand."""
    known = len(settings.service.streams) or len(streams)
    settings = replace(settings, service=replace(settings.service, streams=streams[:known]))
    for stream in streams[known:]:
        settings = settings.changed(**with_stream(settings, None, stream))
    return settings


def _ready_for(preview: Preview, project: Project, replacing: bool, notes: list[str]) -> Marks:
    """The marks on which a schedule is laid: without visits in what it replaces or adds."""
    marks, streams = project.marks, project.settings.service.streams
    if replacing and not preview.keep_marked and any(row.asks for row in preview.rows):
        own = [marks.of_stream(name) for name in preview.streams] or [marks]
        if replaced := np.count_nonzero(np.any([each.served for each in own], axis=0)):
            notes.append(
                remedy(
                    app=f"It replaces the frequencies of {count(int(replaced), 'block')}.",
                    command=f"The {replaced:,} frequencies in the source are replaced; "
                    "--keep-marks adds to them.",
                )
            )
        if not preview.streams:
            marks = without_visits(marks)
    kerbside = [stream.name for stream in streams if not stream.containers_only]
    # The first stream of a project that had no service takes over the project's marks.
    keeping = kerbside if streams else preview.streams[:1]
    for name in preview.streams:
        if replacing or name not in keeping:
            marks = marks.with_stream(name, without_visits(marks.of_stream(name)), own_streets=True)
    return marks


def _with_first_stream_as_own(marks: Marks, names: list[str]) -> Marks:
    """Where a file gives every stream its streets, the common marks are the first stream's."""
    common = replace(marks.of_stream(names[0]), containers=marks.containers)
    for name in names[1:]:
        common = common.with_stream(name, marks.of_stream(name), own_streets=True)
    return common
