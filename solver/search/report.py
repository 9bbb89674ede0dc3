"""Turns the incumbent into a `Result`, by way of the checker."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from solver.checking.audit import Audit
from solver.model.options import Options
from solver.model.problem import Label, Problem, Row
from solver.model.result import Improvement, Result, ScheduledOperation, StopReason, thinned
from solver.model.times import Time, plain
from solver.search.backlog import Backlog
from solver.search.baseline import Baseline
from solver.search.budget import Budget
from solver.search.incumbent import Incumbent, Solution
from solver.search.landscape import Landscape


class WrongScheduleError(RuntimeError):
    """The checker refused a schedule of the solver's own: a bug, never the caller's fault."""


class _Plan(NamedTuple):
    makespan: Time
    schedule: tuple[ScheduledOperation, ...]
    sequence: tuple[Label, ...] | None


class Reporter:
    def __init__(self, backlog: Backlog, baseline: Baseline | None, budget: Budget) -> None:
        self._problem, self._backlog, self._budget = backlog.problem, backlog, budget
        self._warnings = self._problem.warnings
        self._given = None
        if baseline and baseline.warning:
            self._warnings += (baseline.warning,)
        elif baseline:
            self._given = _plan_of(baseline.audit)
        self._latest: tuple[Solution, _Plan] | None = None

    def settled(self, options: Options) -> Result:
        """The answer when no order is left to decide, so that the earliest starts are the best."""
        own = _checked(self._problem, self._backlog.settled)
        point = Improvement(self._seconds(), 0, plain(own.makespan), "construction")
        plan = self._unbeaten(own.makespan) or own
        return self._result(plan, own.makespan, [point], options, "optimal")

    def best(
        self,
        landscape: Landscape,
        incumbent: Incumbent,
        options: Options,
        reason: StopReason | None,
    ) -> Result:
        solution, finds, lower_bound = incumbent.snapshot()
        time = self._backlog.time
        history = [
            Improvement(round(seconds, 6), iteration, plain(time(makespan)), phase)
            for seconds, iteration, makespan, phase in finds
        ]
        makespan = time(finds[-1].makespan)
        plan = self._unbeaten(makespan) or self._plan(landscape, solution, makespan)
        return self._result(plan, min(time(lower_bound), plan.makespan), history, options, reason)

    def _unbeaten(self, makespan: Time) -> _Plan | None:
        """The caller's own plan stands unless it is beaten, so no floor is reshuffled in vain."""
        return self._given if self._given and self._given.makespan <= makespan else None

    def _plan(self, landscape: Landscape, solution: Solution, makespan: Time) -> _Plan:
        if not self._latest or self._latest[0] is not solution:
            with _collector_paused():
                plan = _checked(self._problem, self._rows(landscape, solution))
            if plan.makespan != makespan:
                raise WrongScheduleError(f"It ends at {plan.makespan}, not at {makespan}.")
            self._latest = solution, plan
        return self._latest[1]

    def _rows(self, landscape: Landscape, solution: Solution) -> list[Row]:
        backlog, jobs, machines = self._backlog, self._problem.jobs, self._problem.machines
        rows = backlog.settled.copy()
        columns = (column.tolist() for column in landscape.timetable(solution.order))
        for operation, instant, setup in zip(*columns, strict=True):
            position, step = backlog.steps[operation]
            job, start = jobs[position], backlog.time(instant)
            machine, duration, _, _ = job.operations[step]
            end = start + duration
            rows.append(Row(job.id, step, machines[machine].id, start, end, backlog.span(setup)))
        return rows

    def _result(
        self,
        plan: _Plan,
        lower_bound: Time,
        history: list[Improvement],
        options: Options,
        reason: StopReason | None,
    ) -> Result:
        if self._given:
            given = Improvement(0.0, 0, plain(self._given.makespan), "initial")
            history = [given, *(point for point in history if point.makespan < given.makespan)]
        return Result(
            makespan=plain(plan.makespan),
            lower_bound=plain(lower_bound),
            optimal=lower_bound == plan.makespan,
            stop_reason=reason,
            solve_seconds=self._seconds(),
            schedule=plan.schedule,
            sequence=plan.sequence,
            history=thinned(history),
            options=options,
            warnings=self._warnings,
        )

    def _seconds(self) -> float:
        return round(self._budget.elapsed(), 6)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows hold no cycles, yet looking for them takes over a third of a large report's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _checked(problem: Problem, rows: list[Row]) -> _Plan:
    # The sort is stable, so operations of duration 0 at one instant keep their order.
    audit = Audit(problem, sorted(rows, key=lambda row: row.start))
    if audit.violations:
        raise WrongScheduleError(audit.violations[0].detail)
    return _plan_of(audit)


def _plan_of(audit: Audit) -> _Plan:
    return _Plan(audit.makespan or 0, audit.schedule(), audit.sequence)
