"""Compiles or loads every kernel before a clock starts or a worker forks."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import chain
from threading import Timer

import numpy as np

from solver.kernels.one_machine import one_machine_bound
from solver.kernels.shop import Shop
from solver.landscapes.flowshop.landscape import FlowShop
from solver.landscapes.jobshop.landscape import JobShop
from solver.model.options import Options
from solver.model.problem import ShopType
from solver.reading.parsing import parse_problem
from solver.search.backlog import Backlog
from solver.search.budget import Budget
from solver.search.incumbent import Incumbent
from solver.search.landscape import Landscape

LOADING_SECONDS = 2.5
LANDSCAPES: dict[ShopType, Callable[[Shop], Landscape]] = {
    "job_shop": JobShop,
    "flow_shop": FlowShop,
}


def warm_up_all(on_compiling: Callable[[], None]) -> None:
    """If it turns out that there is compiling to do, a second process takes on the job shop's."""
    helpers: list[subprocess.Popen[bytes]] = []

    def enlist() -> None:
        on_compiling()
        script = f"from {__name__} import warm_up; warm_up('job_shop')"
        helpers.append(subprocess.Popen([sys.executable, "-P", "-c", script]))

    try:
        with when_slow(enlist):
            warm_up("flow_shop")
        for helper in helpers:
            helper.wait()
        warm_up("job_shop")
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
def warm_up(shop_type: ShopType) -> None:
    """Run each part once on a small shop, and on one whose times need the wider number types."""
    random = np.random.default_rng(0)
    for longest in (100, 10**9):
        durations = random.integers(1, longest, (5, 4))
        shop = Backlog(
            parse_problem({"type": shop_type, "durations": durations}, durations.size)
        ).shop
        assert shop
        landscape, budget = LANDSCAPES[shop_type](shop), Budget(Options())
        incumbent = Incumbent(budget, one_machine_bound(shop))
        incumbent.offer(next(landscape.constructions()), "construction")
        walker = landscape.walker(random)
        walker.load(incumbent.best.order)
        walker.largest_difference()
        walker.tabu(tenure=1, patience=1)
        walker.anneal(temperature=1.0)
        list(chain(*landscape.provers(incumbent, budget)))
