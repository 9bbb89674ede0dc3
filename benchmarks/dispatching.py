"""What a plant does with no solver: each free machine takes the waiting order that is due first.

Of several free machines, the one that can begin first takes it, and then the one that ends first.
"""

from heapq import heappop, heappush
from time import perf_counter

from benchmarks.outcome import Outcome
from solver import Problem, check
from solver.model.calendars import FOREVER, Span
from solver.model.open_hours import finish, open_hours
from solver.model.problem import parts_first
from solver.model.setups import setup_time


def dispatch_by_due_date(problem: Problem, *_: object) -> Outcome:
    """For a job shop with no started work."""
    began = perf_counter()
    verdict = check(problem, _Floor(problem).rows())
    if not verdict.feasible:
        raise RuntimeError(f"The dispatching is wrong: {verdict.violations[0].detail}")
    return Outcome(verdict.objective.value, 0, False, perf_counter() - began, [])


class _Floor:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._hours, jobs = problem, open_hours(problem), problem.jobs
        self._free = [max(problem.now, machine.available_from) for machine in problem.machines]
        self._setting = [machine.family for machine in problem.machines]
        self._ready = [max(problem.now, job.release) for job in jobs]
        self._due = [FOREVER if job.due is None else job.due for job in jobs]
        self._users: list[list[int]] = [[] for _ in jobs]
        for user in reversed(parts_first(problem)):
            for part in jobs[user].after:  # a part is as urgent as what needs it
                self._due[part] = min(self._due[part], self._due[user])
                self._users[part].append(user)

    def rows(self) -> list[dict[str, object]]:
        """An operation waits in the queue until the time at which some machine can turn to it."""
        jobs, rows, queue = self._problem.jobs, [], []
        missing = [len(job.after) for job in jobs]
        for job in (job for job, parts in enumerate(missing) if not parts):
            heappush(queue, (0, self._due[job], job, 0))
        while queue:
            now, due, job, step = heappop(queue)
            turn, end, start, machine = self._offer(job, step)
            if turn > now:
                heappush(queue, (turn, due, job, step))
                continue
            operation, name = jobs[job].operations[step], self._problem.machines[machine].id
            rows.append({"job": jobs[job].id, "operation": step, "machine": name, "start": start})
            self._free[machine], self._setting[machine] = end, operation.family
            self._ready[job] = end + operation.wait
            if step + 1 < len(jobs[job].operations):
                heappush(queue, (now, due, job, step + 1))
                continue
            for user in self._users[job]:
                self._ready[user] = max(self._ready[user], self._ready[job])
                missing[user] -= 1
                if not missing[user]:
                    heappush(queue, (now, self._due[user], user, 0))
        return rows

    def _offer(self, job: int, step: int) -> tuple[int, int, int, int]:
        """When a machine first turns to the operation, its end and start there, and the machine."""
        operation, offers = self._problem.jobs[job].operations[step], []
        for machine in (machine for way in operation.ways for machine in way.machines):
            hours, free = self._hours[machine], self._free[machine]
            duration, turn = operation.duration_on(machine), max(free, self._ready[job])
            setup = setup_time(self._problem, machine, self._setting[machine], operation.family)
            since = max(turn, finish(hours, free, setup))
            run = Span(since, since + duration)
            if hours:
                run, turn = hours.run(since, duration), hours.run(turn, 1).start
            if run.end - run.start > duration and not operation.pausable:
                run = hours.unbroken_run(since, duration)
                turn = run.start
            offers.append((turn, run.end, run.start, machine))
        return min(offers)
