"""What the solver's benchmarks share: their flags, a checked run, and Markdown tables."""

import sys
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.instances import CATALOGUE, SETS, Instance
from benchmarks.outcome import Outcome
from solver import Problem, check, solve


def parser(description: str | None) -> ArgumentParser:
    flags = ArgumentParser(description=description)
    flags.add_argument("--data", type=Path, help="a folder with jobshop/ and flowshop/ in it")
    flags.add_argument("--seconds", type=float, default=10)
    flags.add_argument("--threads", type=int, default=2)
    flags.add_argument("--seed", type=int, default=0)
    return flags


def problems(names: Iterable[str], data: Path | None) -> Iterator[tuple[Instance, Problem]]:
    """The named sets and instances, less those that need a file that is not there."""
    for name in (name for entry in names for name in SETS.get(entry, [entry])):
        if problem := CATALOGUE[name].load(data):
            yield CATALOGUE[name], problem
        else:
            progress(f"{name}: skipped, as it needs --data")


def run(problem: Problem, seconds: float, threads: int, seed: int, **options: Any) -> Outcome:
    result = solve(problem, time_limit=seconds, threads=threads, seed=seed, **options)
    verdict = check(problem, result.schedule)
    if not verdict.feasible or verdict.makespan != result.makespan:
        raise RuntimeError(f"A wrong schedule: {verdict}")
    history = [(point.seconds, point.makespan) for point in result.history]
    return Outcome(
        result.makespan, result.lower_bound, result.optimal, result.solve_seconds, history
    )


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def heading(*columns: object) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    """Rows are printed as they are measured, so a table is its own progress report."""
    print("|", " | ".join("none" if cell is None else str(cell) for cell in cells), "|", flush=True)
