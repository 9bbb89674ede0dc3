"""What the API answers with. These only describe: answers are written straight from the store."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from solver.checking.violations import Kind
from solver.model.options import Options
from solver.model.problem import Label, ShopType
from solver.model.result import Phase, StopReason
from worker.run import Status


class ScheduleRow(BaseModel):
    job: Label
    operation: int = Field(description="The step's position in its job, from 0.")
    machine: Label
    start: float
    end: float
    setup: float = Field(default=0, description="Its length; only where the problem has setups.")


class HistoryPoint(BaseModel):
    seconds: float
    iteration: int
    makespan: float
    phase: Phase


class JobSummary(BaseModel):
    id: str
    name: str | None
    type: ShopType
    status: Status
    created_at: str
    started_at: str | None
    finished_at: str | None
    queue_position: int | None = Field(description="1 is next.")
    attempts: int
    makespan: float | None
    lower_bound: float | None
    gap: float | None = Field(description="(makespan - lower_bound) / makespan")
    optimal: bool = Field(description="True only when proven.")
    stop_reason: StopReason | None
    solve_seconds: float | None
    sequence: list[Label] | None = Field(description="A flow shop's job ids, in order.")
    options: Options
    warnings: list[str]
    error: str | None


class Job(JobSummary):
    """`view=summary` leaves out `schedule` and `history`."""

    schedule: list[ScheduleRow] | None = None
    history: list[HistoryPoint] = []


class JobPage(BaseModel):
    items: list[JobSummary]
    next: str | None = Field(description="The `cursor` of the next page.")


class Violation(BaseModel):
    kind: Kind
    detail: str
    jobs: list[Label]
    machine: Label | None
    time: float | None


class Verdict(BaseModel):
    feasible: bool
    makespan: float | None
    violations: list[Violation]
    warnings: list[str]


class Health(BaseModel):
    status: Literal["ok"] = "ok"


class Readiness(Health):
    workers: int


class ErrorPlace(BaseModel):
    detail: str
    pointer: str | None = None
    parameter: str | None = None
    row: int | None = None
    column: int | None = None


class Error(BaseModel):
    """RFC 9457."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[ErrorPlace] = []


def answers(description: str, model: type[BaseModel]) -> dict[str, Any]:
    return {"description": description, "model": model}
