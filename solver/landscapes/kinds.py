"""Which landscape a problem is searched in. Asking does not import numba."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from solver.model.options import ObjectiveName
from solver.model.problem import Problem, has_calendars, operations_of

if TYPE_CHECKING:
    from solver.kernels.plant import Plant
    from solver.search.landscape import Landscape

Kind = Literal["factory", "jobshop", "flowshop", "flowline"]

CLASSES: dict[Kind, str] = {
    "factory": "Factory",
    "jobshop": "JobShop",
    "flowshop": "FlowShop",
    "flowline": "FlowLine",
}


def kind_of(problem: Problem, objective: ObjectiveName) -> Kind:
    """The simplest that can hold it, which is also the fastest."""
    is_textbook = objective == "makespan" and not (
        has_calendars(problem)
        or any(job.after for job in problem.jobs)
        or any(each.wait or each.alternatives for each in operations_of(problem))
    )
    if problem.type == "flow_shop":
        return "flowshop" if is_textbook else "flowline"
    return "jobshop" if is_textbook else "factory"


def landscape_of(kind: Kind) -> "Callable[[Plant], Landscape]":
    module = import_module(f"{__package__}.{kind}.landscape")
    return getattr(module, CLASSES[kind])  # type: ignore[no-any-return]
