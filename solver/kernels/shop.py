"""The work that is left to schedule, as the arrays that every search reads."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Ints


class Setups(NamedTuple):
    """A square table for each machine, laid end to end.

    Families are numbered across machines, so one number names a machine and a family on it. The
    first family of each machine stands for all that no setup mentions.
    """

    times: Ints  # from family a to family b: times[row[a] + column[b]]
    row: Ints
    column: Ints
    first_family: Ints  # by machine, with an end marker


class Shop(NamedTuple):
    """Operations are numbered job by job. Times are whole numbers, with no common factor."""

    first_operation: Ints  # by job, with an end marker
    release: Ints  # by job
    job: Ints
    machine: Ints
    duration: Ints
    family: Ints
    ready: Ints  # by machine: when it can begin a setup or an operation
    first_setting: Ints  # by machine: the family that it is set up for
    setups: Setups

    @property
    def size(self) -> int:
        return len(self.duration)

    @property
    def has_setups(self) -> bool:
        return bool(self.setups.times.any())

    @property
    def horizon(self) -> int:
        """No order of the work ends later."""
        work = int(self.duration.sum()) + self.size * int(self.setups.times.max())
        return min(int(max(self.release.max(), self.ready.max())) + work, 2**53)

    def work_before(self) -> Ints:
        """For each operation, the work of its job that precedes it."""
        before = np.cumsum(self.duration) - self.duration
        return np.asarray(before - before[self.first_operation[self.job]])

    def work_after(self) -> Ints:
        done = np.cumsum(self.duration)
        return np.asarray(done[self.first_operation[self.job + 1] - 1] - done)

    def by_machine(self) -> tuple[Ints, Ints]:
        """Operations grouped by machine, and where each group begins, with an end marker."""
        grouped = np.argsort(self.machine, kind="stable")
        return grouped, np.searchsorted(self.machine[grouped], np.arange(len(self.ready) + 1))

    def setup_between(self, before: Ints, after: Ints) -> Ints:
        """Setup times between families, broadcast as numpy does."""
        return np.asarray(self.setups.times[self.setups.row[before] + self.setups.column[after]])
