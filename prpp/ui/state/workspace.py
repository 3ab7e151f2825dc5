"""One planner's work on one town. It lives in the server, so it outlasts a reload."""

import threading
import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary

from prpp.api.demos import refuse_demo
from prpp.api.keeping import autosave
from prpp.api.searching import Survey, survey_of
from prpp.model.errors import InputError, PrppError
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.ui.failures import explain
from prpp.ui.jobs.job import Job
from prpp.ui.state.hand import HandState
from prpp.ui.state.view import View

UNDO_STEPS = 200
UNDO_PLANS = 50
IDLE_SECONDS = 1800
CITY_STREETS = 10_000
CITY_SAVE_SECONDS = 2.0

State = TypeVar("State")


class Notice(NamedTuple):
    """A message that stays until the planner does something else."""

    kind: str  # "error", "warning" or "info"
    text: str


class Step(NamedTuple):
    """What one undo or redo brings back: a project's marks, settings and plan.

    Scenarios outlast an undo, unless the step is `whole`, as one that changes the streets is.
    """

    label: str
    project: Project
    whole: bool = False


@dataclass(eq=False)
class Workspace:
    """A project with its history, its running job and its place on disk."""

    id: str
    project: Project
    view: View = field(default_factory=View)
    hand: HandState = field(default_factory=HandState)
    confirmed: dict[str, int] = field(default_factory=dict)  # each editor's last applied edit
    changed_in: str = ""  # the browser tab that last changed the project
    saved: bool = False
    save_error: str = ""
    notice: Notice | None = None
    job: Job | None = None
    successor: "Workspace | None" = None  # other work, which the page is to open next
    predecessor: "Workspace | None" = None  # until the page has done so

    def __post_init__(self) -> None:
        self.lock = threading.RLock()
        self.undone: list[Step] = []
        self.done: deque[Step] = deque(maxlen=UNDO_STEPS)
        self.last_used = time.monotonic()
        self._plans_unsaved = False
        self._last_edit = autosave.last_edit(self.id)
        self._states: dict[type, Any] = {}
        self._draft: tuple[Job | None, Plan | None] | None = None
        self._surveying = threading.Lock()
        self._writing = threading.Lock()
        self._surveyed: tuple[Project, Survey | str] | None = None

    @property
    def busy(self) -> bool:
        """Whether a job is waiting or running."""
        return self.job is not None and not self.job.ended.is_set()

    @property
    def has_draft(self) -> bool:
        """Whether the plan is only a first week, which the running search is improving."""
        return self.busy and self._draft == (self.job, self.project.plan)

    def state_of(self, kind: type[State]) -> State:
        """What a panel remembers, made on first use. It outlasts a reload, and is not saved."""
        if kind not in self._states:
            self._states[kind] = kind()
        state: State = self._states[kind]
        return state

    def edit(
        self,
        label: str,
        marks: Marks | None = None,
        settings: Settings | None = None,
        plan: Plan | None = None,
    ) -> bool:
        """Change marks, settings or the plan, as one step of the history. Say if any differs.

        New dates, prices and names hold for the plan at once, with no search.
        """
        with self.lock:
            old = self.project
            marks = old.marks if marks is None else marks
            if plan is None and settings is not None and settings != old.settings:
                plan = old.with_settings(settings).plan
            settings, plan = settings or old.settings, plan or old.plan
            if (marks, settings, plan) == (old.marks, old.settings, old.plan):
                return False
            self._take(Step(label, replace(old, marks=marks, settings=settings, plan=plan)))
            return True

    def edit_project(self, label: str, project: Project) -> None:
        """Go on from a project that may have other streets and scenarios, as one step."""
        with self.lock:
            self._take(Step(label, project, whole=True))

    def edit_plan(self, label: str, plan: Plan) -> None:
        """Go on from a plan with its own marks and settings, as one step of the history."""
        self.edit(label, plan.marks, plan.settings, plan)

    def take_plan(self, plan: Plan, *, draft: bool = False) -> None:
        """Take a search's plan, as one step of the history together with that search's draft."""
        with self.lock:
            if plan.network is not self.project.network:
                raise InputError("The streets have changed during the search. Press Plan again.")
            if self.has_draft:
                self._go_to(Step("", replace(self.project, plan=plan)))
            else:
                self.edit("planning", plan=plan)
            self._draft = (self.job, self.project.plan) if draft else None

    def undo(self) -> None:
        """Take back the last edit, if there is one."""
        self._move(self.done, self.undone)

    def redo(self) -> None:
        """Bring back the last edit that was undone, if there is one."""
        self._move(self.undone, self.done)

    def keep(self, project: Project) -> None:
        """Take a project's scenarios, and its plan's name. This is no step of the history."""
        with self.lock:
            self.project = replace(self.project, plan=project.plan, scenarios=project.scenarios)
            self._plans_unsaved = True
            self.save()

    def adopt(self, label: str, project: Project) -> None:
        """Take another plan with its marks and settings as one step. Its scenarios outlast it."""
        with self.lock:
            self._take(Step(label, project))
            self.keep(project)

    def save(self) -> None:
        """Autosave. If that fails, the work stays in memory and the page says so.

        A city's plans take long to write, so the page may first show what has changed.
        """
        if self._plans_unsaved and len(self.project.network) > CITY_STREETS:
            with suppress(RuntimeError):  # No thread can start while the server ends.
                later = threading.Timer(CITY_SAVE_SECONDS, self._write)
                later.daemon = False  # The server waits for it before it ends.
                later.start()
                return
        self._write()

    def survey(self) -> Survey | str:
        """What can be served with the present marks and settings, or why that is unknown."""
        with self._surveying:
            project, last = self.project, self._surveyed
            if last is None or not _same_inputs(last[0], project):
                try:
                    found: Survey | str = survey_of(project)
                except Exception as error:  # The map and the forms must stay, to mend the cause.
                    found = explain(error)
                last = self._surveyed = (project, found)
            return last[1]

    def _write(self) -> None:
        with self._writing:
            whole, self._plans_unsaved = self._plans_unsaved, False
            extras = {"confirmed": self.confirmed, "miles": self.view.miles}
            if autosave.last_edit(self.id) not in (None, self._last_edit):
                self._go_on_as_copy()
            try:
                autosave.write(self.id, self.project, extras, whole=whole)
                self.saved, self.save_error = True, ""
            except PrppError as error:
                self.save_error = str(error)
                self._plans_unsaved |= whole
            self._last_edit = autosave.last_edit(self.id)

    def _go_on_as_copy(self) -> None:
        """Leave the autosave to a second prpp on this computer, which has written to it."""
        self.id = autosave.new_id()
        _open[self.id] = self
        self.notice = Notice(
            "warning",
            "Another prpp on this computer has changed this work too. You now go on in a copy, "
            "so that both are kept. The other is under Project.",
        )

    def _move(self, source: Any, target: Any) -> None:
        with self.lock:
            if source:
                if self.busy and source[-1].project.network is not self.project.network:
                    raise InputError(
                        "Wait for the search, or stop it, before you take back a change to the map."
                    )
                step = source.pop()
                target.append(step._replace(project=self.project))
                self._go_to(step)

    def _take(self, step: Step) -> None:
        self.done.append(step._replace(project=self.project))
        self.undone.clear()
        self._forget_old_plans()
        self._go_to(step)

    def _go_to(self, step: Step) -> None:
        old, new = self.project, step.project
        if not step.whole:
            followed = old if new.settings is old.settings else old.with_settings(new.settings)
            new = replace(followed, marks=new.marks, settings=new.settings, plan=new.plan)
        if new.network is not old.network:
            self.hand.picked = ()
        self.project = new
        self._plans_unsaved |= new.network is not old.network or (new.plan, new.scenarios) != (
            old.plan,
            old.scenarios,
        )
        self.save()

    def _forget_old_plans(self) -> None:
        """Drop the oldest steps while the history holds too many plans, for a city's are large."""
        while len({step.project.plan for step in self.done}) > UNDO_PLANS:
            self.done.popleft()


