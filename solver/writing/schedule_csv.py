"""A schedule as a CSV file that Excel opens properly."""

import csv
import io

from solver.model.result import Result, ScheduledOperation

FORMULA_STARTS = ("=", "+", "-", "@")


def schedule_csv(result: Result) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for the local code page."""
    has_setups = result.schedule[0].setup is not None
    width = len(ScheduledOperation._fields) - (not has_setups)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(ScheduledOperation._fields[:width])
    writer.writerows([_inert(value) for value in row[:width]] for row in result.schedule)
    return text.getvalue().encode("utf-8-sig")


def _inert(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running a label as a formula."""
    if isinstance(value, str) and (value.lstrip().startswith(FORMULA_STARTS) or value[0] in "\t\r"):
        return f"'{value}"
    return value
