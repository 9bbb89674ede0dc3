"""Tables as sheets that read and print well. Text is always written as text, never as a formula."""

import io
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from typing import Any, Literal, NamedTuple

from solver.writing import svg

MAX_ROWS = 2**20 - 2  # Excel's, less a title and the headings
MAX_NAME = 31  # UTF-16 units
MAX_WHOLE = 10**15  # Excel keeps 15 digits
NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\]|_(?=x[0-9a-fA-F]{4}_)")  # the last would be an escape
EPOCH = datetime(1899, 12, 30)
FIRST_DATE = datetime(1900, 3, 1)  # Excel has a 29 February 1900, and other programs do not
LAST_DATE = datetime(9999, 12, 31, 23, 59, 59)
MEASURED_ROWS, NARROWEST, WIDEST = 500, 8, 48
A4 = 9

RULED = {"bottom": 1, "bottom_color": "#d9dee6", "valign": "top"}
STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "bg_color": "#d8e9fb", "font_color": svg.INK, "bottom": 1},
    "text": {**RULED, "num_format": "@"},
    "prose": {**RULED, "text_wrap": True, "align": "left"},
    "number": RULED,
    "share": {**RULED, "num_format": "0%"},
    "day": {**RULED, "num_format": "yyyy-mm-dd", "align": "left"},
    "minute": {**RULED, "num_format": "ddd yyyy-mm-dd hh:mm", "align": "left"},
    "second": {**RULED, "num_format": "ddd yyyy-mm-dd hh:mm:ss", "align": "left"},
    "link": {**RULED, "font_color": "#0b62b0", "underline": 1},
    "alarm": {"font_color": svg.ACCENT, "bg_color": "#fbdcda", "bold": True},
}


class Column(NamedTuple):
    heading: str
    look: Literal["plain", "prose", "share", "alarm"] = "plain"  # an alarm is red above 0


class Link(NamedTuple):
    sheet: str


Cells = Sequence[object]


def workbook(fill: Callable[["Book"], None]) -> bytes:
    """Rows go to temporary files as they come, so memory does not grow with the cells."""
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with TemporaryDirectory() as folder:
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        with Workbook(file, options) as writer:
            fill(Book(writer))
    return file.getvalue()


class Book:
    def __init__(self, writer: Any) -> None:
        self._writer = writer
        self._taken = {"HISTORY"}  # Excel keeps that name for itself
        self.styles = {name: writer.add_format(style) for name, style in STYLES.items()}

    def reserve(self, wish: str) -> str:
        """The nearest name that Excel allows and that no other sheet has."""
        legal = "".join(c if c.isprintable() else " " for c in NOT_IN_A_NAME.sub("-", wish))
        endings = chain([""], (f" ({number})" for number in count(2)))
        names = (_cut(legal, MAX_NAME - len(ending)) + ending for ending in endings)
        name = next(name for name in names if name.casefold().upper() not in self._taken)
        self._taken.add(name.casefold().upper())
        return name

    def table(
        self, name: str, columns: Sequence[Column], rows: Iterable[Cells], title: str | None = None
    ) -> Any:
        """A sheet of a reserved name, and more if the rows do not fit. Gives the first."""
        rest = iter(rows)
        first = self._sheet(name, columns, islice(rest, MAX_ROWS), title)
        for row in rest:
            more = islice(chain([row], rest), MAX_ROWS)
            self._sheet(self.reserve(name), columns, more, title)
        return first

    def _sheet(
        self, name: str, columns: Sequence[Column], rows: Iterable[Cells], title: str | None
    ) -> Any:
        sheet, top = self._writer.add_worksheet(name), 1 if title else 0
        if title:
            sheet.write_string(0, 0, title, self.styles["title"])
        for at, column in enumerate(columns):
            sheet.write_string(top, at, column.heading, self.styles["heading"])
        rest = iter(rows)
        measured, last = list(islice(rest, MEASURED_ROWS)), top
        for last, cells in enumerate(chain(measured, rest), top + 1):
            for at, value in enumerate(cells):
                if value is not None:
                    self._write(sheet, last, at, value, columns[at].look)
        for at, column in enumerate(columns):
            sheet.set_column(at, at, _width(column, (cells[at] for cells in measured)))
            if column.look == "alarm" and last > top:
                rule = {"type": "cell", "criteria": ">", "value": 0, "format": self.styles["alarm"]}
                sheet.conditional_format(top + 1, at, last, at, rule)
        sheet.freeze_panes(top + 1, 0 if title else 1)
        sheet.autofilter(top, 0, last, len(columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        _set_up_pages(sheet, top)
        return sheet

    def _write(self, sheet: Any, row: int, at: int, value: object, look: str) -> None:
        styles = self.styles
        if isinstance(value, bool):
            sheet.write_boolean(row, at, value, styles["number"])
        elif isinstance(value, float) or (isinstance(value, int) and abs(value) < MAX_WHOLE):
            sheet.write_number(row, at, value, styles["share" if look == "share" else "number"])
        elif isinstance(value, datetime) and FIRST_DATE <= value <= LAST_DATE:
            days = (value - EPOCH).total_seconds() / 86_400
            sheet.write_number(row, at, days, styles["second" if value.second else "minute"])
        elif type(value) is date:
            sheet.write_datetime(row, at, value, styles["day"])
        elif isinstance(value, Link):
            target = value.sheet.replace("'", "''")
            sheet.write_url(row, at, f"internal:'{target}'!A1", styles["link"], value.sheet)
        elif value == "":
            sheet.write_blank(row, at, None, styles["text"])
        else:
            sheet.write_string(row, at, str(value), styles["prose" if look == "prose" else "text"])


def _set_up_pages(sheet: Any, top: int) -> None:
    sheet.set_landscape()
    sheet.set_paper(A4)
    sheet.set_margins(left=0.4, right=0.4, top=0.5)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0, top)
    sheet.set_footer("&L&A&R&P / &N")  # the sheet's name, and the page of how many


def _width(column: Column, values: Iterable[object]) -> int:
    """With room for the filter's button, and for a date's weekday."""
    lengths = (len(str(v)) + 3 * isinstance(v, datetime) for v in values if v is not None)
    widest = max(NARROWEST, len(column.heading) + 2, *lengths)
    return min(widest, 2 * WIDEST if column.look == "prose" else WIDEST) + 2


def _cut(name: str, length: int) -> str:
    units = name.encode("utf-16-le")[: 2 * length]
    return units.decode("utf-16-le", errors="ignore").strip("' ") or "Sheet"
