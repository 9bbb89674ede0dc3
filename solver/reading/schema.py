"""The shapes in which a problem and a schedule are written. OpenAPI is generated from them."""

import math
from collections.abc import Callable
from decimal import Decimal
from numbers import Integral, Real
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema

from solver.model.errors import quote
from solver.model.options import Options
from solver.model.problem import ShopType
from solver.model.times import MAX_HORIZON
from solver.model.validation import Document

MAX_LABEL_LENGTH = 200  # every schedule row repeats two labels


def _instant(value: object) -> int | float:
    number: int | float
    if isinstance(value, bool) or not isinstance(value, int | float | Real | Decimal):
        raise ValueError(f"Expected a number, got {quote(value)}.")
    if isinstance(value, int | Integral):
        number = int(value)
    elif not math.isfinite(number := float(value)):
        raise ValueError(f"Expected a finite number, got {quote(number)}.")
    if abs(number) > MAX_HORIZON:
        raise ValueError(f"Times go up to 2^53, got {quote(number)}. Use a coarser unit.")
    return number


def _time(value: object) -> int | float:
    if type(value) is int and 0 <= value <= MAX_HORIZON:
        return value
    number = _instant(value)
    if number < 0:
        raise ValueError(f"A time is at least 0, got {quote(number)}.")
    return number


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"Expected text, got {quote(value)}.")
    if len(value) > MAX_LABEL_LENGTH:
        raise ValueError(f"Text has at most {MAX_LABEL_LENGTH} characters, got {len(value):,}.")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise ValueError(f"{quote(value)} holds half of a Unicode surrogate pair.") from None
    return str(value)


def _label(value: object) -> int | str:
    if type(value) is int and value.bit_length() <= 64:
        return value
    if isinstance(value, str):
        if not value:
            raise ValueError("A label cannot be empty.")
        return _text(value)
    if isinstance(value, bool) or not isinstance(value, int | Integral):
        raise ValueError(f"A label is text or a whole number, got {quote(value)}.")
    if int(value).bit_length() > 64:
        raise ValueError("This number is too long for a label; write it as text.")
    return int(value)


def _checked_by(check: Callable[[object], object], **schema: Any) -> tuple[Any, Any]:
    return PlainValidator(check), WithJsonSchema(schema)


Instant = Annotated[int | float, *_checked_by(_instant, type="number")]
TimeValue = Annotated[int | float, *_checked_by(_time, type="number", minimum=0)]
Text = Annotated[str, *_checked_by(_text, type="string", maxLength=MAX_LABEL_LENGTH)]
LabelValue = Annotated[
    int | str,
    *_checked_by(_label, type=["string", "integer"], minLength=1, maxLength=MAX_LABEL_LENGTH),
]

Item = TypeVar("Item")
# A list stops at its first bad entry: a million mistakes cost no more than one.
Many = Annotated[list[Item], Field(fail_fast=True)]
Some = Annotated[list[Item], Field(fail_fast=True, min_length=1)]


class OperationDocument(Document):
    """One step of a job."""

    machine: LabelValue
    duration: TimeValue
    family: LabelValue | None = Field(
        default=None, description="What the machine must be set up for."
    )
    started: TimeValue | None = Field(default=None, description="When it began; at most `now`.")


def _operation(value: object) -> object:
    if isinstance(value, dict):
        return value
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("An operation is an object or a pair [machine, duration].")
    if isinstance(value[0], list | tuple | dict):
        raise ValueError("An operation has one machine; alternative machines are not supported.")
    return {"machine": value[0], "duration": value[1]}


AnyOperation = Annotated[
    OperationDocument,
    BeforeValidator(
        _operation, json_schema_input_type=OperationDocument | tuple[LabelValue, TimeValue]
    ),
]


class JobDocument(Document):
    """Operations that run one after another."""

    id: LabelValue | None = Field(default=None, description="Default: its position, from 0.")
    operations: Some[AnyOperation]
    release: TimeValue = Field(default=0, description="Its first operation starts no earlier.")
    family: LabelValue | None = Field(default=None, description="The family of all its operations.")


class MachineDocument(Document):
    """A machine, which does one operation at a time."""

    id: LabelValue
    available_from: TimeValue = Field(default=0, description="Nothing new starts on it earlier.")
    family: LabelValue | None = Field(default=None, description="What it is set up for now.")


AnyJob = Annotated[
    JobDocument,
    BeforeValidator(
        lambda job: {"operations": job} if isinstance(job, list | tuple) else job,
        json_schema_input_type=JobDocument | Some[AnyOperation],
    ),
]
AnyMachine = Annotated[
    MachineDocument,
    BeforeValidator(
        lambda machine: machine if isinstance(machine, dict) else {"id": machine},
        json_schema_input_type=MachineDocument | LabelValue,
    ),
]


class SetupDocument(Document):
    """The time that a machine takes to change from one family to another."""

    machine: LabelValue | None = Field(default=None, description="Default: every machine.")
    before: LabelValue = Field(alias="from")
    after: LabelValue = Field(alias="to")
    duration: TimeValue


class RowDocument(Document):
    """When one operation runs. `machine`, `end` and `setup` are checked where they are given."""

    job: LabelValue
    operation: int = Field(ge=0, le=MAX_HORIZON, strict=True, description="Its step, from 0.")
    machine: LabelValue | None = None
    start: Instant
    end: Instant | None = None
    setup: Instant | None = None


AnyRow = Annotated[
    RowDocument,
    BeforeValidator(lambda row: row.to_dict() if hasattr(row, "to_dict") else row),  # of a Result
]


class ScheduleDocument(Document):
    """A schedule to check."""

    schedule: Many[AnyRow]


class ProblemDocument(Document):
    """A shop: `durations` alone, `durations` with `routes`, or `jobs`."""

    type: ShopType | None = Field(
        default=None, description="Default: `flow_shop` for `durations` alone."
    )
    name: Text | None = Field(default=None, description="Your label, echoed back.")
    durations: Some[Some[TimeValue]] | None = Field(default=None, description="A row per job.")
    routes: Some[Some[LabelValue]] | None = Field(
        default=None, description="The machine of each step."
    )
    jobs: Some[AnyJob] | None = None
    machines: Some[AnyMachine] | None = None
    now: TimeValue = Field(default=0, description="Nothing new, setup included, starts earlier.")
    setups: Many[SetupDocument] | None = None
    initial_schedule: Many[AnyRow] | None = Field(default=None, description="A plan to start from.")
    options: Options | None = None
