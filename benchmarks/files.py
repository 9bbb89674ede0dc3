"""Reading a workbook of operations, at sizes that show whether the time is linear."""

import io
from time import perf_counter

from xlsxwriter import Workbook

from benchmarks.protocol import heading, row
from solver import Problem

HEADINGS = "Order", "Qty", "Due date", "Op", "Work centre", "Setup (min)", "Run time (min/pc)"
STEPS, MACHINES = 5, 50


def main() -> None:
    heading("Operations", "Seconds", "Microseconds for each")
    for size in (12_500, 25_000, 50_000, 100_000):
        content, began = workbook(size), perf_counter()
        Problem.read(content, origin="2027-03-01")
        seconds = perf_counter() - began
        row(f"{size:,}", f"{seconds:.1f}", round(1e6 * seconds / size))


def workbook(size: int) -> bytes:
    with Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADINGS)
        for line in range(size):
            order, step = divmod(line, STEPS)
            due, machine = f"2027-04-{1 + order % 28:02}", f"M{(7 * order + step) % MACHINES}"
            cells = f"WO-{order}", 1 + order % 40, due, 10 * step + 10, machine, 15, 1 + line % 9
            sheet.write_row(line + 1, 0, cells)
    return file.getvalue()


if __name__ == "__main__":
    main()
