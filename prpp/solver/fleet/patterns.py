"""The sets of days that are open to each job, and which of them go together in tied jobs."""

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.fleet_problem import FleetProblem

NO_PICK = -1


class Patterns:
    """A job's *pick* is the position of its pattern in its list. Tied jobs have the same pick."""

    def __init__(self, problem: FleetProblem) -> None:
        lists, jobs = problem.streets.patterns, np.arange(len(problem.job_choice))
        self.days, self.choice, self.tie = problem.streets.days, problem.job_choice, problem.job_tie
        longest = max(map(len, lists))
        # Per choice and pick. A short list is filled up with its first pattern.
        self.table = np.array([[*own, *own[:1] * (longest - len(own))] for own in lists], np.int64)
        self.sizes = np.array([len(own) for own in lists])
        self._masks = np.array(sorted(problem.gaps), np.int64)
        self._gaps = np.array([problem.gaps[mask] for mask in self._masks.tolist()], np.int64)

        # Per job.
        self.visits = np.bitwise_count(self.table[:, 0]).astype(np.int64)[self.choice]
        self.flexible = self.sizes[self.choice] > 1
        self.end_tie = self.tie + np.bincount(self.tie, minlength=len(jobs))[self.tie]
        self.open = np.bitwise_or.reduce(self.table, axis=1)[self.choice]  # all its possible days

    def days_of(self, picks: Ints) -> Ints:
        """Each job's days, or 0 for NO_PICK."""
        return np.where(picks == NO_PICK, 0, self.table[self.choice, picks])

    def picks(self, days: Ints) -> Ints:
        """The picks that give the most jobs of each tie these days, or NO_PICK if none can."""
        picks, most = np.full(len(days), NO_PICK), np.zeros(len(days))
        for pick, column in enumerate(self.table.T):
            matches = np.bincount(self.tie, column[self.choice] == days, len(days))[self.tie]
            picks[matches > most] = pick
            most = np.maximum(most, matches)
        return picks

    def allowed(self, days: Ints) -> Ints:
        """Per job, these days if it can have them along with its ties, and otherwise 0."""
        return np.where(self.days_of(self.picks(days)) == days, days, 0)

    def all_tied(self, jobs: Bools) -> Bools:
        """The jobs that are among some, together with all that they are tied to."""
        return np.bincount(self.tie, ~jobs, len(jobs))[self.tie] == 0

    def open_days(self, jobs: Ints | slice) -> Bools:
        """Per day, whether any of some jobs may be served on it."""
        return np.bitwise_or.reduce(self.open[jobs]) >> np.arange(self.days) & 1 == 1

    def gaps(self, days: Ints) -> Ints:
        """A row for each set of days, with the days since the last visit on each of its days."""
        return self._gaps[np.searchsorted(self._masks, days)]

    def gaps_on(self, days: Ints, day: int | Ints) -> Ints:
        """One entry of each of those rows."""
        return self._gaps[np.searchsorted(self._masks, days), day]
