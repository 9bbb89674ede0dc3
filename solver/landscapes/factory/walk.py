"""The state of one thread's walk through the plans of a factory."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.kernels.arrays import Indices, Ints, Reals, Records, records, signed, zeros
from solver.kernels.chance import Dice, below, new_dice
from solver.kernels.compiler import inlined, shared
from solver.kernels.plant import LATE_JOBS, MAKESPAN
from solver.landscapes.factory.board import Board, job_anchor
from solver.landscapes.factory.floor import score_of
from solver.landscapes.factory.timing import write_order
from solver.landscapes.factory.works import Works

MAX_RUINED = 12  # jobs
SAVING_PACE = 150  # operations for each move that must pass before another best is written out

PRICES = records(
    tardiness=np.float64, late=np.float64, overrun=np.float64,
    excess=np.float64, flow=np.float64, busy=np.float64,
)  # fmt: skip
COUNTERS = records(moves=np.int64, last_saved=np.int64, work=np.int64)


class Walk(NamedTuple):
    dice: Dice
    prices: Records  # one; with the board's totals they make the energy
    counters: Records  # one
    best_order: Indices
    best_score: Ints
    completions: Ints  # scratch, like the rest
    blockers: Indices
    ruined: Ints  # for each job that a move takes out, the first operation that goes
    knobs: Reals


def new_walk(works: Works, random: Generator) -> Walk:
    size = len(works.steps)
    return Walk(
        *(new_dice(random), zeros(1, PRICES), zeros(1, COUNTERS), zeros(size, np.uint32), zeros(3)),
        *(zeros(len(works.jobs)), zeros(size, np.uint32), zeros(MAX_RUINED), zeros(32, np.float64)),
    )


@inlined
def energy(board: Board, walk: Walk) -> float:
    """The objective, with slight prices on what leaves room for later moves to lower it."""
    totals, prices = board.totals[0], walk.prices[0]
    return float(
        prices.tardiness * totals.tardiness
        + prices.late * totals.late
        + prices.overrun * totals.overrun
        + prices.excess * totals.excess
        + prices.flow * totals.flow
        + prices.busy * totals.busy
    )


@shared
def keep_if_best(works: Works, board: Board, walk: Walk, at_once: bool) -> bool:
    """Writing a large plan out costs more than a move, so unless `at_once` it is done seldom."""
    counters, totals, best = walk.counters[0], board.totals[0], walk.best_score
    if not at_once and (counters.moves - counters.last_saved) * SAVING_PACE < len(works.steps):
        return False
    value = totals.late if works.kind == LATE_JOBS else totals.tardiness
    if works.kind != MAKESPAN and value > best[0]:
        return False
    for job in range(len(works.jobs)):
        walk.completions[job] = board.nodes[job_anchor(works, job)].completion
    score = score_of(works, walk.completions)
    if score >= (best[0], best[1], best[2]):
        return False
    best[0], best[1], best[2] = score
    write_order(works, board, walk.best_order, walk.blockers)
    counters.last_saved = counters.moves
    return True


@inlined
def late_job(works: Works, board: Board, dice: Dice) -> int:
    """One that is past its due date or the target, at random; or else any."""
    job = 0
    for _ in range(60):
        job = below(dice, len(works.jobs))
        limit = min(works.jobs[job].due, board.state[0].target)
        if board.nodes[job_anchor(works, job)].completion > limit:
            break
    return job


@inlined
def cause_of(works: Works, board: Board, operation: int) -> int:
    """The operation that this one waits for, or -1."""
    nodes, node = board.nodes, board.nodes[operation]
    on_job, on_machine = signed(node.job_prev), signed(node.prev)
    ready = nodes[on_job].end + nodes[on_job].wait
    if on_machine < len(works.steps) and (
        nodes[on_machine].end > ready
        or nodes[on_machine].worked + node.setup + node.duration == node.worked
    ):
        return on_machine
    if on_job < len(works.steps):
        return on_job
    job = works.jobs[works.steps[operation].job]
    for index in range(job.first_part, job.end_part):
        if nodes[job_anchor(works, works.parts[index])].completion == ready:
            return signed(works.jobs[works.parts[index]].end - 1)
    return -1
