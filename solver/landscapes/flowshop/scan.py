"""The vector insertion scan: the best new place for each job of a window, a job in each lane.

A job that moves forward leaves the tails behind its new place as they are in the whole sequence,
and one that moves backward leaves the heads. So one sweep in each direction does it all. Every
lane times the same job at each step, and only skips its own: no gather, and no table to keep.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import NEVER, Indices, Ints, signed, unsigned, zeros
from solver.kernels.compiler import inlined, kernel
from solver.kernels.lanes import LANES, Lanes, load, maximum, spread, store, where
from solver.landscapes.flowshop.line import Line, Paths, job_at, setup_time

Rows = NDArray[Any]  # [row, lane], of unsigned integers

NARROW_LIMIT = 2**16 - 1
MEDIUM_LIMIT = 2**32 - 2  # these lanes wrap, and breaking a tie adds one
REMOVED, BARRED_FROM, BARRED_TO, RELEASE, LATE, MAKESPAN, PLACE, FIXED_ROWS = range(8)


class Scan(NamedTuple):
    """A question and its answer, by position, with room to work in three widths."""

    barred_from: Ints  # places that the job may not take: a range that holds its own position
    barred_to: Ints
    makespan: Ints  # NEVER if it has no place, or none that fits the lanes
    place: Ints
    narrow: Rows
    medium: Rows
    wide: Rows


class Window(NamedTuple):
    """Up to `LANES` positions, from `first` to just before `end`."""

    first: int
    end: int
    pivot: int  # ties go to a place near it


class _Sheets(NamedTuple):
    """The parts of one width's room."""

    fixed: Rows
    own: Rows  # [machine]: the removed job's duration
    edge: Rows  # [machine]: the heads or tails that a sweep has reached, without the removed job
    entering: Rows  # [family]: the setup from it to the removed job
    leaving: Rows  # [family]: the setup from the removed job to it


def new_scan(line: Line) -> Scan:
    jobs, machines = line.duration.shape
    rows = FIXED_ROWS + 2 * machines + 2 * len(line.setups.row)
    rooms = (zeros((rows, LANES), width) for width in (np.uint16, np.uint32, np.uint64))
    return Scan(*(zeros(jobs) for _ in range(4)), *rooms)


@inlined
def count_windows(jobs: int) -> int:
    return (jobs + LANES - 1) // LANES


@inlined
def window_of(jobs: int, index: int, pivot: int) -> Window:
    """One of the windows that cover a sequence. They overlap, since a spare lane costs nothing."""
    first = index * max(jobs - LANES, 0) // max(count_windows(jobs) - 1, 1)
    return Window(first, min(first + LANES, jobs), pivot)


@kernel
def scan_insertions(
    line: Line, paths: Paths, scan: Scan, sequence: Indices, makespan: int, window: Window
) -> None:
    """Answer `scan` within the window, for a sequence of this makespan.

    `paths` must hold the heads up to the window's end, and the tails from its first position.
    Narrow lanes saturate, so they are right wherever the answer is no worse than `makespan`.
    """
    if max(makespan, line.longest_setup, len(sequence)) < NARROW_LIMIT:
        _scan(line, paths, scan, scan.narrow, sequence, window, NARROW_LIMIT)
    elif line.horizon < MEDIUM_LIMIT:
        _scan(line, paths, scan, scan.medium, sequence, window, MEDIUM_LIMIT)
    else:
        _scan(line, paths, scan, scan.wide, sequence, window, NEVER)


@inlined
def _scan(
    line: Line, paths: Paths, scan: Scan, room: Rows, sequence: Indices, window: Window, limit: int
) -> None:
    sheets = _divide(line, room)
    _fill_lanes(line, scan, sheets, sequence, window)
    store(room[MAKESPAN], spread(room, limit))
    _sweep_backward(line, paths, sheets, sequence, window)
    _sweep_forward(line, paths, sheets, sequence, window)
    for lane in range(window.end - window.first):
        position, makespan = unsigned(window.first + lane), signed(room[MAKESPAN, lane])
        scan.makespan[position] = makespan if makespan < limit else NEVER
        scan.place[position] = room[PLACE, lane]


@inlined
def _divide(line: Line, room: Rows) -> _Sheets:
    edge = FIXED_ROWS + len(line.ready)
    entering = edge + len(line.ready)
    leaving = entering + len(line.setups.row)
    return _Sheets(room, room[FIXED_ROWS:], room[edge:], room[entering:], room[leaving:])


@inlined
def _fill_lanes(line: Line, scan: Scan, sheets: _Sheets, sequence: Indices, window: Window) -> None:
    """Lanes beyond the window keep what they had, and nobody reads their answers."""
    fixed, setups = sheets.fixed, line.setups
    for lane in range(window.end - window.first):
        position = unsigned(window.first + lane)
        job = sequence[position]
        fixed[REMOVED, lane], fixed[RELEASE, lane] = position, line.release[job]
        fixed[BARRED_FROM, lane] = scan.barred_from[position]
        fixed[BARRED_TO, lane] = scan.barred_to[position]
        for machine in range(len(line.ready)):
            sheets.own[machine, lane] = line.duration[job, machine]
        for machine in range(len(line.ready) if line.has_setups else 0):
            own = line.family[job, machine]
            for other in range(setups.first_family[machine], setups.first_family[machine + 1]):
                sheets.entering[other, lane] = setups.times[setups.row[other] + setups.column[own]]
                sheets.leaving[other, lane] = setups.times[setups.row[own] + setups.column[other]]


