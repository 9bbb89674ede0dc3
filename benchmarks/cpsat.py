"""OR-Tools CP-SAT as the peer: the standard interval model, with its default search.

Building the model is not charged to its time.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise, permutations

from ortools.sat.python import cp_model

from benchmarks.outcome import Outcome
from solver import Problem, check
from solver.model.problem import operations_of
from solver.model.setups import setup_time

Step = tuple[int, int]  # a job's position and a step in it

MAX_ORDER_CONSTRAINTS = 1_000_000  # past this, presolve alone outlasts every limit used here


def solve_with_cpsat(problem: Problem, seconds: float, threads: int, seed: int) -> Outcome:
    pairs = len(problem.jobs) ** 2 * len(problem.machines)
    if problem.type == "flow_shop" and pairs > MAX_ORDER_CONSTRAINTS:
        return Outcome(None, 0, False, 0, [])
    shop = _Model(problem)
    if problem.initial_schedule:
        shop.hint()
    solver, recorder = cp_model.CpSolver(), _Recorder()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    solver.parameters.random_seed = seed
    status = solver.solve(shop.model, recorder)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(None, 0, False, solver.wall_time, [])
    rows = [
        {"job": problem.jobs[job].id, "operation": step, "start": solver.value(start)}
        for (job, step), start in shop.starts.items()
    ]
    verdict = check(problem, rows)
    if not verdict.feasible:
        raise RuntimeError(f"The CP-SAT model is wrong: {verdict.violations[0].detail}")
    optimal, bound = status == cp_model.OPTIMAL, solver.best_objective_bound
    return Outcome(verdict.makespan, bound, optimal, solver.wall_time, recorder.history)


class _Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.history: list[tuple[float, float]] = []

    def on_solution_callback(self) -> None:
        self.history.append((self.wall_time, self.objective_value))


class _Model:
    """For whole-number times and no started work."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        longest_setup = max(problem.setups.values(), default=0)
        horizon = int(
            max(job.release for job in problem.jobs)
            + max(machine.available_from for machine in problem.machines)
            + sum(operation.duration + longest_setup for operation in operations_of(problem))
        )
        self.starts: dict[Step, cp_model.IntVar] = {}
        self.queues: list[list[Step]] = [[] for _ in problem.machines]
        makespan = self.model.new_int_var(0, horizon, "")
        for position, job in enumerate(problem.jobs):
            steps = [(position, step) for step in range(len(job.operations))]
            for step, operation in zip(steps, job.operations, strict=True):
                earliest = max(job.release, problem.machines[operation.machine].available_from)
                self.starts[step] = self.model.new_int_var(int(earliest), horizon, "")
                self.queues[operation.machine].append(step)
            for before, after in pairwise(steps):
                self.model.add(self.starts[after] >= self._end(before))
            self.model.add(makespan >= self._end(steps[-1]))
        self.model.minimize(makespan)
        self._sequence_machines()

    def hint(self) -> None:
        """Start from the problem's initial schedule, completed to a value for every variable."""
        positions = {job.id: position for position, job in enumerate(self.problem.jobs)}
        for row in self.problem.initial_schedule or ():
            self.model.add_hint(self.starts[positions[row.job], row.operation], int(row.start))
        solver = cp_model.CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        solver.solve(self.model)
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        for index, value in enumerate(solver.response_proto.solution):
            self.model.add_hint(self.model.get_int_var_from_proto_index(index), value)

    def _sequence_machines(self) -> None:
        for queue in self.queues:
            self.model.add_no_overlap(
                self.model.new_fixed_size_interval_var(self.starts[step], self._duration(step), "")
                for step in queue
            )
        is_flow_shop = self.problem.type == "flow_shop"
        if self.problem.setups:
            for queues in [self.queues] if is_flow_shop else [[queue] for queue in self.queues]:
                self._circuit(queues)
        elif is_flow_shop:
            for first, second in combinations(range(len(self.problem.jobs)), 2):
                in_order = self.model.new_bool_var("")
                for queue in self.queues:
                    a, b = queue[first], queue[second]
                    self.model.add(self.starts[b] >= self._end(a)).only_enforce_if(in_order)
                    self.model.add(self.starts[a] >= self._end(b)).only_enforce_if(~in_order)

    def _circuit(self, queues: Sequence[Sequence[Step]]) -> None:
        """One tour through the jobs, which all of `queues` follow; the last node is the depot."""
        depot = len(queues[0])
        arcs = [(a, b, self.model.new_bool_var("")) for a, b in permutations(range(depot + 1), 2)]
        self.model.add_circuit(arcs)
        for before, after, taken in arcs:
            for queue in queues if after != depot else ():
                earliest = self._set_up(None if before == depot else queue[before], queue[after])
                self.model.add(self.starts[queue[after]] >= earliest).only_enforce_if(taken)

    def _set_up(self, before: Step | None, after: Step) -> cp_model.LinearExprT:
        """When the machine is ready for `after`, if it directly follows `before`."""
        machine, _, family, *_ = self.problem.jobs[after[0]].operations[after[1]]
        if before is None:
            _, available_from, initial, *_ = self.problem.machines[machine]
            return int(available_from + setup_time(self.problem, machine, initial, family))
        previous = self.problem.jobs[before[0]].operations[before[1]].family
        return self._end(before) + int(setup_time(self.problem, machine, previous, family))

    def _duration(self, step: Step) -> int:
        return int(self.problem.jobs[step[0]].operations[step[1]].duration)

    def _end(self, step: Step) -> cp_model.LinearExpr:
        return self.starts[step] + self._duration(step)
