"""Job shop and flow shop scheduling. Only the names in `__all__` are public."""

from solver.checker import check
from solver.errors import InputError
from solver.problem import Problem
from solver.result import Result
from solver.solving import solve

__all__ = ["InputError", "Problem", "Result", "check", "solve"]
