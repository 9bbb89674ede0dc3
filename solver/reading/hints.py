"""What a caller can say about a file that the file does not say itself, and how much we read."""

from typing import Literal, NamedTuple

from pydantic import Field

from solver.model.clock import Unit
from solver.model.problem import MAX_OPERATIONS, ShopType
from solver.model.validation import Document

MAX_BYTES = 32 * 2**20
VALUES_AN_OPERATION = 40  # its own fields, its row of an initial schedule, and a share of setups


class Hints(Document):
    type: ShopType | None = Field(
        default=None, description="`job_shop` or `flow_shop`, whatever the file implies."
    )
    instance: str | None = Field(
        default=None, description="Which problem of a collection: its name, or its position from 1."
    )
    columns: str | None = Field(
        default=None, description="Roles of a table's columns, as in `machine:Area,duration:Std`."
    )
    sheets: str | None = Field(
        default=None, description="Kinds of sheets, as in `orders:Backlog,ignore:Old plan`."
    )
    rows: Literal["jobs", "machines", "steps"] | None = Field(
        default=None, description="What the rows of a matrix are: `jobs`, `machines` or `steps`."
    )
    encoding: str | None = Field(
        default=None, description="The code page of text that is not Unicode, such as `cp1250`."
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="A table's decimal mark: `point` or `comma`."
    )
    dates: Literal["day_first", "month_first", "excel"] | None = Field(
        default=None,
        description="How a table writes dates: `day_first`, `month_first`, or `excel` for the "
        "numbers of days that Excel counts.",
    )
    origin: str | None = Field(
        default=None, description="The date and time that 0 stands for, as in `2027-03-22`."
    )
    now: str | None = Field(
        default=None, description="The date and time before which nothing new starts."
    )
    timezone: str | None = Field(default=None, description="An IANA name: `Europe/Berlin`.")
    unit: Unit | None = Field(
        default=None,
        description="Of the answer, and of plain numbers: `second`, `minute`, `hour` or `day`.",
    )
    shifts: str | None = Field(
        default=None, description="When machines are open: `mon-fri 06:00-22:00; sat 06:00-12:00`."
    )


class File(NamedTuple):
    name: str  # without its folder and ending; it counts only among several, as a sheet's would
    data: bytes


class Limits(NamedTuple):
    bytes: int = MAX_BYTES
    operations: int = MAX_OPERATIONS

    @property
    def values(self) -> int:
        """How many JSON values or cells we are willing to hold while reading."""
        return max(self.operations, MAX_OPERATIONS) * VALUES_AN_OPERATION
