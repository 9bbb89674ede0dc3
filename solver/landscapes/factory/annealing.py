"""Annealing moves: take a few jobs out and put them back one by one, or move one operation."""

import math

from solver.kernels.arrays import NEVER, signed
from solver.kernels.chance import below, uniform
from solver.kernels.compiler import inlined, kernel, shared
from solver.landscapes.factory.board import (
    Board,
    begin_trial,
    edit,
    first_ending_after,
    job_anchor,
    lift,
    undo,
)
from solver.landscapes.factory.placing import Taste, best_spot, take_spot
from solver.landscapes.factory.timing import latest_end, settle, update_ends, update_latest
from solver.landscapes.factory.walk import Walk, cause_of, energy, keep_if_best, late_job
from solver.landscapes.factory.works import Works

MOVE_OVERHEAD = 30  # the rest of a move's cost, as so many nodes re-timed


@kernel
def anneal(works: Works, board: Board, walk: Walk, temperature: float, work: int) -> None:
    """Make moves until about `work` nodes have been re-timed."""
    while work > 0:
        begin_trial(board)
        walk.counters[0].moves += 1
        ceiling = energy(board, walk) - temperature * math.log(uniform(walk.dice))
        if uniform(walk.dice) < walk.knobs[0]:
            is_made = relocate(works, board, walk, _critical_operation(works, board, walk))
        else:
            is_made = _rebuild(works, board, walk, _ruin(works, board, walk), ceiling)
        if is_made and energy(board, walk) <= ceiling:
            settle(works, board)
            keep_if_best(works, board, walk, False)
            walk.counters[0].work += 1
        else:
            undo(board)
        work -= board.state[0].saved + MOVE_OVERHEAD
    keep_if_best(works, board, walk, True)


@shared
def relocate(works: Works, board: Board, walk: Walk, operation: int) -> bool:
    """Move one operation to the best other place, judged by the times as they are."""
    node, limit, knob = board.nodes[operation], NEVER - 1, walk.knobs
    job = works.jobs[works.steps[operation].job]
    if node.job_next < len(works.steps):
        limit = board.nodes[node.job_next].end
    for entry in range(job.first_user, job.end_user):
        limit = min(limit, board.nodes[works.jobs[works.users[entry]].first].end)
    lift(works, board, operation)
    aim = latest_end(works, board, operation) if uniform(walk.dice) < knob[1] else 0
    before = board.nodes[node.job_prev]
    aim = before.end + int((aim - before.end) * uniform(walk.dice))
    taste = Taste(
        aim,
        knob[2] * math.exp(knob[3] * (2 * uniform(walk.dice) - 1)),
        knob[4] * uniform(walk.dice),
        knob[5],
    )
    spot = best_spot(works, board, walk.dice, operation, taste, limit)
    if spot.choice >= 0:
        take_spot(works, board, spot)
        update_ends(works, board)
    return spot.choice >= 0


@inlined
def _critical_operation(works: Works, board: Board, walk: Walk) -> int:
    """Any operation on the longest path to a late job."""
    if uniform(walk.dice) < walk.knobs[6]:
        return below(walk.dice, len(works.steps))
    chosen = operation = signed(works.jobs[late_job(works, board, walk.dice)].end - 1)
    for seen in range(1, 100):
        if operation < 0:
            break
        chosen = operation if below(walk.dice, seen) == 0 else chosen
        operation = cause_of(works, board, operation)
    return chosen


@inlined
def _ruin(works: Works, board: Board, walk: Walk) -> int:
    """List a job, and some that are in its way. Return how many."""
    dice, ruined, knob = walk.dice, walk.ruined, walk.knobs
    first = _critical_operation(works, board, walk)
    if uniform(dice) < knob[7]:
        job = works.jobs[late_job(works, board, dice)]
        first = job.first + below(dice, job.end - job.first)
    count = _list(works, walk, 0, first)
    while count and uniform(dice) < knob[8]:
        cut = ruined[below(dice, count)]
        operation = cut + below(dice, works.jobs[works.steps[cut].job].end - cut)
        step, node = works.steps[operation], board.nodes[operation]
        machine = works.choices[
            step.first_choice + below(dice, step.end_choice - step.first_choice)
        ].machine
        ready = board.nodes[node.job_prev].end
        time = ready + int((node.end - ready) * uniform(dice) * knob[9])
        rival = first_ending_after(works, board, machine, time)
        if rival == operation:
            rival = signed(node.prev if below(dice, 2) else node.next)
        if rival < len(works.steps):
            count = max(count, _list(works, walk, count, rival))
    if count > 1 and uniform(dice) < knob[10]:
        for index in range(count - 1, 0, -1):
            other = below(dice, index + 1)
            ruined[index], ruined[other] = ruined[other], ruined[index]
    return count


