"""Counts how far a plan has strayed from the initial schedule.

An operation counts once for following another than it did, and once for being on another machine
or too late for its old start. Being early costs nothing: it can be held back.
"""

from solver.kernels.arrays import Record, signed
from solver.kernels.chance import Dice, below
from solver.kernels.compiler import inlined, shared
from solver.landscapes.factory.board import Board
from solver.landscapes.factory.works import Works

RANDOM_TRIES = 40


@shared
def count_strays(works: Works, board: Board) -> None:
    """Add those of a trial, once its plan is whole."""
    if not len(works.homes):
        return
    for entry in range(board.state[0].saved):
        operation = board.saved_at[entry]
        if operation < len(works.homes):
            home, node = works.homes[operation], board.nodes[operation]
            board.totals[0].strays += _strays(home, node) - _strays(home, board.saved[entry])


@inlined
def any_stray(works: Works, board: Board, dice: Dice) -> int:
    """An operation that is out of its place, or is ahead of one that is; failing that, any."""
    operation = 0
    for _ in range(RANDOM_TRIES):
        operation = below(dice, len(works.homes))
        home, node = works.homes[operation], board.nodes[operation]
        if home.choice >= 0 and (node.prev != home.prev or node.choice != home.choice):
            ahead = home.prev if below(dice, 2) else signed(node.prev)
            return signed(ahead) if ahead < len(works.homes) and below(dice, 2) else operation
    return operation


@inlined
def strays_at(works: Works, board: Board, choice: int, after: int, end: int, worked: int) -> int:
    """Roughly how many a place would leave, for an operation that is off its machine."""
    operation, behind = works.choices[choice].operation, board.nodes[after]
    home, count = works.homes[operation], 0
    if home.choice >= 0:
        count += (behind.prev != home.prev) + (choice != home.choice or end > home.end)
    if after < len(works.homes) and works.homes[after].choice >= 0:
        count += works.homes[after].prev == behind.prev
        is_pushed = worked + behind.duration > behind.worked
        count += is_pushed and works.homes[after].prev != operation
    return count


@inlined
def _strays(home: Record, node: Record) -> int:
    if home.choice < 0:
        return 0
    return int(node.prev != home.prev) + int(node.choice != home.choice or node.end > home.end)