@inlined
def _sweep_forward(
    line: Line, paths: Paths, sheets: _Sheets, sequence: Indices, window: Window
) -> None:
    room = sheets.fixed
    for machine in range(len(line.ready)):
        store(sheets.edge[machine], spread(room, paths.heads[window.first, machine]))
    for place in range(window.first, len(sequence)):
        makespan = _try_behind(line, paths, sheets, sequence, place)
        is_free = load(room[BARRED_TO]) < spread(room, place)
        _keep_least(room, is_free, makespan, place, place <= window.pivot)


@inlined
def _sweep_backward(
    line: Line, paths: Paths, sheets: _Sheets, sequence: Indices, window: Window
) -> None:
    room = sheets.fixed
    store(room[LATE], spread(room, paths.late[window.end]))
    for machine in range(len(line.ready)):
        store(sheets.edge[machine], spread(room, paths.tails[window.end, machine]))
    for place in range(window.end - 1, -1, -1):
        makespan = _try_in_front(line, paths, sheets, sequence, place)
        is_free = spread(room, place) < load(room[BARRED_FROM])
        _keep_least(room, is_free, makespan, place, place >= window.pivot)


@inlined
def _keep_least(room: Rows, is_free: Lanes, makespan: Lanes, place: int, wins_ties: bool) -> None:
    least = load(room[MAKESPAN])
    wins = is_free & (makespan < least + spread(room, wins_ties))
    store(room[MAKESPAN], where(wins, makespan, least))
    store(room[PLACE], where(wins, spread(room, place), load(room[PLACE])))


@inlined
def _try_behind(line: Line, paths: Paths, sheets: _Sheets, sequence: Indices, place: int) -> Lanes:
    """Move the heads past the job at `place`; the makespans with each lane's job right behind.

    The lane that holds this very job keeps its heads, and its makespan means nothing.
    """
    room, job, tails = sheets.fixed, sequence[place], paths.tails[place + 1]
    is_own, was_own = _holds(room, place), _holds(room, place - 1)
    previous, earlier = job_at(line, sequence, place - 1), job_at(line, sequence, place - 2)
    following = job_at(line, sequence, place + 1)
    time, inserted = spread(room, line.release[job]), load(room[RELEASE])
    makespan = spread(room, paths.late[place + 1])
    for machine in range(len(line.ready)):
        head = free = load(sheets.edge[machine])
        if line.has_setups:
            across = spread(room, setup_time(line, earlier, job, machine))
            free += where(was_own, across, spread(room, setup_time(line, previous, job, machine)))
        time = maximum(time, free) + spread(room, line.duration[job, machine])
        store(sheets.edge[machine], where(is_own, head, time))
        free, rest = time, spread(room, tails[machine])
        if line.has_setups:
            free += load(sheets.entering[line.family[job, machine]])
            rest += load(sheets.leaving[line.family[following, machine]])
        inserted = maximum(inserted, free) + load(sheets.own[machine])
        makespan = maximum(makespan, inserted + rest)
    return makespan


@inlined
def _try_in_front(
    line: Line, paths: Paths, sheets: _Sheets, sequence: Indices, place: int
) -> Lanes:
    """The mirror image of `_try_behind`, except that releases end a path here, and begin none."""
    room, job, heads = sheets.fixed, sequence[place], paths.heads[place]
    is_own, was_own = _holds(room, place), _holds(room, place + 1)
    following, later = job_at(line, sequence, place + 1), job_at(line, sequence, place + 2)
    previous = job_at(line, sequence, place - 1)
    time = inserted = makespan = spread(room, 0)
    for back in range(len(line.ready)):
        machine = unsigned(len(line.ready) - 1 - back)
        tail = rest = load(sheets.edge[machine])
        if line.has_setups:
            across = spread(room, setup_time(line, job, later, machine))
            rest += where(was_own, across, spread(room, setup_time(line, job, following, machine)))
        time = maximum(time, rest) + spread(room, line.duration[job, machine])
        store(sheets.edge[machine], where(is_own, tail, time))
        rest, free = time, spread(room, heads[machine])
        if line.has_setups:
            rest += load(sheets.leaving[line.family[job, machine]])
            free += load(sheets.entering[line.family[previous, machine]])
        inserted = maximum(inserted, rest) + load(sheets.own[machine])
        makespan = maximum(makespan, inserted + free)
    late = load(room[LATE])
    late = where(is_own, late, maximum(late, time + spread(room, line.release[job])))
    store(room[LATE], late)
    return maximum(maximum(makespan, late), inserted + load(room[RELEASE]))


@inlined
def _holds(room: Rows, position: int) -> Lanes:
    return load(room[REMOVED]) == spread(room, position)
