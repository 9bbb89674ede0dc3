"""Tabu search: of some relocations on the path to a late job, make the best, even if it is worse."""

from solver.kernels.arrays import NEVER, Ints
from solver.kernels.chance import below
from solver.kernels.compiler import kernel
from solver.landscapes.factory.annealing import MOVE_OVERHEAD, _critical_operation, relocate
from solver.landscapes.factory.board import Board, begin_trial, undo
from solver.landscapes.factory.timing import settle
from solver.landscapes.factory.walk import Walk, energy, keep_if_best
from solver.landscapes.factory.works import Works

CANDIDATES = 8


@kernel
def search(works: Works, board: Board, walk: Walk, expiry: Ints, tenure: int, work: int) -> int:
    """Take steps until about `work` nodes have been re-timed. Return how many."""
    counters, first = walk.counters[0], walk.counters[0].moves
    while work > 0:
        counters.moves += 1
        chosen, luck, least = -1, walk.dice[0], float(NEVER) ** 2
        for _ in range(CANDIDATES):
            operation = _critical_operation(works, board, walk)
            before = walk.dice[0]
            begin_trial(board)
            if (
                expiry[operation] <= counters.moves
                and relocate(works, board, walk, operation)
                and energy(board, walk) < least
            ):
                chosen, luck, least = operation, before, energy(board, walk)
            undo(board)
            work -= board.state[0].saved + MOVE_OVERHEAD
        if chosen >= 0:
            luck, walk.dice[0] = walk.dice[0], luck
            begin_trial(board)
            relocate(works, board, walk, chosen)
            settle(works, board)
            walk.dice[0] = luck
            expiry[chosen] = counters.moves + tenure + below(walk.dice, tenure + 1)
            keep_if_best(works, board, walk, False)
    return int(counters.moves - first)
