"""The state of one thread's walk through the sequences of a flow shop."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.kernels.arrays import Indices, Ints, cell, zeros
from solver.kernels.chance import Dice, new_dice
from solver.kernels.compiler import inlined
from solver.landscapes.flowshop.line import Line, Paths, new_paths
from solver.landscapes.flowshop.scan import Scan, new_scan


class Walk(NamedTuple):
    sequence: Indices
    makespan: Ints
    best_sequence: Indices
    best_makespan: Ints
    trial: Indices
    paths: Paths
    scan: Scan
    dice: Dice


def new_walk(line: Line, random: Generator) -> Walk:
    sequence, best, trial = (zeros(len(line.release), np.uint32) for _ in range(3))
    paths, scan = new_paths(line), new_scan(line)
    return Walk(sequence, cell(), best, cell(), trial, paths, scan, new_dice(random))


@inlined
def copy(source: Indices, target: Indices) -> None:
    for position, job in enumerate(source):
        target[position] = job


@inlined
def keep_if_best(walk: Walk) -> bool:
    if walk.makespan[0] >= walk.best_makespan[0]:
        return False
    walk.best_makespan[0] = walk.makespan[0]
    copy(walk.sequence, walk.best_sequence)
    return True
