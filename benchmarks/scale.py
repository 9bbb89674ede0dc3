"""Time and memory at 10,000 and 100,000 operations. Each shop is solved in a new process."""

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter

import psutil

from benchmarks.instances import taillard_flow_shop, taillard_job_shop
from benchmarks.protocol import heading, parser, row
from solver import solve

SHOPS = [
    ("job_shop", 1000, 100),
    ("job_shop", 100_000, 1),
    ("flow_shop", 5000, 20),
    ("flow_shop", 50_000, 2),
]
MIB = 2**20


def main() -> None:
    flags = parser(__doc__)
    flags.set_defaults(seconds=5)
    arguments = flags.parse_args()
    heading("Shop", "Whole call, s", "First schedule, s", "Above bound, %", "Peak MiB", "Added MiB")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for kind, jobs, machines in SHOPS:
            for size in (jobs // 10, jobs):
                shop = kind, size, machines
                figures = pool.submit(measure, *shop, arguments.seconds, arguments.threads).result()
                row(f"{kind.replace('_', ' ')} {size:,} × {machines}", *figures)


def measure(kind: str, jobs: int, machines: int, seconds: float, threads: int) -> list[str]:
    from solver.landscapes.warm_up import warm_up

    warm_up(kind.replace("_", ""))
    idle = psutil.Process().memory_info().rss
    if kind == "job_shop":
        problem = taillard_job_shop(jobs, machines, 12345, 67890)
    else:
        problem = taillard_flow_shop(jobs, machines, 12345)
    began = perf_counter()
    result = solve(problem, time_limit=seconds, threads=threads)
    whole = perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    above = 100 * (result.makespan / result.lower_bound - 1)
    first = result.history[0].seconds
    return [
        f"{whole:.2f}",
        f"{first:.3f}",
        f"{above:.2f}",
        f"{peak // MIB}",
        f"{(peak - idle) // MIB}",
    ]


if __name__ == "__main__":
    main()
