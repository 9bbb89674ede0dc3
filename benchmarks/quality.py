"""Makespans against the best known, the paper's and, with --peer, CP-SAT's."""

from argparse import Namespace
from statistics import mean

from benchmarks.instances import SETS, Instance
from benchmarks.outcome import Outcome
from benchmarks.peer_cache import peer_outcome
from benchmarks.protocol import heading, parser, problems, row, run


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("sets", nargs="+", help=f"instances, or any of: {', '.join(SETS)}")
    flags.add_argument("--peer", action="store_true", help="also run CP-SAT")
    flags.add_argument("--peer-seconds", type=float, help="default: --seconds")
    arguments = flags.parse_args()
    for name in arguments.sets:
        measure(name, arguments)


def measure(name: str, arguments: Namespace) -> None:
    heading(name, "Best known", "Paper", "HPTS", "Bound", "Seconds", *["CP-SAT"] * arguments.peer)
    ours, theirs = [], []
    common = arguments.threads, arguments.seed
    for instance, problem in problems([name], arguments.data):
        outcome = run(problem, arguments.seconds, *common)
        if outcome.lower_bound > instance.best_known:
            raise RuntimeError(f"{instance.name}: the bound is above a known makespan.")
        ours.append((instance, outcome))
        cells = [instance.name, instance.best_known, instance.paper or "", _shown(outcome)]
        cells += [outcome.lower_bound, f"{outcome.seconds:.2f}"]
        if arguments.peer:
            seconds = arguments.peer_seconds or arguments.seconds
            theirs.append((instance, peer_outcome(instance.name, problem, seconds, *common)))
            cells.append(_shown(theirs[-1][1]))
        row(*cells)
    if not ours:
        return
    print(f"\nHPTS: {_summary(ours)}")
    if theirs:
        leads = [
            (b.makespan or float("inf")) - a.makespan
            for (_, a), (_, b) in zip(ours, theirs, strict=True)
        ]
        print(f"CP-SAT: {_summary(theirs)}")
        better, worse = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
        print(f"HPTS is better on {better}, and worse on {worse}.")


def _shown(outcome: Outcome) -> str | None:
    return None if outcome.makespan is None else f"{outcome.makespan}{'*' * outcome.optimal}"


def _summary(results: list[tuple[Instance, Outcome]]) -> str:
    excesses = [instance.excess(o.makespan) for instance, o in results if o.makespan is not None]
    if not excesses:
        return "no schedule."
    return (
        f"{mean(excesses):.3f} % above the best known on {len(excesses)} of {len(results)} with "
        f"a schedule; {sum(excess <= 0 for excess in excesses)} at it, "
        f"{sum(outcome.optimal for _, outcome in results)} proven (*)."
    )


if __name__ == "__main__":
    main()
