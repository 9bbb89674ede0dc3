"""What each part of HPTS adds: the mean % above the best known with that part taken out."""

from contextlib import ExitStack
from statistics import mean
from typing import Any
from unittest.mock import patch

from benchmarks.protocol import heading, parser, problems, row, run
from solver.search.warm_up import LANDSCAPES, warm_up

# What to change in the tuning, and in the options. With no pull, particles are independent tabu
# searches, one for each thread.
VARIANTS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "All of HPTS": ({}, {}),
    "No swarm": ({}, {"c1": 0, "c2": 0, "swarm_size": 2}),
    "No tabu search in the swarm": ({"patience": 0}, {}),
    "No annealing": ({"annealing_share": 0}, {}),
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


def _changed(landscape: Any, changes: dict[str, Any]) -> Any:
    tuning = landscape.tuning
    return lambda self, budget: tuning(self, budget)._replace(**changes)


def _excess(name: str, hpts: dict[str, Any], arguments: Any) -> float:
    limits = arguments.seconds, arguments.threads, arguments.seed
    return mean(
        instance.excess(run(problem, *limits, hpts=hpts).makespan)
        for instance, problem in problems([name], arguments.data)
    )


if __name__ == "__main__":
    main()
