"""Seeded shops with any mix of a factory's fields, small enough for brute force.

Times are whole hours from a Saturday evening, and the clocks may change that night.
"""

from random import Random

from hypothesis import strategies as st

from tests.solver.reference import TIES, Shop
from tests.solver.reference_calendars import DAYS

FAMILIES = ["red", "white", "blue"]
ORIGINS = ["2027-03-27T20:00", "2027-10-30T20:00", "2027-06-05T20:00"]

LIVE = ["releases", "busy_machines", "setups", "started"]
FLEXIBLE = ["groups", "alternatives"]
CALENDARS = ["weekly_shifts", "single_shifts", "downtime"]
IN_ORDER = [*FLEXIBLE, *CALENDARS, "waits", "assemblies", *LIVE]

# Each mix has a shop type, the fields that it always has, those that it may, and its objectives.
MIXES = {
    "factory": ("job_shop", [], IN_ORDER, list(TIES)),
    "flexible": ("job_shop", ["alternatives"], ["groups", *LIVE], ["makespan"]),
    "due_dates": ("job_shop", [], LIVE, ["tardiness", "flow_time"]),
    "line": ("flow_shop", [], [*CALENDARS, "waits", *LIVE], list(TIES)),
}


def factories(mix, **size):
    return st.integers(0, 2**32).map(lambda seed: factory(mix, seed, **size))


def factory(mix, seed, *, jobs=None, steps=3, operations=6):
    """A document that names its objective. Its calendars may have no room for its work."""
    (shop_type, always, perhaps, objectives), draw = MIXES[mix], Random(seed)
    jobs = jobs or draw.choice([1, 2, 3, 3, 4, 4])
    draft = _Draft(draw, shop_type, jobs, steps, operations)
    share = draw.choice([0.2, 0.5, 0.8])
    for field in IN_ORDER:
        if field in always or (field in perhaps and draw.random() < share):
            getattr(draft, field)()
    return {**draft.document, "options": {"objective": draw.choice(objectives)}}


class _Draft:
    """Has a method for each field."""

    def __init__(self, draw, shop_type, jobs, steps, operations):
        self.draw, self.longest = draw, draw.choice([2, 5, 9])
        self.zeros, self.step = draw.choice([0, 0.1, 0.5]), draw.choice([1, 1, 1, 2])
        self.machines = [{"id": f"M{k}"} for k in range(draw.randint(1, steps))]
        self.names = [machine["id"] for machine in self.machines]
        routes = [draw.sample(self.names, len(self.names))] * jobs
        if shop_type == "job_shop":
            routes = [draw.choices(self.names, k=draw.randint(1, steps)) for _ in range(jobs)]
            while sum(map(len, routes)) > operations:
                max(routes, key=len).pop()
        self.jobs = [self._job(label, route, jobs) for label, route in enumerate(routes)]
        self.operations = [operation for job in self.jobs for operation in job["operations"]]
        self.document = {"type": shop_type, "machines": self.machines, "jobs": self.jobs}

    def groups(self):
        if self.draw.random() < 0.5:
            self.machines[-1]["count"] = 2
        if members := self._some(m for m in self.machines if "count" not in m):
            self.names.append("cell")
            for machine in members:
                machine["group"] = "cell"
            for operation in self._some(self.operations):
                operation["machine"] = "cell"

    def alternatives(self):
        for operation in self._some(self.operations, 0.7):
            del operation["machine"], operation["duration"]
            names = self.draw.sample(self.names, min(self.draw.randint(2, 3), len(self.names)))
            operation["alternatives"] = [{"machine": n, "duration": self._time()} for n in names]

    def weekly_shifts(self):
        origin = self.draw.choice(ORIGINS)
        self.document.update(origin=origin, timezone="Europe/Berlin", unit="hour")
        for owner in self._calendar_owners():
            owner["shifts"] = [self._weekly() for _ in range(self.draw.randint(1, 2))]

    def single_shifts(self):
        for owner in self._calendar_owners():
            spans = [self._span(4 * self.longest) for _ in range(self.draw.randint(2, 5))]
            owner.setdefault("shifts", []).extend(spans)

    def downtime(self):
        for owner in self._calendar_owners():
            owner["downtime"] = [self._span(self.longest) for _ in range(self.draw.randint(1, 3))]

    def waits(self):
        for operation in self._some(self.operations):
            operation["wait"] = self._time()

    def assemblies(self):
        order = self.draw.sample(self.jobs, len(self.jobs))
        for place, job in enumerate(order):
            job["after"] = [part["id"] for part in self._some(order[:place], 2 / (len(order) + 1))]

    def releases(self):
        for job in self._some(self.jobs):
            job["release"] = 2 * self._time()

    def busy_machines(self):
        for machine in self._some(self.machines):
            machine["available_from"] = 2 * self._time()

    def setups(self):
        for owner in self._some([*self.machines, *self.operations], 0.8):
            owner["family"] = self.draw.choice(FAMILIES)
        self.document["setups"] = [
            {"machine": name, "from": before, "to": after, "duration": self._time()}
            for name in (None, *self._some(self.names))
            for before in FAMILIES
            for after in self._some(FAMILIES, 0.7)
        ]

    def started(self):
        """Run the first jobs in turn, closed time or not, and mark what has begun by `now`."""
        self.document["now"] = now = 2 * self._time()
        shop, free, complete = Shop(self.document), {}, {}
        for job in self.jobs[: self.draw.randint(0, len(self.jobs))]:
            parts = (complete.get(part, now + 1) for part in job.get("after", []))
            ready = max([job.get("release", 0), *parts])
            for operation in job["operations"]:
                place, duration = self.draw.choice(list(shop.choices(operation).items()))
                start = max(ready, free.get(place, 0))
                end = shop.hours[place].end(start, duration)
                free[place] = now + 1 if end is None else end
                ready = free[place] + operation.get("wait", 0)
                if start <= now:
                    operation.pop("alternatives", None)
                    machine = shop.machines[place]["id"]
                    operation.update(machine=machine, duration=duration, started=start)
            complete[job["id"]] = ready

    def _job(self, label, route, jobs):
        operations = [{"machine": name, "duration": self._time()} for name in route]
        job = {"id": label, "operations": operations}
        if self.draw.random() < 0.8:
            job["due"] = self.step * self.draw.randint(-2, jobs * self.longest)
        if self.draw.random() < 0.6:
            job["weight"] = self.draw.choice([0, 0.1, 1.25, 2, 2, 4, 7])
        return job

    def _calendar_owners(self):
        for operation in self._some(self.operations, 0.2):
            operation["pausable"] = False
        return self._some([self.document, *self.machines])

    def _weekly(self):
        start = self.draw.randrange(24)
        end = (start + self.draw.choice([4, 8, 12, 16, 24])) % 24
        days = self.draw.sample(DAYS, self.draw.randint(4, 7))
        return {"days": days, "from": f"{start:02}:00", "to": f"{end:02}:00"}

    def _span(self, longest):
        start = self.draw.randint(0, 5 * longest)
        return {"from": start, "to": start + self.draw.randint(1, longest)}

    def _time(self):
        is_zero = self.draw.random() < self.zeros
        return 0 if is_zero else self.step * self.draw.randint(1, self.longest)

    def _some(self, entries, share=0.5):
        return [entry for entry in entries if self.draw.random() < share]
