"""The sheets of an xlsx file as grids of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from solver.errors import InputError, TooLargeError
from solver.formats.draft import file_error
from solver.formats.grid import Grid, grid_of
from solver.formats.hints import Limits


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
            reader = _Reader(limits.values)
            visible = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
            grids = [grid_of(sheet.title, reader.rows(sheet), ".") for sheet in visible]
    except InputError:
        raise
    except Exception:  # a damaged archive fails in as many ways as it has parts
        detail = "This file is damaged, or is not an xlsx workbook. Save it again as .xlsx or CSV."
        raise file_error(detail) from None
    return [grid for grid in grids if grid.lines]


class _Reader:
    def __init__(self, max_cells: int) -> None:
        self._max_cells, self._cells = max_cells, 0

    def rows(self, sheet: Any) -> Iterator[list[str]]:
        sheet.reset_dimensions()  # some programs write them wrong
        for row in sheet.iter_rows():
            self._cells += len(row) + 1
            if self._cells > self._max_cells:
                raise file_error(f"The workbook spans more than {self._max_cells:,} cells.")
            yield [_text(cell) for cell in row]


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
