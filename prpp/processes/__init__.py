"""Running a task in a process of its own, which can be ended at any moment.

    def count(limit: int, line: Line) -> int:
        line.report(Status("Counting…"))
        return limit

    run(partial(count, 3), report=print)

A task, its result and its errors are pickled, so a task is a function of a module, or a `partial`
of one.
"""

from prpp.processes.protocol import Line, Status, Task
from prpp.processes.worker import Cancelled, Overdue, Worker, WorkerLost, run

__all__ = ["Cancelled", "Line", "Overdue", "Status", "Task", "Worker", "WorkerLost", "run"]
