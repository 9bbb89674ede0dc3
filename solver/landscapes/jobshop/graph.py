"""A job shop solution as a graph, with its longest paths kept up to date.

Nodes are the operations, then one anchor for each machine, then one for each job. An anchor closes
its machine's or job's chain into a ring and "ends" when the machine is ready or the job released,
so no loop needs a special case for a first or last operation.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Flags, Indices, Ints, cell, signed, unsigned, zeros
from solver.kernels.chance import Dice, below
from solver.kernels.compiler import inlined, kernel
from solver.kernels.shop import Shop


class Network(NamedTuple):
    """What every solution of a shop has in common, by node."""

    size: int  # operations; also the first machine's anchor
    machines: int
    duration: Ints
    anchor: Indices  # of the operation's machine
    job_prev: Indices
    job_next: Indices
    setup_times: Ints
    setup_row: Indices
    setup_column: Indices
    has_setups: bool  # last, for `without_setups`


class Graph(NamedTuple):
    machine_prev: Indices
    machine_next: Indices
    setup: Ints  # on the arc from `machine_prev`
    ends: Ints  # the longest path to a node, its own duration included
    tails: Ints  # the longest path from a node, its own duration included
    order: Indices  # topological
    rank: Indices  # the inverse of `order`
    makespan: Ints
    best_order: Indices
    best_makespan: Ints
    path: Indices  # a critical path, from its last operation to its first
    carried: Indices  # scratch for `repair_order`, like `is_carried`
    is_carried: Flags


def new_network(shop: Shop) -> Network:
    size, machines, jobs = shop.size, len(shop.ready), len(shop.release)
    job_anchors = size + machines + np.arange(jobs)
    job_prev, job_next = np.arange(size) - 1, np.arange(size) + 1
    job_prev[shop.first_operation[:-1]] = job_anchors
    job_next[shop.first_operation[1:] - 1] = job_anchors
    rows = shop.setups.row[np.concatenate([shop.family, shop.first_setting])]
    return Network(
        size=size,
        machines=machines,
        duration=np.pad(shop.duration, (0, machines + jobs)),
        anchor=(size + shop.machine).astype(np.uint32),
        job_prev=job_prev.astype(np.uint32),
        job_next=job_next.astype(np.uint32),
        has_setups=shop.has_setups,
        setup_times=shop.setups.times,
        setup_row=rows.astype(np.uint32),
        setup_column=np.pad(shop.setups.column[shop.family], (0, machines)).astype(np.uint32),
    )


def new_graph(shop: Shop) -> Graph:
    nodes = shop.size + len(shop.ready) + len(shop.release)
    ends = zeros(nodes)
    ends[shop.size :] = np.concatenate([shop.ready, shop.release])
    return Graph(
        machine_prev=zeros(nodes, np.uint32),
        machine_next=zeros(nodes, np.uint32),
        setup=zeros(nodes),
        ends=ends,
        tails=zeros(nodes),
        order=zeros(shop.size, np.uint32),
        rank=zeros(nodes, np.uint32),
        makespan=cell(),
        best_order=zeros(shop.size, np.uint32),
        best_makespan=cell(),
        path=zeros(shop.size, np.uint32),
        carried=zeros(shop.size, np.uint32),
        is_carried=zeros(nodes, np.bool_),
    )


@kernel
def load(net: Network, graph: Graph, order: Indices) -> None:
    """Give each machine its operations in `order`, which must keep every job's own order."""
    for anchor in range(net.size, net.size + net.machines):
        link(net, graph, anchor, anchor)
    for rank, operation in enumerate(order):
        graph.order[rank] = graph.best_order[rank] = operation
        graph.rank[operation] = rank
        anchor = net.anchor[operation]
        link(net, graph, graph.machine_prev[anchor], operation)
        link(net, graph, operation, anchor)
    update_paths(net, graph, 0, net.size - 1)
    graph.best_makespan[0] = graph.makespan[0]


@inlined
def without_setups(net: Network) -> Network:
    """A copy whose flag the compiler can see, so that it drops the setups from the code."""
    return Network(*net[:-1], False)


@inlined
def setup_time(net: Network, before: int, after: int) -> int:
    if not net.has_setups:
        return 0
    return int(net.setup_times[net.setup_row[before] + net.setup_column[after]])


@inlined
def move(net: Network, graph: Graph, operation: int, target: int) -> None:
    """Take `operation` just past `target` on their machine. The move must close no cycle."""
    first, last = relink(net, graph, operation, target)
    update_paths(net, graph, first, last)


