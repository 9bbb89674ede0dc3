"""One solve, from the problem to the checked result."""

from collections.abc import Callable
from threading import Event

from solver.kernels.one_machine import one_machine_bound
from solver.kernels.shop import Shop
from solver.model.options import Options
from solver.model.problem import Problem
from solver.model.result import Result
from solver.search.backlog import Backlog
from solver.search.baseline import Baseline
from solver.search.budget import Budget
from solver.search.hpts import Hpts
from solver.search.incumbent import Incumbent
from solver.search.landscape import Landscape
from solver.search.report import Reporter

REPORT_SECONDS = 1e-5  # to write out and check one operation
CONSTRUCTION_SHARE = 0.2  # of the time, at most, after the first rule


def run(
    problem: Problem,
    kind: Callable[[Shop], Landscape],
    options: Options,
    on_progress: Callable[[Result], object] | None,
    stop: Event,
) -> Result:
    size = sum(len(job.operations) for job in problem.jobs)
    budget = Budget(options, reserve=size * REPORT_SECONDS)
    options = options.model_copy(update={"threads": budget.threads})
    backlog = Backlog(problem)
    baseline = Baseline(problem) if problem.initial_schedule else None
    reporter = Reporter(backlog, baseline, budget)
    if backlog.shop is None:
        return reporter.settled(options)

    landscape = kind(backlog.shop)
    incumbent = Incumbent(budget, one_machine_bound(backlog.shop), backlog.floor)
    if baseline:
        incumbent.offer(landscape.resemble(baseline.starts(backlog)), "initial")
    _construct(landscape, incumbent, budget)
    search = Hpts(backlog, landscape, incumbent, budget, options)
    options = options.model_copy(update={"hpts": search.parameters()})
    progress = _Progress(
        incumbent, budget, on_progress, lambda: reporter.best(landscape, incumbent, options, None)
    )
    return reporter.best(landscape, incumbent, options, search.run(stop, progress.watch))


def _construct(landscape: Landscape, incumbent: Incumbent, budget: Budget) -> None:
    for solution in landscape.constructions():
        incumbent.offer(solution, "construction")
        if incumbent.is_optimal or budget.remaining() < (1 - CONSTRUCTION_SHARE) * budget.seconds:
            return


class _Progress:
    """Reports each change, but leaves the search at least as long as reporting takes."""

    def __init__(
        self,
        incumbent: Incumbent,
        budget: Budget,
        listener: Callable[[Result], object] | None,
        report: Callable[[], Result],
    ) -> None:
        self._incumbent, self._budget = incumbent, budget
        self._listener, self._report = listener, report
        self._reported: tuple[int, int] | None = None
        self._cost = self._due = 0.0

    def watch(self) -> None:
        began = self._budget.elapsed()
        state = self._incumbent.makespan, self._incumbent.lower_bound
        is_time = began >= self._due and self._budget.remaining() > self._cost
        if self._listener and state != self._reported and is_time:
            self._reported = state
            self._listener(self._report())
            self._cost = self._budget.elapsed() - began
            self._due = began + 2 * self._cost
