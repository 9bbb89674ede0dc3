"""What each part of HPTS adds: the mean % above the best known with that part taken out."""

from collections.abc import Callable
from contextlib import ExitStack
from statistics import mean
from typing import Any
from unittest.mock import patch

from benchmarks.protocol import heading, parser, problems, row, run
from solver.landscapes.warm_up import LANDSCAPES, warm_up
from solver.search.tuning import SwarmShape, Tuning

# What to change in the tuning, and in the options. With no swarm, each thread that would fly one
# runs a single long tabu search.
VARIANTS: dict[str, tuple[Callable[[Tuning], Tuning], dict[str, Any]]] = {
    "All of HPTS": (lambda tuning: tuning, {}),
    "No swarm": (lambda t: t._replace(swarm=SwarmShape(2, 1, patience=10**9)), {"c1": 0, "c2": 0}),
    "No tabu search": (lambda t: t._replace(swarm=t.swarm._replace(patience=0)), {}),
    "No annealing": (lambda t: t._replace(annealing_share=0), {}),
}
SETS = ["hard-job", "hard-flow"]


def main() -> None:
    arguments = parser(__doc__).parse_args()
    for shop_type in LANDSCAPES:
        warm_up(shop_type)
    heading("Variant", *SETS)
    for name, (tuning, hpts) in VARIANTS.items():
        with ExitStack() as stack:
            for landscape in LANDSCAPES.values():
                stack.enter_context(patch.object(landscape, "tuning", _changed(landscape, tuning)))
            row(name, *(f"{_excess(each, hpts, arguments):.2f}" for each in SETS))


def _changed(landscape: Any, change: Callable[[Tuning], Tuning]) -> Any:
    tuning = landscape.tuning
    return lambda self, budget: change(tuning(self, budget))


def _excess(name: str, hpts: dict[str, Any], arguments: Any) -> float:
    limits = arguments.seconds, arguments.threads, arguments.seed
    return mean(
        instance.excess(run(problem, *limits, hpts=hpts).makespan)
        for instance, problem in problems([name], arguments.data)
    )


if __name__ == "__main__":
    main()
