"""CP-SAT's outcomes, kept between runs: they take most of the time and do not change with HPTS."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path

from benchmarks.outcome import Outcome
from solver import Problem

FOLDER = Path(__file__).with_name("results")


def peer_outcome(problem: Problem, seconds: float, threads: int, seed: int) -> Outcome:
    from benchmarks.cpsat import solve_with_cpsat  # OR-Tools is needed only from here on

    digest = hashlib.sha256(json.dumps(problem.to_dict()).encode()).hexdigest()[:16]
    path = FOLDER / f"cpsat-{digest}-{seconds:g}s-{threads}t-{seed}.json"
    if not path.exists():
        FOLDER.mkdir(exist_ok=True)
        path.write_text(json.dumps(asdict(solve_with_cpsat(problem, seconds, threads, seed))))
    return Outcome(**json.loads(path.read_text()))
