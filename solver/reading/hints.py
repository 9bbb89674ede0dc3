"""What a caller can say about a file that the file does not say itself, and how much we read."""

from typing import Literal, NamedTuple

from pydantic import Field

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
        default=None, description="Names a table's columns, as in `machine:Area,duration:Std`."
    )
    rows: Literal["jobs", "machines"] | None = Field(
        default=None, description="What the rows of a matrix are: `jobs` or `machines`."
    )
    encoding: str | None = Field(
        default=None, description="The code page of text that is not Unicode, such as `cp1250`."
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
