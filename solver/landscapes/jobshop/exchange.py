"""Annealing by pair exchange: swap two neighbours on a critical path."""

from solver.kernels.chance import Dice, below, metropolis
from solver.kernels.compiler import inlined, kernel
from solver.landscapes.jobshop.graph import Graph, Network, keep_if_best, move, trace_critical_path
from solver.landscapes.jobshop.moves import can_delay, estimate_exchange, stretch

TRIES = 12  # exchanges turned down before another critical path is traced


@kernel
def anneal(net: Network, graph: Graph, dice: Dice, temperature: float, steps: int) -> None:
    for _ in range(steps):
        length = trace_critical_path(net, graph, dice)
        for _ in range(TRIES if length > 1 else 0):
            index = below(dice, length - 1)
            first, second = graph.path[index + 1], graph.path[index]
            if can_exchange(net, graph, first, second) and metropolis(
                dice, difference(net, graph, first, second), temperature
            ):
                move(net, graph, first, second)
                keep_if_best(graph)
                break


@kernel
def largest_difference(net: Network, graph: Graph, dice: Dice) -> int:
    largest = 0
    for index in range(trace_critical_path(net, graph, dice) - 1):
        first, second = graph.path[index + 1], graph.path[index]
        if can_exchange(net, graph, first, second):
            largest = max(largest, abs(difference(net, graph, first, second)))
    return largest


@inlined
def can_exchange(net: Network, graph: Graph, first: int, second: int) -> bool:
    return bool(graph.machine_next[first] == second and can_delay(net, graph, first, second))


@inlined
def difference(net: Network, graph: Graph, first: int, second: int) -> int:
    """Exact where the exchange is for the worse, which is where Metropolis needs it."""
    estimate = estimate_exchange(
        net, graph, stretch(net, graph, first), stretch(net, graph, second)
    )
    return int(estimate - graph.makespan[0])
