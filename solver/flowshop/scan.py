"""The vector insertion scan: the best new place for each of `LANES` jobs at once.

Each lane takes a different job out of the same sequence. Position i of what is left is then
position i or i + 1 of the whole, so a lane's times are a blend of two broadcasts, with no gather.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.flowshop.line import Line, job_at, setup_time
from solver.kernels.arrays import NEVER, Indices, Ints, signed, unsigned, zeros
from solver.kernels.compiler import inlined, kernel
from solver.kernels.lanes import LANES, Lanes, load, maximum, spread, store, where

Rows = NDArray[Any]  # [row, lane], of unsigned integers

NARROW_LIMIT = 2**16 - 1
MEDIUM_LIMIT = 2**32 - 2  # these lanes wrap, and breaking a tie adds one
REMOVED, BARRED_FROM, BARRED_TO, RELEASE, MAKESPAN, PLACE, FIXED_ROWS = range(7)


class Scan(NamedTuple):
    """A question and its answer, by lane, with room to work in three widths."""

    removed: Ints  # the position of the lane's job
    barred_from: Ints  # places that it may not take, both ends included
    barred_to: Ints
    makespan: Ints  # NEVER if it has no place, or none that fits the lanes
    place: Ints
    narrow: Rows
    medium: Rows
    wide: Rows


class _Sheets(NamedTuple):
    """The parts of one width's room."""

    fixed: Rows
    own: Rows  # [machine]: the removed job's duration
    heads: Rows  # [machine], at the present place
    late: Rows  # [place]
    tails: Rows  # [place × machines + machine]
    entering: Rows  # [family]: the setup from it to the removed job
    leaving: Rows  # [family]: the setup from the removed job to it


def new_scan(line: Line) -> Scan:
    jobs, machines = line.duration.shape
    rows = FIXED_ROWS + 2 * machines + jobs * (machines + 1) + 2 * len(line.setups.row)
    rooms = (zeros((rows, LANES), width) for width in (np.uint16, np.uint32, np.uint64))
    return Scan(*(zeros(LANES) for _ in range(5)), *rooms)


@kernel
def scan_insertions(line: Line, scan: Scan, sequence: Indices, makespan: int, pivot: int) -> None:
    """Answer `scan` for a sequence of this makespan. Ties go to a place near `pivot`.

    Narrow lanes saturate, so they are right wherever the answer is no worse than `makespan`.
    """
    if max(makespan, line.longest_setup, len(sequence)) < NARROW_LIMIT:
        _scan(line, scan, scan.narrow, sequence, pivot, NARROW_LIMIT)
    elif line.horizon < MEDIUM_LIMIT:
        _scan(line, scan, scan.medium, sequence, pivot, MEDIUM_LIMIT)
    else:
        _scan(line, scan, scan.wide, sequence, pivot, NEVER)


@inlined
def _scan(line: Line, scan: Scan, room: Rows, sequence: Indices, pivot: int, limit: int) -> None:
    sheets = _divide(line, room)
    _fill_lanes(line, scan, sheets, sequence)
    _time_tails(line, sheets, sequence)
    _try_places(line, sheets, sequence, pivot, limit)
    for lane in range(LANES):
        makespan = signed(sheets.fixed[MAKESPAN, lane])
        scan.makespan[lane] = makespan if makespan < limit else NEVER
        scan.place[lane] = sheets.fixed[PLACE, lane]


@inlined
def _divide(line: Line, room: Rows) -> _Sheets:
    jobs, machines = line.duration.shape
    heads = FIXED_ROWS + machines
    late = heads + machines
    entering = late + jobs * (machines + 1)
    leaving = entering + len(line.setups.row)
    own, tails = room[FIXED_ROWS:], room[late + jobs :]
    return _Sheets(room, own, room[heads:], room[late:], tails, room[entering:], room[leaving:])


@inlined
def _fill_lanes(line: Line, scan: Scan, sheets: _Sheets, sequence: Indices) -> None:
    fixed, setups = sheets.fixed, line.setups
    for lane in range(LANES):
        job = sequence[scan.removed[lane]]
        fixed[REMOVED, lane], fixed[RELEASE, lane] = scan.removed[lane], line.release[job]
        fixed[BARRED_FROM, lane] = scan.barred_from[lane]
        fixed[BARRED_TO, lane] = scan.barred_to[lane]
        for machine in range(len(line.ready)):
            sheets.own[machine, lane] = line.duration[job, machine]
        for machine in range(len(line.ready) if line.has_setups else 0):
            own = line.family[job, machine]
            for other in range(setups.first_family[machine], setups.first_family[machine + 1]):
                sheets.entering[other, lane] = setups.times[setups.row[other] + setups.column[own]]
                sheets.leaving[other, lane] = setups.times[setups.row[own] + setups.column[other]]


