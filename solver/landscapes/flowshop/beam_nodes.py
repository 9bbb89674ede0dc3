"""Kernels of the beam search. A node fixes a prefix and a suffix; each lane tries one more job.

Times are reals, in a width that holds every sum exactly, so that bounds and ranks share lanes.
"""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from solver.kernels.arrays import Indices, Ints, Reals, signed, unsigned
from solver.kernels.compiler import inlined, kernel
from solver.kernels.lanes import Lanes, load, maximum, spread, store
from solver.landscapes.flowshop.guide import Guide, closeness, rank
from solver.landscapes.flowshop.line import Line, job_at, setup_time

Times = NDArray[Any]

FRONT, BACK = 0, 1  # the two sides, and the parts of `Level.times` that hold their lengths
IDLE = 2  # plus a side: the time that the machine does no work within it
WORK = 4  # of the jobs in between
PARTS = 5


class Level(NamedTuple):
    times: Times  # [node, part, machine]
    late: Times  # the makespan that the releases of the suffix force
    order: Indices  # [node]: the prefix, the free jobs, the suffix
    prefix: Indices  # its length


class Jobs(NamedTuple):
    """The jobs that are free in some node of a level, a lane each."""

    lane: Indices  # by job: chunk × LANES + lane
    duration: Times  # [chunk, machine, lane]
    release: Times  # [chunk, lane]
    setups: Times  # [side, chunk, family, lane]: from that family at the front, to it at the back
    bounds: Times  # [side, chunk, lane]; scratch, like `ranks`
    ranks: Times


class Children(NamedTuple):
    rank: Times
    link: Indices  # [child]: its parent, the position of its job there, and the side


class Tally(NamedTuple):
    """How far a level's expansion has come."""

    nodes: Ints  # expanded
    children: Ints  # listed
    dropped: Ints  # children that were under the upper bound, but are not listed
    least_bound: Reals  # of all children


@kernel
def expand(
    line: Line, level: Level, jobs: Jobs, guide: Guide, children: Children, tally: Tally, until: int
) -> None:
    """List the children of the next nodes, up to node `until` or while there is room."""
    node, count, least = tally.nodes[0], tally.children[0], tally.least_bound[0]
    bounds, ranks = jobs.bounds.reshape(2, -1), jobs.ranks.reshape(-1)
    free = len(line.release) - guide.placed
    while node < until and count + free <= len(children.rank):
        first, order = signed(level.prefix[node]), level.order[node]
        edges = job_at(line, order, first - 1), job_at(line, order, first + free)
        _bound(line, level, jobs, node, edges)
        side, survivors = _tighter_side(bounds, jobs.lane, order[first : first + free], guide)
        if survivors:
            _rank(line, level.times[node], jobs, side, edges[side], guide)
            listed = count
            for position in range(first, first + free):
                lane, child = jobs.lane[order[unsigned(position)]], unsigned(count)
                children.rank[child] = ranks[lane]
                link = children.link[child]
                link[0], link[1], link[2] = node, position, side
                count += (bounds[side, lane] < guide.upper_bound) & (ranks[lane] <= guide.cutoff)
                least = min(least, bounds[side, lane])
            tally.dropped[0] += survivors - (count - listed)
        node += 1
    tally.nodes[0], tally.children[0], tally.least_bound[0] = node, count, least


@inlined
def _bound(line: Line, level: Level, jobs: Jobs, node: int, edges: tuple[int, int]) -> None:
    """Front, free work and back add up to a bound on each machine."""
    times, machines, like = level.times[node], len(line.ready), jobs.bounds
    for chunk in range(len(jobs.duration)):
        forward, backward = load(jobs.release[chunk]), spread(like, 0)
        at_front = at_back = spread(like, level.late[node])
        for step in range(machines):
            machine = unsigned(step)
            start = maximum(forward, _set_up(line, times, jobs, FRONT, edges[0], chunk, machine))
            forward = start + load(jobs.duration[chunk, machine])
            rest = spread(like, times[WORK, machine] + times[BACK, machine])
            at_front = maximum(at_front, start + rest)

            machine = unsigned(machines - 1 - step)
            start = maximum(backward, _set_up(line, times, jobs, BACK, edges[1], chunk, machine))
            backward = start + load(jobs.duration[chunk, machine])
            rest = spread(like, times[WORK, machine] + times[FRONT, machine])
            at_back = maximum(at_back, start + rest)
        store(jobs.bounds[FRONT, chunk], at_front)
        store(jobs.bounds[BACK, chunk], maximum(at_back, backward + load(jobs.release[chunk])))


