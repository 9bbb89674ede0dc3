"""A matrix as a flow shop: a column for each machine, and perhaps for releases and families."""

from collections import Counter
from typing import Any

from solver.reading import headings
from solver.reading.cells.grid import label
from solver.reading.draft import Draft, file_error, listed
from solver.reading.matrices.matrix import Matrix


def read_flow_shop(matrix: Matrix, mapping: dict[str, str]) -> Draft:
    top, time = matrix.top, matrix.numbers.time
    roles = headings.candidates(top or [], mapping)
    extras = {role: roles[role][0] for role in ("release", "family") if role in roles}
    columns = matrix.time_columns(skip=list(extras.values()))
    if top:
        _vet_machines(matrix, [top[at] for at in columns])
    machines = [label(top[at]) if top else number for number, at in enumerate(columns)]
    jobs = []
    for position, row in enumerate(matrix.body):
        durations = (time(row[at]) for at in columns)
        job: dict[str, Any] = {"operations": list(zip(machines, durations, strict=True))}
        if matrix.ids and matrix.ids[position]:
            job["id"] = label(matrix.ids[position])
        elif matrix.ids:
            matrix.warnings.append("Jobs with no id were given their position, from 0.")
        if "release" in extras and row[extras["release"]].text:
            job["release"] = time(row[extras["release"]], "release")
        if "family" in extras and row[extras["family"]].text:
            job["family"] = label(row[extras["family"]].text)
        jobs.append(job)
    document = {"type": "flow_shop", "machines": machines, "jobs": jobs}
    return Draft(document, matrix.warnings, [row[0].row for row in matrix.body])


def _vet_machines(matrix: Matrix, names: list[str]) -> None:
    """Any column of numbers passes for a machine, so say which did unless they are M1, M2."""
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        detail = f"Several columns are headed {listed(repeated)}. Give each machine one column"
        raise file_error(f"{detail}, under one row of headings.")
    if not all(name.isdecimal() or headings.is_numbered(name) for name in names):
        matrix.warnings.append(
            f"These were taken as the machines, in this order: {listed(names, 30)}. "
            "To leave one out, use columns=ignore:HEADING."
        )
