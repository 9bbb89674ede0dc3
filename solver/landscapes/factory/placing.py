"""Finds an operation a place. Latest starts tell at once what a place would cost the others."""

from typing import NamedTuple

from solver.kernels.arrays import NEVER, Record, signed
from solver.kernels.calendars import finish
from solver.kernels.chance import Dice, uniform
from solver.kernels.compiler import inlined, shared
from solver.landscapes.factory.board import (
    Board,
    first_ending_after,
    machine_anchor,
    place,
    review_end,
    review_latest,
)
from solver.landscapes.factory.works import Works, setup_time

MAX_PLACES = 48  # tried on a machine, beside its end


class Taste(NamedTuple):
    """What a place costs, beside how late the operation ends there."""

    aim: int  # ending before this gains nothing
    push: float  # for each unit by which it drives the next operation past its latest start
    thrift: float  # for each unit of work and setup that it adds
    blink: float  # the chance of overlooking a place


class Spot(NamedTuple):
    choice: int  # -1 for none
    after: int  # the node that it goes ahead of
    end: int
    worked: int


@shared
def best_spot(
    works: Works, board: Board, dice: Dice, operation: int, taste: Taste, limit: int
) -> Spot:
    """For an operation that is off its machine, and whose job goes on with an end at `limit`.

    Ends never fall along an arc. So what ends after the operation's job is ready cannot lead to
    it, and what ends before `limit` cannot follow from it: no such place closes a cycle.
    """
    nodes, step = board.nodes, works.steps[operation]
    ready = nodes[nodes[operation].job_prev].end + nodes[nodes[operation].job_prev].wait
    best, least = Spot(-1, 0, 0, 0), float(NEVER) ** 2
    for choice in range(step.first_choice, step.end_choice):
        way = works.choices[choice]
        anchor, least_work = machine_anchor(works, way.machine), taste.thrift * way.duration
        if max(ready + way.duration, taste.aim) + least_work >= least:
            continue
        after = first_ending_after(works, board, way.machine, max(ready, taste.aim - way.duration))
        for tried in range(MAX_PLACES + 1):
            after = anchor if tried == MAX_PLACES else after
            before = nodes[nodes[after].prev]
            is_too_late = nodes[after].prev != anchor and before.end >= limit
            if is_too_late or max(before.end + way.duration, taste.aim) + least_work >= least:
                break
            cost, end, worked = _cost(works, way, step, ready, before, nodes[after], taste)
            is_safe = after == anchor or nodes[after].end > ready
            is_own = limit < NEVER and (choice, after) == (
                signed(nodes[operation].choice),
                signed(nodes[operation].next),
            )
            if (
                cost < least
                and is_safe
                and not is_own
                and (after == anchor or uniform(dice) >= taste.blink)
            ):
                best, least = Spot(signed(choice), after, end, worked), cost
            if after == anchor:
                break
            after = signed(nodes[after].next)
    return best


@inlined
def _cost(
    works: Works, way: Record, step: Record, ready: int, before: Record, after: Record, taste: Taste
) -> tuple[float, int, int]:
    into, out_of = (
        setup_time(works, before.row, way.column),
        setup_time(works, way.row, after.column),
    )
    free, duration = (before.end, before.worked), way.duration
    end, worked = finish(works.calendars, way.calendar, ready, free, into, duration, step.pausable)
    overshoot = max(worked + out_of - after.latest_worked, 0)
    work = duration + into + out_of - after.setup
    return max(end, taste.aim) + taste.push * overshoot + taste.thrift * work, end, worked


@shared
def take_spot(works: Works, board: Board, spot: Spot) -> None:
    """The operation gets its end at once, and all that it touches goes on the agendas."""
    operation = works.choices[spot.choice].operation
    place(works, board, spot.choice, spot.after)
    node = board.nodes[operation]
    node.end, node.worked, node.latest = spot.end, spot.worked, -1
    for index in (operation, node.next, node.job_next):
        review_end(board, index)
    review_latest(board, operation)
