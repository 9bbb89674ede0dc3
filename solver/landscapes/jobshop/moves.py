"""What a move would do to the makespan, without making it.

The estimate is that of Balas and Vazacopoulos: the longest path through the reordered operations,
with every other head and tail as it is. Runs of operations are summed up as stretches, which join
in constant time, so a block of k operations costs O(k) in all and not O(k²).
"""

from typing import NamedTuple

from solver.kernels.compiler import inlined
from solver.landscapes.jobshop.graph import Graph, Network, setup_time


class Stretch(NamedTuple):
    """The longest paths through consecutive operations of a machine, by way in and way out."""

    first: int
    last: int
    machine_to_machine: int
    machine_to_job: int
    job_to_machine: int
    job_to_job: int


@inlined
def stretch(net: Network, graph: Graph, operation: int) -> Stretch:
    head, tail = graph.ends[net.job_prev[operation]], graph.tails[net.job_next[operation]]
    own = net.duration[operation]
    return Stretch(operation, operation, own, own + tail, head + own, head + own + tail)


@inlined
def join(net: Network, front: Stretch, back: Stretch) -> Stretch:
    setup = setup_time(net, front.last, back.first)
    from_machine, from_job = front.machine_to_machine + setup, front.job_to_machine + setup
    return Stretch(
        front.first,
        back.last,
        from_machine + back.machine_to_machine,
        max(front.machine_to_job, from_machine + back.machine_to_job),
        max(back.job_to_machine, from_job + back.machine_to_machine),
        max(front.job_to_job, back.job_to_job, from_job + back.machine_to_job),
    )


@inlined
def estimate_exchange(net: Network, graph: Graph, front: Stretch, back: Stretch) -> int:
    """The longest path through two adjacent stretches, once they have changed places."""
    before, after = graph.machine_prev[front.first], graph.machine_next[back.last]
    both = join(net, back, front)
    head = graph.ends[before] + setup_time(net, before, both.first)
    tail = graph.tails[after] + setup_time(net, both.last, after)
    leaving_by_machine = max(head + both.machine_to_machine, both.job_to_machine) + tail
    return int(max(leaving_by_machine, head + both.machine_to_job, both.job_to_job))


@inlined
def can_delay(net: Network, graph: Graph, operation: int, target: int) -> bool:
    """A cycle needs a path from the operation's job successor to the target."""
    successor = net.job_next[operation]
    return bool(successor >= net.size or not may_reach(net, graph, successor, target))


@inlined
def can_advance(net: Network, graph: Graph, operation: int, target: int) -> bool:
    predecessor = net.job_prev[operation]
    return bool(predecessor >= net.size or not may_reach(net, graph, target, predecessor))


@inlined
def may_reach(net: Network, graph: Graph, source: int, sink: int) -> bool:
    """False only if there is no path. Unlike the textbook test it allows zeros and revisits."""
    return bool(
        (source == sink)
        | (
            (graph.tails[source] - net.duration[source] >= graph.tails[sink])
            & (graph.ends[source] <= graph.ends[sink] - net.duration[sink])
            & (graph.rank[source] < graph.rank[sink])
        )
    )
