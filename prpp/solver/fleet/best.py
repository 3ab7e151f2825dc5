"""The best plan so far."""

from functools import partial

from prpp.solver.control import Control, Progress
from prpp.solver.fleet.construct.routing import made_valid, without_needless_stops
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import Route, length, trucks_of, with_steps
from prpp.solver.fleet.wishes import rank


class Best:
    """Keeps the best plan that it is offered, and reports progress."""

    def __init__(self, instance: Instance, control: Control, plan: list[Route]) -> None:
        self.instance, self.control = instance, control
        self.plan = made_valid(instance, plan)
        self.rank = rank(instance, self.plan)
        self._distance: int | None = None
        self.report(control.done())

    @property
    def trucks(self) -> int:
        """How many trucks the plan has."""
        return len(trucks_of(self.instance, self.plan))

    @property
    def distance(self) -> int:
        """How far the plan drives. Asking fills in its steps."""
        if self._distance is None:
            self.plan = self.instance.in_threads(
                partial(with_steps, self.instance.roads), self.plan
            )
            self._distance = sum(length(self.instance, route) for route in self.plan)
        return self._distance

    def offer(self, plan: list[Route]) -> None:
        """Take a plan if it is better, once further trucks have taken over what breaks a limit."""
        plan = without_needless_stops(self.instance, made_valid(self.instance, plan))
        if (ranked := rank(self.instance, plan)) < self.rank:
            self.plan, self.rank, self._distance = plan, ranked, None

    def report(self, done: float) -> None:
        """Tell the caller how the search stands."""
        self.control.report(Progress(done, self.distance, self.trucks))
