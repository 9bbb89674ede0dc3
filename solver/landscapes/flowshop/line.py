"""A flow shop as matrices, and the times of one sequence of its jobs."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import NEVER, Indices, Ints, signed, unsigned, zeros
from solver.kernels.compiler import inlined, kernel
from solver.kernels.shop import Setups, Shop


class Line(NamedTuple):
    """Two extra rows of `family` stand for what comes before the first job and after the last."""

    duration: Ints  # [job, machine]
    release: Ints
    ready: Ints
    has_setups: bool
    family: Indices  # [job, machine]
    setups: Setups
    start: int  # the row of `family` with each machine's first setting
    finish: int  # the row with the family that needs no setup
    longest_setup: int
    horizon: int


class Paths(NamedTuple):
    """Taillard's heads and tails for a sequence. Row k is the gap in front of position k."""

    heads: Ints  # when the machine has finished the first k jobs
    tails: Ints  # from the start of position k on the machine to the end of the schedule
    late: Ints  # the makespan that the releases of the jobs from position k on force


def new_line(shop: Shop) -> Line:
    shape = jobs, _ = len(shop.release), len(shop.ready)
    family = [shop.family.reshape(shape), shop.first_setting, shop.setups.first_family[:-1]]
    return Line(
        duration=shop.duration.reshape(shape),
        release=shop.release,
        ready=shop.ready,
        has_setups=shop.has_setups,
        family=np.vstack(family).astype(np.uint32),
        setups=shop.setups,
        start=jobs,
        finish=jobs + 1,
        longest_setup=int(shop.setups.times.max()),
        horizon=shop.horizon,
    )


def new_paths(line: Line) -> Paths:
    jobs, machines = line.duration.shape
    return Paths(zeros((jobs + 1, machines)), zeros((jobs + 1, machines)), zeros(jobs + 1))


@inlined
def job_at(line: Line, sequence: Indices, position: int) -> int:
    """The row of `family` for a position, which may lie off either end."""
    if position < 0:
        return unsigned(line.start)
    return unsigned(sequence[position] if position < len(sequence) else line.finish)


@inlined
def setup_time(line: Line, before: int, after: int, machine: int) -> int:
    if not line.has_setups:
        return 0
    row = line.setups.row[line.family[before, machine]]
    return int(line.setups.times[row + line.setups.column[line.family[after, machine]]])


@kernel
def time_heads(line: Line, paths: Paths, sequence: Indices) -> int:
    """Fill in the heads, and return the makespan."""
    for machine in range(len(line.ready)):
        paths.heads[0, machine] = line.ready[machine]
    extend_heads(line, paths, sequence, signed(0), len(sequence))
    return int(paths.heads[len(sequence), len(line.ready) - 1])


@kernel
def extend_heads(line: Line, paths: Paths, sequence: Indices, known: int, until: int) -> None:
    """Fill in the heads from row `known`, which must be right, up to row `until`."""
    for position in range(known, until):
        job, previous = sequence[position], job_at(line, sequence, position - 1)
        above, here, time = paths.heads[position], paths.heads[position + 1], line.release[job]
        for machine in range(len(line.ready)):
            free = above[machine] + setup_time(line, previous, job, machine)
            here[machine] = time = max(time, free) + line.duration[job, machine]


@kernel
def extend_tails(line: Line, paths: Paths, sequence: Indices, known: int, until: int) -> None:
    """Fill in the tails from row `known` down to row `until`. The last row is always known."""
    tails, machines = paths.tails, len(line.ready)
    tails[len(sequence)] = paths.late[len(sequence)] = 0
    for position in range(known - 1, until - 1, -1):
        job, following, time = sequence[position], job_at(line, sequence, position + 1), 0
        here, below = tails[position], tails[position + 1]
        for back in range(machines):
            machine = unsigned(machines - 1 - back)
            rest = below[machine] + setup_time(line, job, following, machine)
            here[machine] = time = max(time, rest) + line.duration[job, machine]
        paths.late[position] = max(paths.late[position + 1], line.release[job] + time)


@kernel
def best_insertion(line: Line, paths: Paths, sequence: Indices, job: int) -> tuple[int, int]:
    """The scalar scan: the least makespan with `job` put in, and its first such position."""
    time_heads(line, paths, sequence)
    extend_tails(line, paths, sequence, len(sequence), signed(0))
    least, chosen = NEVER, 0
    for position in range(len(sequence) + 1):
        previous, following = job_at(line, sequence, position - 1), job_at(line, sequence, position)
        time, makespan = line.release[job], paths.late[position]
        for machine in range(len(line.ready)):
            free = paths.heads[position, machine] + setup_time(line, previous, job, machine)
            time = max(time, free) + line.duration[job, machine]
            rest = paths.tails[position, machine] + setup_time(line, job, following, machine)
            makespan = max(makespan, time + rest)
        if makespan < least:
            least, chosen = makespan, position
    return least, chosen


@inlined
def shift(sequence: Indices, origin: int, goal: int) -> None:
    """Move the job at `origin` so that it stands at `goal`."""
    job = sequence[origin]
    for position in range(origin, goal):
        sequence[position] = sequence[position + 1]
    for position in range(origin, goal, -1):
        sequence[position] = sequence[position - 1]
    sequence[goal] = job
