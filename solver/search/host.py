"""What this process may use of its machine. In a container that is less than the machine has."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

MEMBERSHIPS, CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def available_cores() -> int:
    has_mask = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_mask else os.cpu_count() or 1
    return max(round(min(cores, cpu_quota())), 1)


@cache
def cpu_quota(memberships: Path = MEMBERSHIPS, cgroups: Path = CGROUPS) -> float:
    """In cores; infinite if there is none."""
    quotas = []
    for folder in _folders("cpu", memberships, cgroups):
        limits = _numbers(folder, "cpu.max") or _numbers(
            folder, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        quotas += [limits[0] / limits[1]] if limits else []
    return min(quotas, default=math.inf)


def available_memory(memberships: Path = MEMBERSHIPS, cgroups: Path = CGROUPS) -> int:
    """In bytes."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for folder in _folders("memory", memberships, cgroups):
        limits += _numbers(folder, "memory.max") or _numbers(folder, "memory.limit_in_bytes")
    return min(limits)


def _folders(controller: str, memberships: Path, cgroups: Path) -> Iterator[Path]:
    """Of this process's control group and those above it, in either version of the hierarchy."""
    with suppress(OSError):
        for line in memberships.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                yield from (cgroups / controllers / each for each in (group, *group.parents))


def _numbers(folder: Path, *files: str) -> list[int]:
    """Empty where there is no limit, which the files write as `max` or -1."""
    with suppress(OSError):
        words = [word for name in files for word in (folder / name).read_text().split()]
        if all(word.isdecimal() for word in words):
            return list(map(int, words))
    return []