@inlined
def _set_up(
    line: Line, times: Times, jobs: Jobs, side: int, edge: int, chunk: int, machine: int
) -> Lanes:
    """A side's length on a machine, with the setup between its `edge` job and each lane's."""
    length = spread(times, times[side, machine])
    if line.has_setups:
        return length + load(jobs.setups[side, chunk, line.family[edge, machine]])
    return length


@inlined
def _tighter_side(bounds: Times, lanes: Indices, free: Indices, guide: Guide) -> tuple[int, int]:
    """The side with fewer children under the upper bound, else with larger bounds; their count.

    The first two jobs go one to each side. An empty side wastes nothing, so the guide would
    otherwise favour nodes that put off its waste, whose bounds are the weakest too.
    """
    at_front = at_back = 0
    lead = 0.0
    for job in free:
        front, back = bounds[FRONT, lanes[job]], bounds[BACK, lanes[job]]
        at_front += front < guide.upper_bound
        at_back += back < guide.upper_bound
        lead += front * (front < guide.upper_bound) - back * (back < guide.upper_bound)
    is_front = at_front < at_back or (at_front == at_back and lead > 0)
    if guide.placed < 2:
        is_front = guide.placed == 0
    return (FRONT, at_front) if is_front else (BACK, at_back)


@inlined
def _rank(line: Line, times: Times, jobs: Jobs, side: int, edge: int, guide: Guide) -> None:
    """Sum up each child's waste and crowd, and rank it."""
    machines, one = len(line.ready), spread(times, 1)
    other_waste = 0.0
    for machine in range(machines):
        other_waste += times[IDLE + 1 - side, machine] / max(times[1 - side, machine], 1)
    for chunk in range(len(jobs.duration)):
        time = load(jobs.release[chunk]) if side == FRONT else spread(times, 0)
        waste, crowd = spread(times, other_waste), spread(times, 0)
        bound = load(jobs.bounds[side, chunk])
        for step in range(machines):
            machine = unsigned(step if side == FRONT else machines - 1 - step)
            start = maximum(time, _set_up(line, times, jobs, side, edge, chunk, machine))
            time = start + load(jobs.duration[chunk, machine])
            busy = spread(times, times[side, machine] - times[IDLE + side, machine])
            waste += (start - busy) / maximum(time, one)
            own_bound = start + spread(times, times[WORK, machine] + times[1 - side, machine])
            crowd += closeness(times, guide, bound - own_bound)
        store(jobs.ranks[chunk], rank(times, guide, bound, waste, crowd))


@kernel
def grow(
    line: Line, parents: Level, links: Indices, free: int, level: Level, is_free: Ints
) -> None:
    """Build a node for each link. `is_free` comes to mark the jobs that any of them has left."""
    for node in range(len(links)):
        parent, position, side = links[node, 0], links[node, 1], signed(links[node, 2])
        order, first = level.order[node], signed(parents.prefix[parent])
        for index in range(len(order)):
            order[index] = parents.order[parent, index]
        place = first if side == FRONT else first + free - 1
        order[place], order[position] = order[position], order[place]
        edge = job_at(line, order, place - 1 if side == FRONT else place + 1)
        length = _extend(line, parents.times[parent], level.times[node], side, edge, order[place])
        late = 0 if side == FRONT else length + line.release[order[place]]
        level.late[node] = max(parents.late[parent], late)
        level.prefix[node] = first = first + (side == FRONT)
        for job in order[first : first + free - 1]:
            is_free[job] = True


@inlined
def _extend(line: Line, old: Times, new: Times, side: int, edge: int, job: int) -> int:
    machines = len(line.ready)
    for part in range(PARTS):
        for machine in range(machines):
            new[part, machine] = old[part, machine]
    before, after = (edge, job) if side == FRONT else (job, edge)
    time = line.release[job] if side == FRONT else 0
    for step in range(machines):
        machine = unsigned(step if side == FRONT else machines - 1 - step)
        length = signed(old[side, machine])
        start = max(time, length + setup_time(line, before, after, machine))
        new[side, machine] = time = start + line.duration[job, machine]
        new[IDLE + side, machine] += start - length
        new[WORK, machine] -= line.duration[job, machine]
    return int(time)
