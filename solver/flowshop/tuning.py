"""Defaults for a flow shop, from its size and the time. docs/algorithm.md has the reasons."""

from solver.flowshop.line import Line
from solver.search.budget import Budget
from solver.search.landscape import Tuning

FSIZE, FPAT, FTEN, FSW, FSA, FHEAT, B0, B1, FSEED = 10, 500, 4, 0.05, 0.45, 0.04, 0.25, 0.25, 1


def tune(line: Line, budget: Budget) -> Tuning:
    return Tuning(FSIZE, FSEED, FPAT, FTEN, FSW, FSA, FHEAT, 0.5)


def beam_shares(line: Line, budget: Budget) -> dict[bool, float]:
    return {False: B0, True: B1}
