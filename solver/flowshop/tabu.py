"""Tabu search over insertions that take a job out of its block of the critical path."""

from typing import NamedTuple

from solver.flowshop.line import Line, shift, time_heads
from solver.flowshop.scan import scan_insertions
from solver.flowshop.walk import Walk, keep_if_best
from solver.kernels.arrays import NEVER, Indices, Ints, cell, zeros
from solver.kernels.chance import below
from solver.kernels.compiler import inlined, kernel
from solver.kernels.lanes import LANES

MAX_JOBS_A_STEP = 2 * LANES  # of a longer sequence, a step looks at a random run of this many


class Memory(NamedTuple):
    expiry: Ints  # by job: the step until which it stays where it was put
    step: Ints
    last_gain: Ints
    barred_from: Ints  # by position: the places that leave the critical path as long as it is
    barred_to: Ints


def new_memory(line: Line) -> Memory:
    jobs = len(line.release)
    return Memory(zeros(jobs), cell(), cell(), zeros(jobs), zeros(jobs))


@kernel
def search(line: Line, walk: Walk, memory: Memory, tenure: int, patience: int, steps: int) -> bool:
    """Take up to `steps` steps. Return False if out of patience or out of moves."""
    time_heads(line, walk.paths, walk.sequence)
    for _ in range(steps):
        if memory.step[0] - memory.last_gain[0] >= patience:
            return False
        _mark_blocks(line, walk, memory)
        origin, goal = _choose(line, walk, memory)
        if origin < 0:
            return False
        memory.step[0] += 1
        memory.expiry[walk.sequence[origin]] = (
            memory.step[0] + tenure + below(walk.dice, tenure + 1)
        )
        shift(walk.sequence, origin, goal)
        walk.makespan[0] = time_heads(line, walk.paths, walk.sequence)
        if keep_if_best(walk):
            memory.last_gain[0] = memory.step[0]
    return True


@inlined
def _mark_blocks(line: Line, walk: Walk, memory: Memory) -> None:
    """Without setups, a job that stays strictly inside its block cannot shorten the path."""
    heads, sequence = walk.paths.heads, walk.sequence
    for position in range(len(sequence)):
        memory.barred_from[position] = memory.barred_to[position] = position
    last = len(sequence) - 1
    for machine in range(-1 if line.has_setups else len(line.ready) - 1, -1, -1):
        first = last
        while first > 0 and _follows_at_once(line, heads, sequence, first, machine):
            first -= 1
        for position in range(first + 1, last):
            memory.barred_from[position], memory.barred_to[position] = first + 1, last - 1
        last = first


@inlined
def _follows_at_once(
    line: Line, heads: Ints, sequence: Indices, position: int, machine: int
) -> bool:
    start = heads[position + 1, machine] - line.duration[sequence[position], machine]
    return bool(start == heads[position, machine])


@inlined
def _choose(line: Line, walk: Walk, memory: Memory) -> tuple[int, int]:
    """The best insertion of a job that is not tabu, or that gives a new best."""
    scan, jobs = walk.scan, len(walk.sequence)
    chosen, least, ties = (-1, 0), NEVER - 1, 0
    offset = below(walk.dice, jobs)
    for first in range(0, min(jobs, MAX_JOBS_A_STEP), LANES):
        for lane in range(LANES):
            scan.removed[lane] = position = (offset + first + lane) % jobs
            scan.barred_from[lane] = memory.barred_from[position]
            scan.barred_to[lane] = memory.barred_to[position]
        scan_insertions(line, scan, walk.sequence, walk.makespan[0], below(walk.dice, jobs))
        for lane in range(min(LANES, jobs - first)):
            makespan, position = scan.makespan[lane], scan.removed[lane]
            is_tabu = memory.expiry[walk.sequence[position]] > memory.step[0]
            if makespan > least or (is_tabu and makespan >= walk.best_makespan[0]):
                continue
            ties = ties + 1 if makespan == least else 1
            if below(walk.dice, ties) == 0:
                chosen, least = (position, scan.place[lane]), makespan
    return chosen
