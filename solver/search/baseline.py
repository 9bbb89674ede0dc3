"""The caller's `initial_schedule`: a plan to start from and, if it is feasible, one to beat."""

import numpy as np

from solver.checking.audit import Audit
from solver.kernels.arrays import Ints, Reals, ints
from solver.model.problem import Problem
from solver.model.times import Time
from solver.search.backlog import Backlog


class Baseline:
    def __init__(self, problem: Problem) -> None:
        self._problem, self.audit = problem, Audit(problem, problem.initial_schedule or ())
        self.warning = None
        if violations := self.audit.violations:
            more = f" ({len(violations):,} in all.)" if violations[1:] else ""
            self.warning = (
                "The initial schedule is partial or out of date, and was repaired. "
                f"The first fault: {violations[0].detail}{more}"
            )

    def placements(self, backlog: Backlog) -> tuple[Reals, Ints]:
        """A start for each operation to search, and its machine or else -1.

        A new operation follows its job's previous step.
        """
        numbers: dict[int | None, int] = {at: k for k, at in enumerate(backlog.machines)}
        starts: list[Time] = []
        machines: list[int] = []
        previous_job, ready = None, self._problem.now
        for position, step in backlog.steps:
            job, slot = self._problem.jobs[position], self.audit.plan.routes[position][step]
            if position != previous_job:
                previous_job, ready = position, max(self._problem.now, job.release)
            starts.append(slot.start if slot else ready)
            machines.append(numbers.get(slot.machine, -1) if slot else -1)
            ready = starts[-1] + job.operations[step].duration + job.operations[step].wait
        return np.array(starts, np.float64), ints(machines)
