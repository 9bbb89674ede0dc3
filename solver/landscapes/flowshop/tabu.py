"""Tabu search over insertions that take a job out of its block of the critical path."""

from typing import NamedTuple

from solver.kernels.arrays import NEVER, Indices, Ints, cell, signed, zeros
from solver.kernels.chance import below
from solver.kernels.compiler import inlined, kernel
from solver.landscapes.flowshop.line import Line, extend_heads, extend_tails, shift, time_heads
from solver.landscapes.flowshop.scan import count_windows, scan_insertions, window_of
from solver.landscapes.flowshop.walk import Walk, keep_if_best

MAX_WINDOWS_A_STEP = 2  # of a longer sequence, a step looks at a random run of this many


class Memory(NamedTuple):
    expiry: Ints  # by job: the step until which it stays where it was put
    step: Ints
    last_gain: Ints


def new_memory(line: Line) -> Memory:
    return Memory(zeros(len(line.release)), cell(), cell())


@kernel
def search(line: Line, walk: Walk, memory: Memory, tenure: int, patience: int, steps: int) -> bool:
    """Take up to `steps` steps. Return False if out of patience or out of moves."""
    paths, sequence, jobs = walk.paths, walk.sequence, len(walk.sequence)
    time_heads(line, paths, sequence)
    extend_tails(line, paths, sequence, jobs, signed(0))
    for _ in range(steps):
        if memory.step[0] - memory.last_gain[0] >= patience:
            return False
        _bar_blocks(line, walk)
        origin, goal = _choose(line, walk, memory)
        if origin < 0:
            return False
        memory.step[0] += 1
        memory.expiry[sequence[origin]] = memory.step[0] + tenure + below(walk.dice, tenure + 1)
        shift(sequence, origin, goal)
        extend_heads(line, paths, sequence, min(origin, goal), jobs)
        extend_tails(line, paths, sequence, max(origin, goal) + 1, signed(0))
        walk.makespan[0] = paths.heads[jobs, -1]
        if keep_if_best(walk):
            memory.last_gain[0] = memory.step[0]
    return True


@inlined
def _bar_blocks(line: Line, walk: Walk) -> None:
    """Without setups, a job that stays strictly inside its block cannot shorten the path."""
    heads, sequence, scan = walk.paths.heads, walk.sequence, walk.scan
    for position in range(len(sequence)):
        scan.barred_from[position] = scan.barred_to[position] = position
    last = len(sequence) - 1
    for machine in range(-1 if line.has_setups else len(line.ready) - 1, -1, -1):
        first = last
        while first > 0 and _follows_at_once(line, heads, sequence, first, machine):
            first -= 1
        for position in range(first + 1, last):
            scan.barred_from[position], scan.barred_to[position] = first + 1, last - 1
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
    scan, jobs, windows = walk.scan, len(walk.sequence), count_windows(len(walk.sequence))
    chosen, least, ties = (-1, 0), NEVER - 1, 0
    offset = below(walk.dice, windows)
    for turn in range(min(windows, MAX_WINDOWS_A_STEP)):
        window = window_of(jobs, (offset + turn) % windows, below(walk.dice, jobs))
        scan_insertions(line, walk.paths, scan, walk.sequence, walk.makespan[0], window)
        for position in range(window.first, window.end):
            makespan = scan.makespan[position]
            is_tabu = memory.expiry[walk.sequence[position]] > memory.step[0]
            if makespan > least or (is_tabu and makespan >= walk.best_makespan[0]):
                continue
            ties = ties + 1 if makespan == least else 1
            if below(walk.dice, ties) == 0:
                chosen, least = (position, scan.place[position]), makespan
    return chosen
