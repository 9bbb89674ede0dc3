"""Iterative beam search (Libralesso, Focke, Secardin and Jost).

Each pass is wider than the last. One that drops no node for want of width has looked at every
sequence that could beat the incumbent, and so proves it optimal.
"""

from collections.abc import Generator, Iterator
from time import perf_counter

import numpy as np

from solver.kernels.arrays import Indices, Ints, cell, zeros
from solver.kernels.lanes import LANES
from solver.landscapes.flowshop import beam_nodes as nodes
from solver.landscapes.flowshop.beam_nodes import Children, Jobs, Level, Tally
from solver.landscapes.flowshop.guide import Guide, Guides
from solver.landscapes.flowshop.line import Line, new_paths, time_heads
from solver.search.budget import Budget
from solver.search.incumbent import Incumbent, Score, Solution

BEAM_BYTES = 192 * 2**20  # for each search
GROWTH = 3
SLICE_CELLS = 4_000_000  # nodes × jobs × machines in a slice
NODE_OVERHEAD = 600  # the rest of a node's cost, as so many cells
EXACT_IN_SINGLE = 2**24
CELLS_A_SECOND = 2e9
MAX_SETUP_CELLS = 4_000_000  # jobs × families


def is_affordable(line: Line, budget: Budget) -> bool:
    """Even the narrowest pass takes time that grows with the square of the jobs."""
    jobs, machines = line.duration.shape
    narrowest = jobs**2 * (machines + 8) / CELLS_A_SECOND
    setup_cells = jobs * len(line.setups.row) * line.has_setups
    return bool(narrowest < budget.seconds / 2 and setup_cells <= MAX_SETUP_CELLS)


class Beam:
    def __init__(self, line: Line, caution: float, incumbent: Incumbent, budget: Budget) -> None:
        self._line, self._incumbent, self._budget = line, incumbent, budget
        self._guides = Guides(line, caution)
        self._real = np.dtype(np.float32 if line.horizon < EXACT_IN_SINGLE else np.float64)
        self._paths = new_paths(line)
        self._work = 0
        jobs, machines = line.duration.shape
        node_bytes = 2 * (4 * jobs + nodes.PARTS * machines * self._real.itemsize) + 100
        self._max_width = max(BEAM_BYTES // node_bytes, 1)

    def slices(self) -> Iterator[None]:
        width = 1
        while width:
            began = perf_counter()
            if (yield from self._pass(width)):
                self._incumbent.prove(self._incumbent.value)
                return
            width = self._next_width(width, perf_counter() - began)

    def _next_width(self, width: int, seconds: float) -> int:
        """Grow steadily, but size the last pass to end in time: half a pass gives nothing."""
        affordable = 0.85 * self._budget.remaining() / seconds
        growth = GROWTH if affordable > GROWTH * (GROWTH + 1) or width < LANES else affordable
        wider = min(int(width * growth), self._max_width)
        return wider if wider > width else 0

    def _pass(self, width: int) -> Generator[None, None, bool]:
        """Return whether the pass was exhaustive."""
        line, size = self._line, len(self._line.release)
        level, spare = self._new_level(width), self._new_level(width)
        level.times[0, nodes.FRONT] = line.ready
        level.times[0, nodes.WORK] = line.duration.sum(axis=0)
        level.order[0] = np.arange(size)
        room = 2 * width + 4 * size
        children = Children(zeros(room, self._real), zeros((room, 3), np.uint32))
        is_free = np.ones(size, np.int64)
        jobs, count, is_exhaustive = self._lay_out(is_free), 1, True
        for placed in range(size):
            guide = self._guides.at(placed, self._incumbent.value)
            tally = yield from self._select(level, count, jobs, guide, children, width)
            if is_exhaustive:  # every better sequence runs through one of these children
                self._incumbent.prove(int(tally.least_bound[0]))
            count, is_exhaustive = tally.children[0], is_exhaustive and not tally.dropped[0]
            if not count:
                break
            is_free[:] = False
            nodes.grow(line, level, children.link[:count], size - placed, spare, is_free)
            level, spare = spare, level
            if 0 < is_free.sum() <= 0.9 * (len(jobs.duration) - 1) * LANES:
                jobs = self._lay_out(is_free)
        for order in level.order[:count]:
            yield from self._offer(order)
        return is_exhaustive

    def _select(
        self, level: Level, count: int, jobs: Jobs, guide: Guide, children: Children, width: int
    ) -> Generator[None, None, Tally]:
        """Leave the best `width` children of `count` nodes first in `children`."""
        free = len(self._line.release) - guide.placed
        tally = Tally(cell(), cell(), cell(), np.array([guide.upper_bound]))
        cells = jobs.duration.size + NODE_OVERHEAD
        while (first := tally.nodes[0]) < count:
            until = min(count, first + max(SLICE_CELLS // cells, 1))
            nodes.expand(self._line, level, jobs, guide, children, tally, until)
            listed = tally.children[0]
            if listed > width and (listed + free > len(children.rank) or tally.nodes[0] == count):
                best = np.argpartition(children.rank[:listed], width - 1)[:width]
                for column in children:
                    column[:width] = column[best]
                guide = guide._replace(cutoff=float(children.rank[width - 1]))
                tally.children[0] = width
                tally.dropped[0] += listed - width
            yield from self._spend((tally.nodes[0] - first) * cells + SLICE_CELLS // 100)
        return tally

    def _offer(self, order: Indices) -> Iterator[None]:
        makespan = time_heads(self._line, self._paths, order)
        if makespan < self._incumbent.value:
            self._incumbent.offer(Solution(Score.of(makespan), order.copy()), "beam")
        yield from self._spend(SLICE_CELLS // 500)

    def _spend(self, cells: int) -> Iterator[None]:
        self._work += cells
        if self._work >= SLICE_CELLS:
            self._work = 0
            yield

    def _new_level(self, width: int) -> Level:
        jobs, machines = self._line.duration.shape
        return Level(
            times=zeros((width, nodes.PARTS, machines), self._real),
            late=zeros(width, self._real),
            order=zeros((width, jobs), np.uint32),
            prefix=zeros(width, np.uint32),
        )

    def _lay_out(self, is_free: Ints) -> Jobs:
        line, free = self._line, np.flatnonzero(is_free)
        chunks = -(-len(free) // LANES)
        in_lane = np.resize(free, (chunks, LANES))
        families = len(line.setups.row) if line.has_setups else 0
        jobs = Jobs(
            lane=zeros(len(is_free), np.uint32),
            duration=zeros((chunks, len(line.ready), LANES), self._real),
            release=zeros((chunks, LANES), self._real),
            setups=zeros((2, chunks, families, LANES), self._real),
            bounds=zeros((2, chunks, LANES), self._real),
            ranks=zeros((chunks, LANES), self._real),
        )
        jobs.lane[free] = np.arange(len(free))
        jobs.duration[:] = line.duration[in_lane].transpose(0, 2, 1)
        jobs.release[:] = line.release[in_lane]
        if families:
            times, row, column, first_family = line.setups
            machine_of = np.repeat(np.arange(len(line.ready)), np.diff(first_family))
            own = line.family[in_lane][:, :, machine_of].transpose(0, 2, 1)
            jobs.setups[nodes.FRONT] = times[row[:, None] + column[own]]
            jobs.setups[nodes.BACK] = times[row[own] + column[:, None]]
        return jobs
