"""The caller's `initial_schedule`: a plan to start from and, if it is feasible, one to beat."""

import numpy as np

from solver.checking.audit import Audit
from solver.kernels.arrays import Reals
from solver.model.problem import Problem
from solver.model.times import Time
from solver.search.backlog import Backlog


class Baseline:
    def __init__(self, problem: Problem) -> None:
        self._problem, rows = problem, problem.initial_schedule or ()
        self._starts = {(str(row.job), row.operation): row.start for row in rows}
        self.audit = Audit(problem, rows)
        self.warning = None
        if violations := self.audit.violations:
            more = f" ({len(violations):,} in all.)" if violations[1:] else ""
            self.warning = (
                "The initial schedule is partial or out of date, and was repaired. "
                f"The first fault: {violations[0].detail}{more}"
            )

    def starts(self, backlog: Backlog) -> Reals:
        """A start for each operation to search; a new one follows its job's previous step."""
        starts: list[Time] = []
        previous_job, ready = None, self._problem.now
        for position, step in backlog.steps:
            job = self._problem.jobs[position]
            if position != previous_job:
                previous_job, ready = position, max(self._problem.now, job.release)
            starts.append(self._starts.get((str(job.id), step), ready))
            ready = starts[-1] + job.operations[step].duration
        return np.array(starts, np.float64)
