"""What the solver's benchmarks share: their flags, a checked run, and Markdown tables."""

import sys
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from benchmarks import instances
from benchmarks.outcome import Outcome
from benchmarks.variants import VARIANT_SETS, VARIANTS, Variant
from solver import Problem, check, solve

Entry = instances.Instance | Variant

ENTRIES: dict[str, Entry] = instances.CATALOGUE | VARIANTS
SETS = instances.SETS | VARIANT_SETS


def parser(description: str | None) -> ArgumentParser:
    flags = ArgumentParser(description=description)
    flags.add_argument("--data", type=Path, help="a folder of instances; see docs/benchmarks.md")
    flags.add_argument("--seconds", type=float, default=10)
    flags.add_argument("--threads", type=int, default=2)
    flags.add_argument("--seed", type=int, default=0)
    return flags


def problems(names: Iterable[str], data: Path | None) -> Iterator[tuple[Entry, Problem]]:
    """The named sets and instances, less those that need a file that is not there."""
    for name in (name for entry in names for name in SETS.get(entry, [entry])):
        if problem := ENTRIES[name].load(data):
            yield ENTRIES[name], problem
        else:
            progress(f"{name}: skipped, as it needs --data")


def run(problem: Problem, seconds: float, threads: int, seed: int, **options: Any) -> Outcome:
    result = solve(problem, time_limit=seconds, threads=threads, seed=seed, **options)
    verdict = check(problem, result.schedule)
    if not verdict.feasible or verdict.objective.value != result.objective.value:
        raise RuntimeError(f"A wrong schedule: {verdict}")
    return Outcome.of(result.to_dict())


def excess(entry: Entry, value: float) -> float:
    """Percent above the best-known value."""
    return 100 * (value - entry.best_known) / entry.best_known


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def heading(*columns: object) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    """Rows are printed as they are measured, so a table is its own progress report."""
    print("|", " | ".join("none" if cell is None else str(cell) for cell in cells), "|", flush=True)
