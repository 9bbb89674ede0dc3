"""A small factory as a workbook, for a planner to solve as it is and then to type over."""

from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple

from solver.writing.workbooks.book import Book, Cells, Column, workbook

LAST_ROW = 2**20 - 1


class Field(NamedTuple):
    heading: str
    style: str  # of the cells still to be typed, so that 007 stays 007
    help: str  # Excel shows 255 characters at most
    choices: tuple[str, ...] = ()


ORDERS = (
    Field("Order", "text", "Your order number. One row for each order."),
    Field("Part", "text", "What is made. Its steps are on the sheet Routings."),
    Field("Customer", "text", "Comes back in the plan, as do other columns that only describe."),
    Field("Quantity", "number", "How many pieces."),
    Field("Release date", "day", "The earliest start. Leave it empty if work can start at once."),
    Field("Due date", "day", "A date with no time means the end of that day."),
    Field("Priority", "text", "How much its lateness counts.", ("Low", "Normal", "High", "Urgent")),
)
ROUTINGS = (
    Field("Part", "text", "As on the sheet Orders. One row for each step."),
    Field("Step", "number", "Steps are done in rising order. Gaps are fine."),
    Field("Description", "text", "Comes back in the plan."),
    Field("Work centre", "text", "One from the sheet Work centres."),
    Field("Setup (min)", "number", "Taken once for each order, whatever its quantity."),
    Field("Time per piece (min)", "number", "A step takes its setup plus this times the quantity."),
    Field("Wait (min)", "number", "After the step, on no machine: cooling, drying or transport."),
    Field("Family", "text", "Needed on a work centre that is on the sheet Changeovers."),
)
WORK_CENTRES = (
    Field("Work centre", "text", "A machine, or several like machines."),
    Field("Count", "number", "How many machines it has. Each step goes to one of them."),
    Field("Shifts", "text", "When it is open, as in mon-fri 06:00-22:00; sat 06:00-12:00"),
)
HOLIDAYS = (
    Field("Date", "day", "Every work centre is closed for the whole day."),
    Field("Name", "text", "For your own use."),
)
CHANGEOVERS = (
    Field("Work centre", "text", "One from the sheet Work centres."),
    Field("From", "text", "The family of the step before."),
    Field("To", "text", "The family of the step after."),
    Field("Duration (min)", "number", "Taken between the two, on top of the step's own setup."),
)
SETTINGS = (
    Field("Setting", "text", "Keep these names, and change the values beside them."),
    Field(
        "Value",
        "number",
        "Origin: when the plan begins. Timezone: a name such as Europe/Berlin or America/Chicago. "
        "Objective: tardiness, late_jobs, flow_time or makespan.",
    ),
)

SHEETS: dict[str, tuple[tuple[Field, ...], list[Cells]]] = {
    "Orders": (
        ORDERS,
        [
            ("WO-1001", "Shaft", "Alder Pumps", 40, date(2027, 5, 3), date(2027, 5, 4), "High"),
            ("WO-1002", "Bracket", "Birch Rail", 120, date(2027, 5, 3), date(2027, 5, 5), "Normal"),
            ("WO-1003", "Housing", "Alder Pumps", 25, date(2027, 5, 3), date(2027, 5, 4), "Urgent"),
            ("WO-1004", "Shaft", "Cedar Marine", 60, date(2027, 5, 4), date(2027, 5, 7), "Normal"),
            ("WO-1005", "Housing", "Birch Rail", 30, date(2027, 5, 4), date(2027, 5, 10), "Normal"),
            ("WO-1006", "Bracket", "Stock", 200, date(2027, 5, 5), date(2027, 5, 11), "Low"),
        ],
    ),
    "Routings": (
        ROUTINGS,
        [
            ("Shaft", 10, "Cut to length", "Saw", 10, 1.5, 0, None),
            ("Shaft", 20, "Turn", "Lathe", 30, 8, 0, None),
            ("Shaft", 30, "Mill the keyway", "Mill", 20, 3, 0, None),
            ("Bracket", 10, "Cut blanks", "Saw", 10, 0.5, 0, None),
            ("Bracket", 20, "Mill and drill", "Mill", 25, 2, 0, None),
            ("Bracket", 30, "Paint black", "Paint", 15, 1, 240, "Black"),
            ("Housing", 10, "Bore", "Lathe", 45, 12, 30, None),
            ("Housing", 20, "Mill the faces", "Mill", 30, 9, 0, None),
            ("Housing", 30, "Paint white", "Paint", 15, 4, 240, "White"),
        ],
    ),
    "Work centres": (
        WORK_CENTRES,
        [
            ("Saw", 1, "mon-fri 06:00-14:00"),
            ("Lathe", 2, "mon-fri 06:00-22:00"),
            ("Mill", 1, "mon-fri 06:00-22:00; sat 06:00-12:00"),
            ("Paint", 1, "mon-fri 08:00-16:00"),
        ],
    ),
    "Holidays": (
        HOLIDAYS,
        [(date(2027, 5, 6), "Ascension Day"), (date(2027, 5, 17), "Whit Monday")],
    ),
    "Changeovers": (
        CHANGEOVERS,
        [("Paint", "Black", "White", 45), ("Paint", "White", "Black", 15)],
    ),
    "Settings": (
        SETTINGS,
        [
            ("Origin", datetime(2027, 5, 3, 6)),
            ("Timezone", "Europe/Berlin"),
            ("Objective", "tardiness"),
        ],
    ),
}


@cache
def template_xlsx() -> bytes:
    return workbook(_fill)


def _fill(book: Book) -> None:
    for name, (fields, rows) in SHEETS.items():
        sheet = book.table(book.reserve(name), [Column(field.heading) for field in fields], rows)
        for at, field in enumerate(fields):
            longest = max(len(str(cells[at])) for cells in (*rows, [field.heading] * len(fields)))
            sheet.set_column(at, at, longest + 6, book.styles[field.style])
            _explain(sheet, at, field)


def _explain(sheet: Any, at: int, field: Field) -> None:
    """As a message that shows on selecting a heading, which no reader takes for data."""
    message = {"validate": "any", "input_title": field.heading, "input_message": field.help}
    sheet.data_validation(0, at, 0, at, message)
    if field.choices:
        choice = {"validate": "list", "source": list(field.choices), "show_error": False}
        sheet.data_validation(1, at, LAST_ROW, at, choice)
