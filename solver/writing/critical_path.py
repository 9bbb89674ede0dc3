"""The chain of operations that decides a schedule's makespan."""

import math
from collections.abc import Sequence

from solver.model.result import ScheduledOperation


def critical_path(schedule: Sequence[ScheduledOperation]) -> set[ScheduledOperation]:
    """From the last end, step back to whatever each operation had to wait for."""
    in_turn = sorted(schedule, key=lambda row: (row.start, row.end))
    steps = {(row.job, row.operation): row for row in in_turn}
    ahead: dict[ScheduledOperation, ScheduledOperation | None] = {}
    last_on: dict[object, ScheduledOperation] = {}
    for row in in_turn:
        ahead[row], last_on[row.machine] = last_on.get(row.machine), row

    def cause_of(row: ScheduledOperation) -> ScheduledOperation | None:
        waits = (ahead[row], row.setup or 0), (steps.get((row.job, row.operation - 1)), 0)
        for other, setup in waits:
            if other and math.isclose(other.end + setup, row.start, rel_tol=1e-15, abs_tol=1e-7):
                return other
        return None

    path: set[ScheduledOperation] = set()
    link: ScheduledOperation | None = max(in_turn, key=lambda row: row.end)
    while link and link not in path:
        path.add(link)
        link = cause_of(link)
    return path
