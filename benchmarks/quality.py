"""Values against the best known and, in the same run, against rivals."""

from argparse import Namespace
from contextlib import ExitStack
from statistics import mean

from benchmarks.dispatching import dispatch_by_due_date
from benchmarks.earlier import earlier_commit
from benchmarks.kernels import tabu_speed
from benchmarks.outcome import Outcome, Solver
from benchmarks.peer_cache import peer_outcome
from benchmarks.protocol import SETS, Entry, excess, heading, parser, problems, row, run

Runs = list[tuple[Entry, list[Outcome]]]  # an outcome for each seed


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("sets", nargs="+", help=f"instances, or any of: {', '.join(SETS)}")
    flags.add_argument("--seeds", type=int, default=1, help="how many, from --seed on")
    flags.add_argument("--peer", action="store_true", help="also run CP-SAT")
    flags.add_argument("--peer-seconds", type=float, help="default: --seconds")
    flags.add_argument("--against", metavar="COMMIT", help="also run this earlier commit")
    flags.add_argument("--dispatch", action="store_true", help="also dispatch by due date")
    arguments = flags.parse_args()
    with ExitStack() as stack:
        solvers: dict[str, Solver] = {"HPTS": run}
        if arguments.against:
            solvers[arguments.against] = stack.enter_context(earlier_commit(arguments.against))
        if arguments.peer:
            solvers["CP-SAT"] = lambda problem, seconds, *rest: peer_outcome(
                problem, arguments.peer_seconds or seconds, *rest
            )
        if arguments.dispatch:
            solvers["By due date"] = dispatch_by_due_date
        for name in arguments.sets:
            measure(name, solvers, arguments)


def measure(name: str, solvers: dict[str, Solver], arguments: Namespace) -> None:
    """The solvers take turns at each seed, so that all meet the same weather on the cores."""
    heading(name, "Best known", "Paper", "Bound", "Seconds", *solvers)
    runs: dict[str, Runs] = {label: [] for label in solvers}
    for entry, problem in problems([name], arguments.data):
        outcomes: dict[str, list[Outcome]] = {label: [] for label in solvers}
        for seed in range(arguments.seed, arguments.seed + arguments.seeds):
            for label, solver in solvers.items():
                outcomes[label].append(solver(problem, arguments.seconds, arguments.threads, seed))
        bound = max(outcome.lower_bound for outcome in outcomes["HPTS"])
        if bound > entry.best_known:
            raise RuntimeError(f"{entry.name}: the bound is above a known value.")
        seconds = f"{mean(outcome.seconds for outcome in outcomes['HPTS']):.2f}"
        row(
            entry.name,
            entry.best_known,
            entry.paper or "",
            bound,
            seconds,
            *map(_shown, outcomes.values()),
        )
        for label, each in outcomes.items():
            runs[label].append((entry, each))
    if runs["HPTS"]:
        print(f"\nThe cores make {tabu_speed():,.0f} tabu steps/s on ta41.")
        for label, results in runs.items():
            print(f"{label}: {_summary(results)}{_duel(runs['HPTS'], results)}")


def _shown(outcomes: list[Outcome]) -> str:
    return ", ".join("none" if o.value is None else f"{o.value}{'*' * o.optimal}" for o in outcomes)


def _summary(runs: Runs) -> str:
    results = [(entry, outcome) for entry, outcomes in runs for outcome in outcomes]
    planned = [(entry, outcome.value) for entry, outcome in results if outcome.value is not None]
    excesses = [excess(entry, value) for entry, value in planned if entry.best_known]
    return (
        f"{f'{mean(excesses):.3f} %' if excesses else 'nothing'} above the best known; "
        f"{len(planned)} of {len(results)} with a schedule, "
        f"{sum(value <= entry.best_known for entry, value in planned)} at or below it, "
        f"{sum(outcome.optimal for _, outcome in results)} proven (*)."
    )


def _duel(ours: Runs, theirs: Runs) -> str:
    if theirs is ours:
        return ""
    leads = [
        float("inf") if b.value is None else b.value - a.value
        for (_, own), (_, other) in zip(ours, theirs, strict=True)
        for a, b in zip(own, other, strict=True)
    ]
    better, worse = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
    return f" HPTS is better in {better}, and worse in {worse}."


if __name__ == "__main__":
    main()
