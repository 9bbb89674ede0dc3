"""An earlier commit as a rival. It runs in a process of its own, which is idle between solves."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.outcome import Outcome, Solver
from solver import Problem

# It uses public names alone, which every release has.
SERVER = """
import json, sys
from solver import Problem, solve
for line in sys.stdin:
    document, options = json.loads(line)
    print(json.dumps(solve(Problem.from_dict(document), **options).to_dict()), flush=True)
"""


@contextmanager
def tree_of(revision: str) -> Iterator[str]:
    archive = subprocess.check_output(["git", "archive", revision], cwd=Path(__file__).parents[1])
    with TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield folder


@contextmanager
def earlier_commit(revision: str) -> Iterator[Solver]:
    with tree_of(revision) as folder:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen([sys.executable, "-c", SERVER], cwd=folder, **pipes) as server:

            def solve(
                problem: Problem, seconds: float, threads: int, seed: int, **options: Any
            ) -> Outcome:
                options |= {"time_limit": seconds, "threads": threads, "seed": seed}
                print(json.dumps([problem.to_dict(), options]), file=server.stdin, flush=True)
                return Outcome.of(json.loads(server.stdout.readline()))

            yield solve
