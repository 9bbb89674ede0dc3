"""The one reader behind `POST /solve`, `hpts solve` and `Problem.read`."""

import re
from collections.abc import Mapping, Sequence

from solver.model.errors import InputError, TooLargeError, error_at, quote
from solver.model.problem import Problem
from solver.model.validation import validate
from solver.reading.cells.delimited import delimited_grid
from solver.reading.cells.grid import Grid, without_column
from solver.reading.cells.workbook import SEEMS_FILLED, is_workbook, read_sheets
from solver.reading.draft import Draft, file_error, listed, pick
from solver.reading.headings import parse_ignored, parse_mapping
from solver.reading.hints import File, Hints, Limits
from solver.reading.instances import read_instances
from solver.reading.json_text import parse_json
from solver.reading.matrices.flow_matrix import read_flow_shop
from solver.reading.matrices.matrix import Matrix
from solver.reading.matrices.routed_matrix import (
    read_paired_columns,
    read_sheet_pair,
    times_and_routes,
)
from solver.reading.tables.columns import find_header
from solver.reading.tables.operation_table import OperationTable
from solver.reading.text import decode

LOOKS_LIKE_JSON = re.compile(r'\s*(\{|\[\s*[\[{\]"\d-]|\[\s*$|(//|/\*|```).*\n\s*\{)')
LOOKS_LIKE_MARKUP = re.compile(r"\s*<(!doctype|html|table|\?xml)", re.IGNORECASE)


def read_problem(files: Sequence[File], hints: Mapping[str, str | int]) -> Problem:
    texts = {name: str(value) for name, value in hints.items() if value is not None}
    return read_draft(files, validate(Hints, texts), Limits()).problem(Limits())


def read_draft(files: Sequence[File], hints: Hints, limits: Limits) -> Draft:
    [(_, data)] = files
    if len(data) > limits.bytes:
        raise TooLargeError.past(limits.bytes, "The file")
    if is_workbook(data):
        draft = _read_workbook(read_sheets(data, limits), hints, limits)
    else:
        warnings: list[str] = []
        draft = _read_text(decode(data, hints.encoding, warnings), hints, limits)
        draft.warnings[:0] = warnings
    if hints.type:
        draft.document["type"] = hints.type
    return draft


def _read_text(text: str, hints: Hints, limits: Limits) -> Draft:
    if not text.strip():
        raise error_at("", "There is nothing to read. Send a problem as JSON, CSV or xlsx.")
    if LOOKS_LIKE_JSON.match(text):
        _refuse_crowd(sum(map(text.count, ",[{")), limits)
        return _read_json(text, hints)
    if LOOKS_LIKE_MARKUP.match(text):
        raise file_error("This is HTML or XML, whatever its name. Save it as .xlsx or CSV.")
    if "\n" not in text:
        raise error_at(
            "",
            "This is neither a JSON object nor a table, for it has no line ends. "
            "curl -d strips them: send a file with --data-binary @FILE.",
        )
    _refuse_crowd(sum(map(text.count, ",;|\t\n")) + text.count(" ") - text.count("  ") * 2, limits)
    if not hints.columns and (draft := read_instances(text, hints)):
        return draft
    pick(["1"], hints.instance)
    return _read_table(delimited_grid(text), hints, limits)


def _refuse_crowd(values: int, limits: Limits) -> None:
    """A value takes far more memory than its bytes, so count them before parsing."""
    if values > limits.values:
        raise error_at("", f"This is far more than the limit of {limits.operations:,} operations.")


def _read_json(text: str, hints: Hints) -> Draft:
    document = parse_json(text)
    if not isinstance(document, dict):
        raise error_at("", 'A problem is an object, such as {"durations": [[5, 3], [2, 6]]}.')
    if unused := [name for name in ("instance", "columns", "rows") if getattr(hints, name)]:
        raise error_at("", f"{unused[0]}= is for tables and collections, but this is JSON.")
    return Draft(document)


def _read_table(grid: Grid, hints: Hints, limits: Limits) -> Draft:
    for heading in parse_ignored(hints.columns):
        grid = without_column(grid, heading)
    if not grid.lines:
        raise file_error("The table is empty.")
    mapping = parse_mapping(hints.columns)
    header = None if hints.rows else find_header(grid, mapping)
    if header is not None and not _repeats_pairs(grid.lines[header].texts):
        return OperationTable(grid, header, mapping).draft()
    if missing := [mapping[role] for role in ("machine", "duration", "step") if role in mapping]:
        detail = f"No row heads a job, a machine and a duration, with {listed(missing)} among them."
        raise file_error(
            f"{detail} The first has {listed(grid.lines[0].texts)}.", grid.lines[0].row
        )
    matrix = Matrix(grid, hints, limits)
    return read_paired_columns(matrix) or read_flow_shop(matrix, mapping)


def _repeats_pairs(headings: Sequence[str]) -> bool:
    """As in Job, Machine, Time, Machine, Time."""
    return len(headings) > 4 and headings[-4:-2] == headings[-2:]


def _read_workbook(sheets: Sequence[Grid], hints: Hints, limits: Limits) -> Draft:
    if not sheets:
        raise file_error("The workbook is empty.")
    names = [sheet.name for sheet in sheets]
    if hints.instance or len(sheets) == 1:
        return _read_sheet(sheets[pick(names, hints.instance)], hints, limits)
    used: Sequence[Grid] | None = times_and_routes(sheets)
    if used and find_header(used[0], {}) is None and find_header(used[1], {}) is None:
        draft = read_sheet_pair(used[0], used[1], limits)
        draft.warnings += [*used[0].warnings, *used[1].warnings]
    else:
        headed = [
            sheet
            for sheet in sheets
            if find_header(sheet, parse_mapping(hints.columns)) is not None
        ]
        used = headed or [sheet for sheet in sheets if _is_readable(sheet, hints, limits)]
        draft = _read_sheet(used[0] if len(used) == 1 else sheets[pick(names, None)], hints, limits)
    if ignored := [sheet.name for sheet in sheets if sheet not in used]:
        draft.warnings.append(f"These sheets were ignored: {listed(ignored)}.")
    return draft


def _read_sheet(sheet: Grid, hints: Hints, limits: Limits) -> Draft:
    try:
        draft = _read_table(sheet, hints, limits)
    except InputError as error:
        [fault] = error.faults
        advice = f" {SEEMS_FILLED}" if "missing" in fault.detail else ""
        detail = f"{fault.detail}{advice} (Sheet {quote(sheet.name)})"
        raise file_error(detail, fault.row, fault.column) from None
    draft.warnings += sheet.warnings
    return draft


def _is_readable(sheet: Grid, hints: Hints, limits: Limits) -> bool:
    try:
        _read_table(sheet, hints, limits)
    except InputError:
        return False
    return True