@shared
def _list(works: Works, walk: Walk, count: int, operation: int) -> int:
    """Add a job from this operation or from its first, and all that needs it; 0 if too many."""
    ruined, visited = walk.ruined, count
    if uniform(walk.dice) < walk.knobs[11]:
        operation = signed(works.jobs[works.steps[operation].job].first)
    count = _note(works, walk, count, operation)
    while visited < count:
        job = works.jobs[works.steps[ruined[visited]].job]
        for entry in range(job.first_user, job.end_user):
            if count == len(ruined):
                return 0
            count = _note(works, walk, count, signed(works.jobs[works.users[entry]].first))
        visited += 1
    return count


@inlined
def _note(works: Works, walk: Walk, count: int, operation: int) -> int:
    for index in range(count):
        if works.steps[walk.ruined[index]].job == works.steps[operation].job:
            walk.ruined[index] = min(walk.ruined[index], operation)
            return count
    if count == len(walk.ruined):
        return count
    walk.ruined[count] = operation
    return count + 1


@inlined
def _rebuild(works: Works, board: Board, walk: Walk, count: int, ceiling: float) -> bool:
    """Give up as soon as the jobs that are back cost too much already."""
    hope = 0.0  # what the jobs that are out cost before
    for index in range(count):
        hope += _cost(works, board, walk, walk.ruined[index])
        _take_out(works, board, walk.ruined[index])
    update_ends(works, board)
    for _ in range(count):
        if energy(board, walk) - hope > ceiling:
            return False
        update_latest(works, board)
        first = _next_to_return(works, board, walk, count)
        hope -= _cost(works, board, walk, first)
        _put_back(works, board, walk, first)
        update_ends(works, board)
    return count > 0


@inlined
def _cost(works: Works, board: Board, walk: Walk, operation: int) -> float:
    index, prices = works.steps[operation].job, walk.prices[0]
    job, completion = works.jobs[index], board.nodes[job_anchor(works, index)].completion
    return float(
        job.weight * prices.tardiness * max(completion - job.due, 0)
        + job.weight * prices.late * (completion > job.due)
        + prices.overrun * max(completion - board.state[0].target, 0)
        + prices.excess * max(completion - works.horizon, 0)
    )


@inlined
def _take_out(works: Works, board: Board, first: int) -> None:
    """What stays of the job must leave about enough time for the rest."""
    index = works.steps[first].job
    for operation in range(first, works.jobs[index].end):
        lift(works, board, operation)
    node = edit(board, first)
    node.latest = max(node.latest, 0)


@inlined
def _next_to_return(works: Works, board: Board, walk: Walk, count: int) -> int:
    for first in walk.ruined[:count]:
        job, is_next = works.jobs[works.steps[first].job], not board.nodes[first].is_placed
        for part in range(job.first_part, job.end_part):
            is_next &= board.nodes[works.jobs[works.parts[part]].end - 1].is_placed
        if is_next:
            return int(first)
    return -1


@inlined
def _put_back(works: Works, board: Board, walk: Walk, first: int) -> None:
    dice, knob, index = walk.dice, walk.knobs, works.steps[first].job
    job = works.jobs[index]
    push = knob[12] * math.exp(knob[13] * (2 * uniform(dice) - 1))
    thrift = knob[14] * uniform(dice)
    ease = uniform(dice) * knob[16] if uniform(dice) < knob[15] else 0.0
    deadline = latest_end(works, board, job.end - 1)
    for operation in range(first, job.end):
        ready = board.nodes[board.nodes[operation].job_prev].end
        slack = (
            deadline
            - ready
            - knob[17] * (works.steps[operation].tail + board.nodes[operation].duration)
        )
        aim = (
            ready
            + int(min(ease / (job.end - operation), 1.0) * slack)
            + board.nodes[operation].duration
            if ease
            else 0
        )
        take_spot(
            works,
            board,
            best_spot(works, board, dice, operation, Taste(aim, push, thrift, knob[18]), NEVER),
        )
