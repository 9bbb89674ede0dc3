"""The work that no search can change, and the state in which it leaves the shop."""

from solver.model.calendars import FOREVER, Span
from solver.model.errors import error_at, quote
from solver.model.open_hours import finish, open_hours
from solver.model.problem import Problem, Row, parts_first, started_jobs
from solver.model.setups import setup_time
from solver.model.times import Time


class Settled:
    """Started operations and, in a flow shop, the rest of their jobs, which go first."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._hours = problem, open_hours(problem)
        self.rows: list[Row] = []
        self.open_steps: list[tuple[int, int]] = []  # job and step; parts come first
        self.completions: dict[int, Time] = {}  # of the jobs that have no open step
        self.end: Time = 0
        self.free = [max(problem.now, machine.available_from) for machine in problem.machines]
        self.setting = [machine.family for machine in problem.machines]
        self.arrival = [max(problem.now, job.release) for job in problem.jobs]
        self._settle()
        for position, job in enumerate(problem.jobs):
            for part in job.after:
                self.arrival[position] = max(self.arrival[position], self.completions.get(part, 0))

    def _settle(self) -> None:
        jobs = self._problem.jobs
        leaders = started_jobs(self._problem) if self._problem.type == "flow_shop" else []
        rank = {job: place for place, job in enumerate(leaders)}
        started, following = [], []
        for job in parts_first(self._problem):
            for step, each in enumerate(jobs[job].operations):
                if each.started is not None:
                    started.append((each.started, each.duration, rank.get(job, job), step, job))
                elif job in rank:
                    following.append((rank[job], step, job))
                else:
                    self.open_steps.append((job, step))
        for start, duration, _, step, job in sorted(started):
            hours = self._hours[jobs[job].operations[step].machine]
            self._fix(job, step, Span(start, finish(hours, start, duration)), setup=0)
        for _, step, job in sorted(following):
            self._follow(job, step)

    def _follow(self, position: int, step: int) -> None:
        problem, job = self._problem, self._problem.jobs[position]
        operation = job.operations[step]
        machine, duration = operation.machine, operation.duration
        hours = self._hours[machine]
        setup = setup_time(problem, machine, self.setting[machine], operation.family)
        since = max(self.arrival[position], finish(hours, self.free[machine], setup))
        run = Span(since, since + duration)
        if hours and operation.pausable:
            run = hours.run(since, duration)
        elif hours:
            run = hours.unbroken_run(since, duration)
        if run.end >= FOREVER:
            name = quote(problem.machines[machine].id)
            detail = f"By the time its turn comes, machine {name} has no open time left for"
            raise error_at(f"/jobs/{position}", f"{detail} {job.describe(step)}.")
        self._fix(position, step, run, setup)

    def _fix(self, position: int, step: int, run: Span, setup: Time) -> None:
        job = self._problem.jobs[position]
        operation = job.operations[step]
        machine = self._problem.machines[operation.machine]
        self.rows.append(Row(job.id, step, machine.id, run.start, run.end, setup))
        done = run.end + operation.wait
        self.arrival[position], self.end = max(self.arrival[position], done), max(self.end, done)
        if step == len(job.operations) - 1:
            self.completions[position] = done
        self.free[operation.machine] = max(self.free[operation.machine], run.end)
        if operation.started is None or machine.family is None:
            self.setting[operation.machine] = operation.family
