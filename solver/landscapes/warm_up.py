"""Compiles or loads every kernel before a clock starts or a worker forks."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import chain
from threading import Timer

import numpy as np

from solver.landscapes.kinds import Kind, landscape_of
from solver.model.options import Options
from solver.reading.parsing import parse_problem
from solver.search.backlog import Backlog
from solver.search.budget import Budget
from solver.search.incumbent import Incumbent, Score

LOADING_SECONDS = 2.5


def warm_up_all(on_compiling: Callable[[], None]) -> None:
    """If it turns out that there is compiling to do, a second process takes on the job shop's."""
    helpers: list[subprocess.Popen[bytes]] = []

    def enlist() -> None:
        on_compiling()
        script = f"from {__name__} import warm_up; warm_up('jobshop')"
        helpers.append(subprocess.Popen([sys.executable, "-P", "-c", script]))

    try:
        with when_slow(enlist):
            warm_up("flowshop")
        for helper in helpers:
            helper.wait()
        warm_up("jobshop")
    finally:
        for helper in helpers:
            helper.kill()


@contextmanager
def when_slow(action: Callable[[], None]) -> Iterator[None]:
    """Act once warming up has taken too long to be loading from the cache."""
    timer = Timer(LOADING_SECONDS, action)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


@cache
def warm_up(kind: Kind) -> None:
    """Run each part once on a small shop, and on one whose times need the wider number types."""
    random = np.random.default_rng(0)
    for longest in (100, 10**9):
        durations = random.integers(1, longest, (5, 4))
        problem = parse_problem({"durations": durations}, durations.size)
        landscape = landscape_of(kind)(next(Backlog(problem).plants()))
        budget = Budget(Options())
        incumbent = Incumbent(budget, landscape.bound())
        for solution in landscape.constructions():
            incumbent.offer(solution, "construction")
        walker = landscape.walker(random)
        walker.load(landscape.order(landscape.keys(landscape.scatter(random)), random))
        walker.largest_difference()
        walker.tabu(tenure=1, patience=1)
        walker.anneal(temperature=1.0)
        landscape.timetable(walker.best().order)
        unproven = Incumbent(budget, Score.of(0))
        unproven.offer(incumbent.best, "construction")
        list(chain(*landscape.provers(unproven, budget)))
