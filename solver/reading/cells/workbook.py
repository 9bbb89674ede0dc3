"""The sheets of an xlsx file as grids of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from solver.model.errors import InputError, TooLargeError, quote
from solver.reading.cells.grid import Grid, grid_of
from solver.reading.cells.units import measure_of
from solver.reading.draft import file_error
from solver.reading.hints import Limits

SEEMS_FILLED = "A merged cell fills only its first row, and a formula only once Excel has saved it."
HIDDEN = re.compile(rb'<(?:\w+:)?(?:row|col) [^<>]*hidden="(?:1|true)"')
FORMULA_AT_ZERO = re.compile(rb"</f><v>0</v>")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes, limits: Limits) -> list[Grid]:
    """The visible sheets that hold anything. A formula counts as its last saved value."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            # zipfile stops reading a member at its declared size, so that size can be trusted.
            if sum(member.file_size for member in archive.infolist()) > limits.bytes:
                raise TooLargeError.past(limits.bytes, "Once unpacked, the workbook")
            warnings.simplefilter("ignore")  # about styles and extensions that we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            reader = _Reader(limits.values, _is_uncalculated(archive))
            grids = [reader.grid(s) for s in book.worksheets if s.sheet_state == "visible"]
    except InputError:
        raise
    except Exception:  # a damaged archive fails in as many ways as it has parts
        detail = "This file is damaged, or is not an xlsx workbook. Save it again as .xlsx or CSV."
        raise file_error(detail) from None
    return [grid for grid in grids if grid.lines]


def _is_uncalculated(archive: zipfile.ZipFile) -> bool:
    """A program that cannot work out formulas saves them as 0, and asks Excel to do it."""
    name = "xl/workbook.xml"
    return name in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read(name)


class _Reader:
    def __init__(self, max_cells: int, is_uncalculated: bool) -> None:
        self._max_cells, self._is_uncalculated, self._cells = max_cells, is_uncalculated, 0

    def grid(self, sheet: Any) -> Grid:
        formats: set[str] = set()
        grid = grid_of(sheet.title, self._rows(sheet, formats))
        doubts = [f"Sheet {quote(sheet.title)} {doubt}" for doubt in self._doubts(sheet, formats)]
        return grid._replace(is_typed=True, warnings=doubts)

    def _rows(self, sheet: Any, formats: set[str]) -> Iterator[list[str]]:
        sheet.reset_dimensions()  # some programs write them wrong
        for row in sheet.iter_rows():
            self._cells += len(row) + 1
            if self._cells > self._max_cells:
                raise file_error(f"The workbook spans more than {self._max_cells:,} cells.")
            formats.update(cell.number_format or "" for cell in row)
            yield [_text(cell) for cell in row]

    def _doubts(self, sheet: Any, formats: set[str]) -> Iterator[str]:
        """Where what is read may not be what the planner sees."""
        with sheet._get_source() as source:  # openpyxl's streaming reader shows neither of these
            markup = source.read()
        if HIDDEN.search(markup):
            yield "has hidden or filtered rows or columns. They were read like the others."
        if self._is_uncalculated and FORMULA_AT_ZERO.search(markup):
            yield "has formulas that were never worked out, and read as 0. Save it from Excel."
        suffixes = (text for each in formats for text in re.findall('"([^"]*)"', each))
        if len({measure_of(f"({suffix})").unit for suffix in suffixes} - {None}) > 1:
            yield "shows its numbers in different units of time, but they were read as one unit."


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if value != int(value):
        return f"{value:.15g}"  # as Excel shows it, without the noise of binary fractions
    padding = re.fullmatch("0+", cell.number_format or "")  # 7 shown as 007 is the id 007
    return str(int(value)).zfill(len(padding[0]) if padding else 0)