@inlined
def _blend(room: Rows, mask: Lanes, chosen: int, otherwise: int) -> Lanes:
    return where(mask, spread(room, chosen), spread(room, otherwise))


@inlined
def _setup_at(line: Line, room: Rows, sequence: Indices, place: int, machine: int) -> Lanes:
    """The setup between positions `place - 1` and `place` of what each lane has left."""
    removed, at = load(room[REMOVED]), spread(room, place)
    a, b = job_at(line, sequence, place - 1), job_at(line, sequence, place)
    c = job_at(line, sequence, place + 1)
    ahead, across = setup_time(line, a, b, machine), setup_time(line, a, c, machine)
    behind = spread(room, setup_time(line, b, c, machine))
    return where(removed < at, behind, _blend(room, at < removed, ahead, across))


@inlined
def _time_tails(line: Line, sheets: _Sheets, sequence: Indices) -> None:
    room, machines, last = sheets.fixed, len(line.ready), len(sequence) - 1
    late = zero = spread(room, 0)
    store(sheets.late[last], zero)
    for machine in range(machines):
        store(sheets.tails[last * machines + machine], zero)
    for place in range(last - 1, -1, -1):
        here, below = sheets.tails[place * machines :], sheets.tails[(place + 1) * machines :]
        is_ahead = spread(room, place) < load(room[REMOVED])
        job, later, time = sequence[place], sequence[place + 1], zero
        for back in range(machines):
            machine = unsigned(machines - 1 - back)
            rest = load(below[machine])
            if line.has_setups:
                rest = rest + _setup_at(line, room, sequence, place + 1, machine)
            own = _blend(room, is_ahead, line.duration[job, machine], line.duration[later, machine])
            time = maximum(time, rest) + own
            store(here[machine], time)
        late = maximum(late, time + _blend(room, is_ahead, line.release[job], line.release[later]))
        store(sheets.late[place], late)


@inlined
def _try_places(line: Line, sheets: _Sheets, sequence: Indices, pivot: int, limit: int) -> None:
    room = sheets.fixed
    least, chosen = spread(room, limit), spread(room, 0)
    for machine in range(len(line.ready)):
        store(sheets.heads[machine], spread(room, line.ready[machine]))
    for place in range(len(sequence)):
        at = spread(room, place)
        is_free = (at < load(room[BARRED_FROM])) | (load(room[BARRED_TO]) < at)
        makespan = _try_place(line, sheets, sequence, place)
        wins = is_free & (makespan < least + spread(room, place <= pivot))
        least, chosen = where(wins, makespan, least), where(wins, at, chosen)
    store(room[MAKESPAN], least)
    store(room[PLACE], chosen)


@inlined
def _try_place(line: Line, sheets: _Sheets, sequence: Indices, place: int) -> Lanes:
    """The makespans with each lane's job at `place`; the heads move on to the next place."""
    room, machines = sheets.fixed, len(line.ready)
    removed, at = load(room[REMOVED]), spread(room, place)
    is_ahead, tails = at < removed, sheets.tails[place * machines :]
    job, later = sequence[place], sequence[min(place + 1, len(sequence) - 1)]
    previous, following = job_at(line, sequence, place - 1), job_at(line, sequence, place + 1)
    time = _blend(room, is_ahead, line.release[job], line.release[later])
    inserted, makespan = load(room[RELEASE]), load(sheets.late[place])
    for machine in range(machines):
        free = set_up = load(sheets.heads[machine])
        rest = load(tails[machine])
        if line.has_setups:
            a, b = line.family[previous, machine], line.family[job, machine]
            c = line.family[following, machine]
            set_up = free + where(removed < at, load(sheets.entering[b]), load(sheets.entering[a]))
            rest = rest + where(is_ahead, load(sheets.leaving[b]), load(sheets.leaving[c]))
            free = free + _setup_at(line, room, sequence, place, machine)
        inserted = maximum(inserted, set_up) + load(sheets.own[machine])
        makespan = maximum(makespan, inserted + rest)
        own = _blend(room, is_ahead, line.duration[job, machine], line.duration[later, machine])
        time = maximum(time, free) + own
        store(sheets.heads[machine], time)
    return makespan
