"""Live shops: generated ones against CP-SAT, and a re-plan of ta41 after a breakdown."""

import random
from argparse import Namespace
from itertools import permutations
from statistics import mean

from benchmarks.instances import CATALOGUE
from benchmarks.peer_cache import peer_outcome
from benchmarks.protocol import heading, parser, row, run
from solver import Problem, solve

SIZES = [
    (15, 10),
    (15, 15),
    (20, 10),
    (20, 15),
    (20, 20),
    (30, 10),
    (30, 15),
    (30, 20),
    (50, 10),
    (50, 20),
]
FAMILIES = 5
MEAN_DURATION = 50


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("parts", nargs="+", choices=["job_shop", "flow_shop", "replan"])
    arguments = flags.parse_args()
    for part in arguments.parts:
        if part == "replan":
            replan(arguments)
        else:
            compare(part, arguments)


def generate(shop_type: str, jobs: int, machines: int) -> Problem:
    draw = random.Random(f"{shop_type} {jobs} {machines}")

    def route() -> list[int]:
        return (
            list(range(machines))
            if shop_type == "flow_shop"
            else draw.sample(range(machines), machines)
        )

    return Problem.from_dict(
        {
            "type": shop_type,
            "machines": [
                {
                    "id": m,
                    "available_from": draw.randint(0, 4 * MEAN_DURATION),
                    "family": draw.randrange(FAMILIES),
                }
                for m in range(machines)
            ],
            "jobs": [
                {
                    "release": draw.randint(0, jobs * MEAN_DURATION // 3),
                    "family": draw.randrange(FAMILIES),
                    "operations": [[machine, draw.randint(1, 99)] for machine in route()],
                }
                for _ in range(jobs)
            ],
            "setups": [
                {"machine": m, "from": a, "to": b, "duration": draw.randint(1, MEAN_DURATION // 2)}
                for m in range(machines)
                for a, b in permutations(range(FAMILIES), 2)
            ],
        }
    )


def compare(shop_type: str, arguments: Namespace) -> None:
    """Unaided, CP-SAT often finds nothing here, so it starts from our best dispatching rule."""
    limits, leads = (arguments.seconds, arguments.threads, arguments.seed), []
    heading(shop_type.replace("_", " "), "HPTS", "CP-SAT", "Better by, %")
    for jobs, machines in SIZES:
        problem = generate(shop_type, jobs, machines)
        start = solve(problem, max_iterations=1, target_makespan=2**53)
        hinted = Problem.from_dict({**problem.to_dict(), "initial_schedule": list(start.schedule)})
        peer = peer_outcome(hinted, *limits)
        ours, theirs = run(problem, *limits), peer.value or start.makespan
        leads.append(100 * (theirs - ours.value) / theirs)
        marks = "*" * ours.optimal, "*" * peer.optimal
        row(
            f"{jobs} × {machines}",
            f"{ours.value}{marks[0]}",
            f"{theirs}{marks[1]}",
            f"{leads[-1]:.1f}",
        )
    print(f"\nBetter by {mean(leads):.1f} % on average, and by {min(leads):.1f} % at the least.")


def replan(arguments: Namespace) -> None:
    """Halfway through the plan, one machine goes down for a tenth of the makespan."""
    common, morning = (arguments.threads, arguments.seed), CATALOGUE["ta41"].load(None)
    plan = solve(morning, time_limit=arguments.seconds, threads=arguments.threads)
    now = plan.makespan // 2
    heading("Machine down", "1 s", "30 s", "Apart, %")
    for machine in (0, 7, 14):
        document = {**morning.to_dict(), "now": now, "initial_schedule": list(plan.schedule)}
        document["machines"][machine]["available_from"] = now + plan.makespan // 10
        for job, step, _, start, _, _ in plan.schedule:
            if start < now:
                document["jobs"][job]["operations"][step]["started"] = start
        quick, long = (run(Problem.from_dict(document), limit, *common) for limit in (1, 30))
        shown = (f"{outcome.value}{'*' * outcome.optimal}" for outcome in (quick, long))
        row(machine, *shown, f"{100 * (quick.value / long.value - 1):.2f}")


if __name__ == "__main__":
    main()
