"""Tabu search and annealing on the longest path to one late job, drawn anew at each step."""

import math

from solver.kernels.chance import Dice, below, metropolis
from solver.kernels.compiler import inlined, kernel
from solver.landscapes.jobshop.graph import Graph, Network, trace_path
from solver.landscapes.jobshop.tabu import Memory, forbid_return, is_tabu
from solver.landscapes.tardy.tails import Lateness, estimate, is_safe, move

REACH = 3  # operations that one may pass in a move
TRIES = 12  # exchanges turned down before another path is traced
TABU_PRICE = 1e30  # such a move is made only if there is no other


@kernel
def search(
    net: Network, graph: Graph, lateness: Lateness, memory: Memory, dice: Dice,
    tenure: int, patience: int, steps: int,
) -> bool:  # fmt: skip
    """Take up to `steps` steps. Return False if out of patience."""
    for _ in range(steps):
        if memory.step[0] - memory.last_gain[0] >= patience:
            return False
        origin, goal = _choose(net, graph, lateness, memory, _trace(net, graph, lateness, dice))
        memory.step[0] += 1
        if origin != goal:
            forbid_return(graph, memory, origin, goal, tenure + below(dice, tenure + 1))
            if move(net, graph, lateness, graph.path[origin], graph.path[goal]):
                memory.last_gain[0] = memory.step[0]
    return True


@kernel
def anneal(
    net: Network, graph: Graph, lateness: Lateness, dice: Dice, temperature: float, steps: int
) -> None:
    for _ in range(steps):
        length = _trace(net, graph, lateness, dice)
        for _ in range(TRIES if length > 1 else 0):
            goal = below(dice, length - 1)
            first, second = graph.path[goal + 1], graph.path[goal]
            if graph.machine_next[first] == second and is_safe(
                net, graph, lateness, goal + 1, goal
            ):
                worsening = estimate(net, graph, lateness, goal + 1, goal) - lateness.score[0]
                if metropolis(dice, worsening, temperature):
                    move(net, graph, lateness, first, second)
                    break


@inlined
def _trace(net: Network, graph: Graph, lateness: Lateness, dice: Dice) -> int:
    job = lateness.late_jobs[below(dice, lateness.late_count[0])]
    return trace_path(net, graph, dice, lateness.last[job])


@inlined
def _choose(
    net: Network, graph: Graph, lateness: Lateness, memory: Memory, length: int
) -> tuple[int, int]:
    """Of the moves to and from either end of a block. The path runs backwards."""
    chosen, least = (0, 0), math.inf
    for back in range(length - 1):
        for front in range(back + 1, min(back + REACH + 1, length)):
            if not _is_queued(graph, front - 1, length):
                break
            if _is_queued(graph, back - 1, length) and _is_queued(graph, front, length):
                continue
            for way in range(1 if front == back + 1 else 2):
                origin, goal = (back, front) if way else (front, back)
                value = estimate(net, graph, lateness, origin, goal)
                if value >= least or not is_safe(net, graph, lateness, origin, goal):
                    continue
                if value >= lateness.score[2] and is_tabu(graph, memory, origin, goal):
                    value = TABU_PRICE * (1 + value)
                if value < least:
                    chosen, least = (origin, goal), value
    return chosen


@inlined
def _is_queued(graph: Graph, index: int, length: int) -> bool:
    """Whether the path comes to this operation along its machine."""
    return bool(
        0 <= index < length - 1 and graph.machine_prev[graph.path[index]] == graph.path[index + 1]
    )
