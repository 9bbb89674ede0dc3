"""Annealing moves: exchange a pair or reinsert two jobs, then descend to a local optimum.

Reinsertion under Metropolis acceptance is iterated greedy (Ruiz and Stützle), with the partial
sequence improved as well (Dubois-Lacoste, Pagnozzi and Stützle).
"""

from solver.kernels.arrays import Indices, signed
from solver.kernels.chance import Dice, below, metropolis
from solver.kernels.compiler import inlined, kernel
from solver.landscapes.flowshop.line import (
    Line,
    Paths,
    best_insertion,
    extend_heads,
    extend_tails,
    shift,
    time_heads,
)
from solver.landscapes.flowshop.scan import Window, count_windows, scan_insertions, window_of
from solver.landscapes.flowshop.walk import Walk, copy, keep_if_best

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
    scan, paths, jobs, windows = walk.scan, walk.paths, len(sequence), count_windows(len(sequence))
    makespan = time_heads(line, paths, sequence)
    heads_to = tails_from = jobs  # the rows of `paths` that no move has outdated
    for position in range(jobs):
        scan.barred_from[position] = scan.barred_to[position] = position
    offset, unimproved, scans = below(walk.dice, windows), 0, 0
    while unimproved < windows and scans * line.duration.size <= MAX_DESCENT_CELLS:
        window = window_of(jobs, (offset + scans) % windows, below(walk.dice, jobs))
        extend_heads(line, paths, sequence, heads_to, window.end)
        extend_tails(line, paths, sequence, tails_from, window.first)
        heads_to, tails_from = max(heads_to, window.end), min(tails_from, window.first)
        scan_insertions(line, paths, scan, sequence, makespan, window)
        scans += 1
        origin = _best_origin(walk, window)
        unimproved = 0 if scan.makespan[origin] < makespan else unimproved + 1
        if scan.makespan[origin] <= makespan:
            makespan, goal = scan.makespan[origin], scan.place[origin]
            shift(sequence, origin, goal)
            heads_to, tails_from = (
                min(heads_to, origin, goal),
                max(tails_from, origin + 1, goal + 1),
            )
    return makespan, scans


@inlined
def _best_origin(walk: Walk, window: Window) -> int:
    """The position of the job with the best move; the search for it begins at random."""
    chosen = position = window.first + below(walk.dice, window.end - window.first)
    for _ in range(window.first + 1, window.end):
        position = position + 1 if position + 1 < window.end else window.first
        if walk.scan.makespan[position] < walk.scan.makespan[chosen]:
            chosen = position
    return chosen
