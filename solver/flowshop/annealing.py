"""Annealing moves: exchange a pair or reinsert two jobs, then descend to a local optimum.

Reinsertion under Metropolis acceptance is iterated greedy (Ruiz and Stützle), with the partial
sequence improved as well (Dubois-Lacoste, Pagnozzi and Stützle).
"""

from solver.flowshop.line import Line, Paths, best_insertion, shift, time_heads
from solver.flowshop.scan import scan_insertions
from solver.flowshop.walk import Walk, copy, keep_if_best
from solver.kernels.arrays import NEVER, Indices, signed
from solver.kernels.chance import Dice, below, metropolis
from solver.kernels.compiler import inlined, kernel
from solver.kernels.lanes import LANES

REINSERTED = 2
MOVES_AN_EXCHANGE = 8  # one move in this many is a pair exchange
SAMPLED_NEIGHBOURS = 20
MAX_DESCENT_CELLS = 5_000_000  # jobs × machines × scans: keeps one move short on any size


@kernel
def anneal(line: Line, walk: Walk, temperature: float, scans: int) -> None:
    """Make moves until about this many scans are spent."""
    trial, dice, jobs = walk.trial, walk.dice, len(walk.trial)
    while scans > 0:
        copy(walk.sequence, trial)
        if jobs <= REINSERTED or below(dice, MOVES_AN_EXCHANGE) == 0:
            _exchange(trial, below(dice, jobs), below(dice, jobs))
        else:
            _take_out(trial, dice)
            scans -= _descend(line, walk, trial[: jobs - REINSERTED])[1] + REINSERTED
            _put_back(line, walk.paths, trial)
        makespan, spent = _descend(line, walk, trial)
        scans -= spent
        if metropolis(dice, makespan - walk.makespan[0], temperature):
            copy(trial, walk.sequence)
            walk.makespan[0] = makespan
            keep_if_best(walk)


@kernel
def largest_difference(line: Line, walk: Walk) -> int:
    largest, trial = 0, walk.trial
    copy(walk.sequence, trial)
    for _ in range(SAMPLED_NEIGHBOURS if len(trial) > 1 else 0):
        position = below(walk.dice, len(trial) - 1)
        _exchange(trial, position, position + 1)
        largest = max(largest, abs(time_heads(line, walk.paths, trial) - walk.makespan[0]))
        _exchange(trial, position, position + 1)
    return largest


@inlined
def _exchange(sequence: Indices, a: int, b: int) -> None:
    sequence[a], sequence[b] = sequence[b], sequence[a]


@inlined
def _take_out(sequence: Indices, dice: Dice) -> None:
    """Move some random jobs to the end."""
    for length in range(len(sequence), len(sequence) - REINSERTED, -1):
        shift(sequence, below(dice, length), length - 1)


@inlined
def _put_back(line: Line, paths: Paths, sequence: Indices) -> None:
    for length in range(len(sequence) - REINSERTED, len(sequence)):
        _, place = best_insertion(line, paths, sequence[:length], signed(sequence[length]))
        shift(sequence, length, place)


@kernel
def _descend(line: Line, walk: Walk, sequence: Indices) -> tuple[int, int]:
    """Insert until a whole round gains nothing, moving sideways too. Return makespan and scans."""
    scan, jobs = walk.scan, len(sequence)
    makespan = time_heads(line, walk.paths, sequence)
    first, unimproved, scans = below(walk.dice, jobs), 0, 0
    while unimproved < jobs and scans * line.duration.size <= MAX_DESCENT_CELLS:
        for lane in range(LANES):
            scan.removed[lane] = scan.barred_from[lane] = scan.barred_to[lane] = first
            first = first + 1 if first + 1 < jobs else 0
        scan_insertions(line, scan, sequence, makespan, below(walk.dice, jobs))
        scans += 1
        lane = _best_lane(walk)
        unimproved = 0 if scan.makespan[lane] < makespan else unimproved + LANES
        if scan.makespan[lane] <= makespan:
            makespan = scan.makespan[lane]
            shift(sequence, scan.removed[lane], scan.place[lane])
    return makespan, scans


@inlined
def _best_lane(walk: Walk) -> int:
    chosen, least, offset = 0, NEVER, below(walk.dice, LANES)
    for turn in range(LANES):
        lane = (offset + turn) % LANES
        if walk.scan.makespan[lane] < least:
            chosen, least = lane, walk.scan.makespan[lane]
    return chosen