def _same_inputs(one: Project, other: Project) -> bool:
    return (
        one.network is other.network and one.marks is other.marks and one.settings is other.settings
    )


# Work stays in memory while a page or a job refers to it, and for a while after its last use.
_open: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
_recent: set[Workspace] = set()
_opening = threading.RLock()


def find(work_id: str) -> Workspace:
    """The work with an id: from memory, else from disk, else the demo town."""
    with _opening:
        work = _open.get(work_id)
        if work and work.id != work_id:  # It goes on as a copy. Its page follows it, once.
            del _open[work_id]
        return _register(work or _restore(work_id))


def create(project: Project, *, miles: bool = False) -> Workspace:
    """New work under a new id, so that opening a town never overwrites another."""
    work = Workspace(autosave.new_id(), project, _first_view(project, miles))
    work.save()
    with _opening:
        return _register(work)


def remove(work_id: str) -> None:
    """Delete saved work for good, and forget it."""
    with _opening:
        if work := _open.get(work_id):
            if work.busy:
                raise InputError("That work is still being planned. Open it and stop the search.")
            del _open[work_id]
            _recent.discard(work)
        autosave.remove(work_id)


def move_on(work: Workspace, project: Project) -> None:
    """Have the page open another project. The present one stays saved."""
    successor = create(project, miles=work.view.miles)
    successor.predecessor, work.successor = work, successor


def _restore(work_id: str) -> Workspace:
    if not work_id:
        return Workspace(autosave.new_id(), refuse_demo())
    try:
        saved = autosave.restore(work_id) if autosave.is_id(work_id) else None
    except PrppError as error:
        notice = Notice("error", f"The autosave could not be opened, so this is the demo. {error}")
        return Workspace(autosave.new_id(), refuse_demo(), notice=notice)
    if saved is None:
        notice = Notice(
            "warning",
            "No work is saved under that address on this computer, so this is the demo. The work "
            "was removed, was never changed, or lies on another computer. Look under Project.",
        )
        return Workspace(autosave.new_id(), refuse_demo(), notice=notice)
    project, extras, recovery = saved
    return Workspace(
        work_id,
        project,
        _first_view(project, extras.get("miles", False)),
        confirmed=extras.get("confirmed", {}),
        saved=True,
        notice=Notice("warning", recovery) if recovery else None,
    )


def _first_view(project: Project, miles: bool) -> View:
    return View(step="Plan" if project.plan else "Frequencies", miles=miles)


def _register(work: Workspace) -> Workspace:
    work.last_used = now = time.monotonic()
    _open[work.id] = work
    _recent.add(work)
    idle = [other for other in _recent if now - other.last_used > IDLE_SECONDS]
    _recent.difference_update(other for other in idle if not other.save_error)
    return work
