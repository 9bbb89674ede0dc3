"""`solve`, which only wires the parts together."""

from collections.abc import Callable
from threading import Event
from typing import Any

from solver.problem import Problem
from solver.result import Result


def solve(
    problem: Problem,
    *,
    on_progress: Callable[[Result], object] | None = None,
    stop: Event | None = None,
    **options: Any,
) -> Result:
    """Search for the schedule of least makespan.

    `options` such as `time_limit=5` replace the problem's own. `on_progress` is given the best so
    far, a few times a second while it changes. Setting `stop` ends the search and keeps the best.
    The first call on a machine compiles the kernels; that time is not counted.
    """
    if not isinstance(problem, Problem):
        raise TypeError("solve takes a Problem: make one with Problem.from_dict or Problem.read.")
    resolved = problem.options.updated(options)
    from solver.search.run import run  # imports numba, which reading and checking do without

    return run(problem, resolved, on_progress, stop or Event())