@inlined
def relink(net: Network, graph: Graph, operation: int, target: int) -> tuple[int, int]:
    """A move, less the new paths. Return the first and the last rank that it changed."""
    origin, goal = signed(graph.rank[operation]), signed(graph.rank[target])
    link(net, graph, graph.machine_prev[operation], graph.machine_next[operation])
    if origin < goal:
        link(net, graph, operation, graph.machine_next[target])
        link(net, graph, target, operation)
        repair_order(graph, net.job_prev, graph.machine_prev, origin, goal, 1)
    else:
        link(net, graph, graph.machine_prev[target], operation)
        link(net, graph, operation, target)
        repair_order(graph, net.job_next, graph.machine_next, origin, goal, -1)
    return min(origin, goal), max(origin, goal)


@inlined
def keep_if_best(graph: Graph) -> bool:
    if graph.makespan[0] >= graph.best_makespan[0]:
        return False
    graph.best_makespan[0] = graph.makespan[0]
    for rank in range(len(graph.order)):
        graph.best_order[rank] = graph.order[rank]
    return True


@inlined
def trace_critical_path(net: Network, graph: Graph, dice: Dice) -> int:
    """Fill `graph.path`, choosing at random where paths fork, and return its length."""
    node, ties = graph.order[0], 0
    for anchor in range(net.size, net.size + net.machines):
        if graph.ends[graph.machine_prev[anchor]] == graph.makespan[0]:
            ties += 1
            if ties == 1 or below(dice, ties) == 0:
                node = graph.machine_prev[anchor]
    return trace_path(net, graph, dice, node)


@inlined
def trace_path(net: Network, graph: Graph, dice: Dice, node: int) -> int:
    """The same for the longest path to any operation."""
    length = 0
    while node < net.size:
        graph.path[length] = node
        length += 1
        on_job, on_machine = net.job_prev[node], graph.machine_prev[node]
        lead = graph.ends[on_machine] + graph.setup[node] - graph.ends[on_job]
        if lead == 0:
            lead = below(dice, 2)
        node = on_machine if lead > 0 else on_job
    return length


@inlined
def link(net: Network, graph: Graph, before: int, after: int) -> None:
    graph.machine_next[before], graph.machine_prev[after] = after, before
    graph.setup[after] = setup_time(net, before, after)


@inlined
def repair_order(
    graph: Graph, job_link: Indices, machine_link: Indices, origin: int, goal: int, step: int
) -> None:
    """Carry the operation at rank `origin` past rank `goal`, with all between that depend on it."""
    graph.carried[0] = graph.order[origin]
    graph.is_carried[graph.order[origin]] = True
    carried, free = 1, origin
    for rank in range(origin + step, goal + step, step):
        node = graph.order[unsigned(rank)]
        depends = graph.is_carried[job_link[node]] | graph.is_carried[machine_link[node]]
        # Write both outcomes and keep one: this branch would be a coin toss to the CPU.
        graph.is_carried[node] = depends
        graph.carried[unsigned(carried)] = graph.order[unsigned(free)] = node
        graph.rank[node] = free
        carried += depends
        free += step * (1 - depends)
    for index in range(carried):
        node = graph.carried[index]
        graph.is_carried[node] = False
        graph.order[unsigned(free)], graph.rank[node] = node, free
        free += step


@inlined
def update_paths(net: Network, graph: Graph, first: int, last: int) -> None:
    """After a change between two ranks, only ends from `first` on and tails to `last` differ."""
    ends, tails = graph.ends, graph.tails
    update_ends(net, graph, first)
    for rank in range(last, -1, -1):
        node = graph.order[unsigned(rank)]
        following = graph.machine_next[node]
        machine_tail = tails[following]
        if net.has_setups:
            machine_tail += graph.setup[following]
        tails[node] = max(tails[net.job_next[node]], machine_tail) + net.duration[node]
    makespan = 0
    for anchor in range(net.size, net.size + net.machines):
        makespan = max(makespan, ends[graph.machine_prev[unsigned(anchor)]])
    graph.makespan[0] = makespan


@inlined
def update_ends(net: Network, graph: Graph, first: int) -> None:
    ends = graph.ends
    for rank in range(first, net.size):
        node = graph.order[unsigned(rank)]
        machine_ready = ends[graph.machine_prev[node]]
        if net.has_setups:
            machine_ready += graph.setup[node]
        ends[node] = max(ends[net.job_prev[node]], machine_ready) + net.duration[node]
