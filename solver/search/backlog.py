"""Splits a problem into the work that is settled and the `Shop` that is left to search.

Everything about a live shop ends here as data: releases, ready times and setup tables.
"""

from decimal import Decimal
from itertools import accumulate
from math import gcd

import numpy as np

from solver.kernels.arrays import Ints
from solver.kernels.shop import Setups, Shop
from solver.model.problem import (
    Label,
    Problem,
    Row,
    families_by_machine,
    setup_time,
    started_jobs,
    times_of,
)
from solver.model.times import Time, exact, ticks_per_unit


class Backlog:
    """`shop` counts time from `origin` in the largest unit that keeps every time whole."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.settled: list[Row] = []
        self.steps: list[tuple[int, int]] = []  # job and step of each of the shop's operations
        self._free = [max(problem.now, machine.available_from) for machine in problem.machines]
        self._setting = [machine.family for machine in problem.machines]
        self._arrival = [max(problem.now, job.release) for job in problem.jobs]
        self._settle()
        self._scale = ticks_per_unit(times_of(problem))
        self._origin, self._unit = 0, 1
        self.floor = self._ticks(max((row.end or 0 for row in self.settled), default=0))
        self.shop = self._shop() if self.steps else None

    def time(self, instant: int) -> Time:
        """One of the shop's instants, in the caller's unit."""
        return self._from_ticks(self._origin + instant * self._unit)

    def span(self, length: int) -> Time:
        return self._from_ticks(length * self._unit)

    def units(self, span: float) -> float:
        """A length of time in the shop's unit."""
        return span * self._scale / self._unit

    def _ticks(self, time: Time) -> int:
        return int(time * self._scale)

    def _from_ticks(self, ticks: int) -> Time:
        return ticks if self._scale == 1 else exact(Decimal(ticks) / self._scale)

    def _settle(self) -> None:
        """Fix started operations and, in a flow shop, the rest of their jobs, which go first."""
        jobs = self.problem.jobs
        leaders = started_jobs(self.problem) if self.problem.type == "flow_shop" else []
        rank = {job: place for place, job in enumerate(leaders)}
        started, following = [], []
        for job, (_, operations, _) in enumerate(jobs):
            for step, (_, duration, _, start) in enumerate(operations):
                if start is not None:
                    started.append((start, duration, rank.get(job, job), step, job))
                elif job in rank:
                    following.append((rank[job], step, job))
                else:
                    self.steps.append((job, step))
        for start, _, _, step, job in sorted(started):
            self._fix(job, step, start, setup=0)
        for _, step, job in sorted(following):
            machine, _, family, _ = jobs[job].operations[step]
            setup = setup_time(self.problem, machine, self._setting[machine], family)
            self._fix(job, step, max(self._arrival[job], self._free[machine] + setup), setup)

    def _fix(self, position: int, step: int, start: Time, setup: Time) -> None:
        job = self.problem.jobs[position]
        index, duration, family, started = job.operations[step]
        machine, end = self.problem.machines[index], start + duration
        self.settled.append(Row(job.id, step, machine.id, start, end, setup))
        self._arrival[position] = max(self._arrival[position], end)
        self._free[index] = max(self._free[index], end)
        if started is None or machine.family is None:
            self._setting[index] = family

    def _shop(self) -> Shop:
        operations = [self.problem.jobs[job].operations[step] for job, step in self.steps]
        # In order of first use, which in a flow shop is the order of the route.
        machines = {at: k for k, at in enumerate(dict.fromkeys(o.machine for o in operations))}
        jobs, job_of = np.unique([job for job, _ in self.steps], return_inverse=True)
        numbers, setups = self._setups(list(machines))

        ready = _array([self._ticks(self._free[machine]) for machine in machines])
        release = _array([self._ticks(self._arrival[job]) for job in jobs])
        duration = _array([self._ticks(operation.duration) for operation in operations])
        self._origin = int(ready.min())
        ready, release = ready - self._origin, np.maximum(release - self._origin, 0)
        floor = max(self.floor - self._origin, 0)
        times = np.concatenate([ready, release, duration, setups.times])
        self._unit = gcd(int(np.gcd.reduce(times)), floor) or 1
        self.floor = floor // self._unit

        def number(machine: int, family: Label | None) -> int:
            return numbers[machine].get(family, numbers[machine][None])

        return Shop(
            first_operation=np.searchsorted(job_of, np.arange(len(jobs) + 1)),
            release=release // self._unit,
            job=job_of,
            machine=_array([machines[operation.machine] for operation in operations]),
            duration=duration // self._unit,
            family=_array([number(o.machine, o.family) for o in operations]),
            ready=ready // self._unit,
            first_setting=_array([number(at, self._setting[at]) for at in machines]),
            setups=setups._replace(times=setups.times // self._unit),
        )

    def _setups(self, machines: list[int]) -> tuple[dict[int, dict[Label | None, int]], Setups]:
        """Each machine's family numbers, and the tables in ticks."""
        met = families_by_machine(self.problem)
        with_own_rows = {change.machine for change in self.problem.setups}
        numbers: dict[int, dict[Label | None, int]] = {}
        table_starts: dict[object, int] = {}  # machines that change over alike share a table
        times: list[int] = []
        row: list[int] = []
        column: list[int] = []
        for machine in machines:
            families = (None, *sorted(met[machine], key=str))
            key = machine if machine in with_own_rows else families
            if key not in table_starts:
                table_starts[key] = len(times)
                times += [
                    self._ticks(setup_time(self.problem, machine, before, after))
                    for before in families
                    for after in families
                ]
            numbers[machine] = {family: len(row) + k for k, family in enumerate(families)}
            row += [table_starts[key] + k * len(families) for k in range(len(families))]
            column += range(len(families))
        firsts = [0, *accumulate(map(len, numbers.values()))]
        return numbers, Setups(*map(_array, (times, row, column, firsts)))


def _array(numbers: list[int]) -> Ints:
    return np.array(numbers, np.int64)
