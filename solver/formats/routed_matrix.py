"""Job shops with a row for each job: sheets of times and of routes, or paired columns."""

import re
from collections.abc import Sequence
from typing import Any

from solver.errors import quote
from solver.formats.draft import Draft, file_error
from solver.formats.grid import Cell, Grid, label
from solver.formats.headings import is_summary, plain_name, rank_as
from solver.formats.hints import Hints, Limits
from solver.formats.matrix import Matrix, rectangle

TIMES = re.compile("time|duration|process|dauer|zeit|temps|tiempo")
ROUTES = re.compile("route|routing|machine|sequence|maschine")


def times_and_routes(sheets: Sequence[Grid]) -> tuple[Grid, Grid] | None:
    """Tell the two sheets by their names or, failing that, by rows that each list all machines."""
    times = [sheet for sheet in sheets if TIMES.search(sheet.name.casefold())]
    routes = [s for s in sheets if ROUTES.search(s.name.casefold()) and s not in times]
    if len(sheets) == 2 and len(routes) != 1:
        routes = [sheet for sheet in sheets if _holds_permutations(sheet)]
    if len(sheets) == 2 and len(routes) == 1:
        times = [sheet for sheet in sheets if sheet is not routes[0]]
    if len(times) != 1 or len(routes) != 1:
        return None
    widths = [max(line.filled for line in sheet.lines) for sheet in (times[0], routes[0])]
    return (times[0], routes[0]) if abs(widths[0] - widths[1]) <= 1 else None


def read_sheet_pair(times: Grid, routes: Grid, limits: Limits) -> Draft:
    matrix = Matrix(times, Hints(rows="jobs"), limits)
    columns = matrix.time_columns()
    steps = rectangle(routes, limits, matrix.warnings)[1 if matrix.top else 0 :]
    steps = [row for row in steps if not is_summary(row[0].text)]
    sheets = f"Sheets {quote(times.name)} and {quote(routes.name)}"
    if len(steps) != len(matrix.body):
        raise file_error(
            f"{sheets} have {len(matrix.body)} and {len(steps)} jobs; they must agree."
        )
    if matrix.ids:
        by_id = {row[0].text: row[1:] for row in steps}
        if missing := [name for name in matrix.ids if name not in by_id]:
            raise file_error(
                f"{sheets} must list the same jobs, but one lacks {quote(missing[0])}."
            )
        steps = [by_id[name] for name in matrix.ids]
    matrix.warnings.append(f"{sheets} were read as the times and the machines of each job's steps.")
    durations = [[row[at] for at in columns] for row in matrix.body]
    return _job_shop(matrix, steps, durations)


def read_paired_columns(matrix: Matrix) -> Draft | None:
    """Headings such as Machine 1, Time 1, Machine 2, Time 2."""
    names = [re.sub(r"\d+", "", plain_name(heading)) for heading in matrix.top or ()]
    machines, times = (
        [at for at, name in enumerate(names) if name == letter or rank_as(role, name) is not None]
        for role, letter in (("machine", "m"), ("duration", "t"))
    )
    if len(machines) < 2 or len(machines) != len(times):
        return None
    if len(machines) + len(times) < len(names):
        matrix.warnings.append("Columns other than the job, machines and times were ignored.")
    routes, durations = (
        [[row[at] for at in ats] for row in matrix.body] for ats in (machines, times)
    )
    return _job_shop(matrix, routes, durations)


def _job_shop(matrix: Matrix, routes: list[list[Cell]], durations: list[list[Cell]]) -> Draft:
    jobs: list[dict[str, Any]] = []
    for position, (route, times) in enumerate(zip(routes, durations, strict=True)):
        machines, times = ([cell for cell in cells if cell.text] for cells in (route, times))
        name = label(matrix.ids[position]) if matrix.ids else position
        if [cell.text != "" for cell in route[: len(times)]] != [True] * len(machines):
            detail = f"Job {quote(name)} has {len(times)} times for {len(machines)} machines"
            raise file_error(f"{detail}, or a gap among them.", durations[position][0].row)
        steps = zip(machines, times, strict=True)
        operations = [(label(machine.text), matrix.numbers.time(time)) for machine, time in steps]
        jobs.append({"id": name, "operations": operations})
    return Draft({"jobs": jobs}, matrix.warnings, [row[0].row for row in durations])


def _holds_permutations(sheet: Grid) -> bool:
    lines = sheet.lines[1:]
    return len(lines) > 1 and any(
        len({tuple(sorted(line.texts[skipped:])) for line in lines}) == 1 for skipped in (0, 1)
    )
