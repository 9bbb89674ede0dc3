"""The chain of operations that decides a schedule's makespan."""

from collections.abc import Sequence

from solver.model.problem import Problem
from solver.model.result import ScheduledOperation
from solver.writing.waits import Waits


def critical_path(
    problem: Problem, schedule: Sequence[ScheduledOperation]
) -> set[ScheduledOperation]:
    """From the last completion, step back to whatever each operation had to wait for."""
    waits = Waits(problem, schedule)
    path: set[ScheduledOperation] = set()
    link: ScheduledOperation | None = max(schedule, key=waits.completion)
    while link and link not in path:
        path.add(link)
        link = waits.culprit(link)
    return path
