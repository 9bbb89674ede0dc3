"""Public instances: read from a data folder, or rebuilt from Taillard's seeds.

`catalogue.csv` holds published figures only; docs/benchmarks.md credits them.
"""

import csv
from dataclasses import dataclass
from pathlib import Path

from solver import Problem


@dataclass(frozen=True)
class Instance:
    name: str
    type: str
    jobs: int
    machines: int
    lower_bound: int
    best_known: int
    paper: int | None
    time_seed: int | None
    machine_seed: int | None

    def load(self, data: Path | None) -> Problem | None:
        """The problem, with no trace of its name; None if it needs a file that is not there."""
        path = data and data / self.type.replace("_", "") / f"{self.name}.txt"
        if path and path.exists():
            return _read(path, self.type)
        if self.time_seed is None:
            return None
        if self.machine_seed is None:
            return taillard_flow_shop(self.jobs, self.machines, self.time_seed)
        return taillard_job_shop(self.jobs, self.machines, self.time_seed, self.machine_seed)


class TaillardRandom:
    """The generator of Taillard (1993)."""

    MODULUS = 2**31 - 1

    def __init__(self, seed: int) -> None:
        self.state = seed

    def draw(self, low: int, high: int) -> int:
        self.state = 16807 * self.state % self.MODULUS
        return low + self.state * (high - low + 1) // self.MODULUS


def taillard_flow_shop(jobs: int, machines: int, seed: int) -> Problem:
    random = TaillardRandom(seed)
    columns = [[random.draw(1, 99) for _ in range(jobs)] for _ in range(machines)]
    return Problem.from_dict({"durations": list(zip(*columns, strict=True))})


def taillard_job_shop(jobs: int, machines: int, time_seed: int, machine_seed: int) -> Problem:
    times, shuffle = TaillardRandom(time_seed), TaillardRandom(machine_seed)
    durations = [[times.draw(1, 99) for _ in range(machines)] for _ in range(jobs)]
    routes = [list(range(machines)) for _ in range(jobs)]
    for route in routes:
        for step in range(machines):
            other = shuffle.draw(step, machines - 1)
            route[step], route[other] = route[other], route[step]
    return Problem.from_dict({"durations": durations, "routes": routes})


def _read(path: Path, shop_type: str) -> Problem:
    lines = path.read_text().splitlines()[1:]
    rows = [[int(word) for word in line.split()] for line in lines if line.strip()]
    if shop_type == "flow_shop":
        return Problem.from_dict({"durations": list(zip(*rows, strict=True))})
    return Problem.from_dict(
        {"durations": [row[1::2] for row in rows], "routes": [row[::2] for row in rows]}
    )


def _catalogue() -> dict[str, Instance]:
    with Path(__file__).with_name("catalogue.csv").open() as file:
        _, *rows = csv.reader(file)
    return {
        name: Instance(name, shop_type, *(int(cell) if cell else None for cell in figures))  # type: ignore[arg-type]
        for name, shop_type, *figures in rows
    }


CATALOGUE = _catalogue()


def _papers(shop_type: str) -> list[str]:
    return [name for name, each in CATALOGUE.items() if each.paper and each.type == shop_type]


SETS = {
    "paper-job": _papers("job_shop"),
    "taillard": [f"ta{tens}{unit}" for tens in range(5) for unit in range(1, 6)],
    "large": ["ta51", "ta61", "ta71", "bel00", "tai_1000_10_1"],
    "dmu": ["dmu41", "dmu56", "dmu71"],
    "paper-flow": _papers("flow_shop"),
    "vrf": [name for name in CATALOGUE if name.startswith("vrf")],
    "hard-job": ["la29", "ta13", "ta23", "ta32", "ta41", "ta43", "dmu41", "dmu56"],
    "hard-flow": ["ta051", "ta055", "ta060", "ta081", "ta085", "ta101"],
}
