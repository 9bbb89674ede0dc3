"""One attempt at one run. It happens in a work horse, the process that RQ forks for a ticket."""

import logging
import os
import secrets
from contextvars import ContextVar
from dataclasses import dataclass, replace
from threading import Event, Thread
from time import monotonic
from typing import Any

from redis import RedisError

from solver import Result, solve
from solver.model.problem import Problem
from solver.model.result import Improvement, thinned
from solver.reading.rows import parse_schedule
from worker.run import Fields, Run, Status, result_fields
from worker.store import Store

log = logging.getLogger(__name__)

PULSE_SECONDS = 0.1
SHORTEST_LIMIT = 0.001  # enough to check and serve the saved best
OVERTIME_SECONDS = 120  # past its limit, a solve counts as hung


@dataclass(frozen=True)
class Shift:
    """What a horse has from its worker."""

    store: Store
    threads: int
    lease: float
    is_leaving: Event  # the worker is stopping or dead: hand the run back


SHIFT: ContextVar[Shift] = ContextVar("shift")


def solve_next_run() -> None:
    """The RQ task."""
    shift, token = SHIFT.get(), secrets.token_hex(16)
    if not shift.is_leaving.is_set() and (run := shift.store.claim(token, shift.lease)):
        Attempt(shift, run, token).make()


class Attempt:
    def __init__(self, shift: Shift, run: Run, token: str) -> None:
        self._shift, self._run, self._token = shift, run, token
        self._began = monotonic()
        self._stop, self._is_over = Event(), Event()
        self._earlier: Result | None = None

    def make(self) -> None:
        log.info("job %s: attempt %d begins", self._run.id, self._run.attempts)
        Thread(target=self._keep_pulse, daemon=True).start()
        try:
            self._earlier = self._run.result()
            result = solve(
                self._remainder(self._run.problem()),
                on_progress=lambda best: self._report("running", self._fields(best)),
                stop=self._stop,
            )
        except RedisError:
            raise  # not the run's fault: its lease will end, and another attempt follows
        except Exception as error:
            log.exception("job %s: the solver failed", self._run.id)
            self._report("failed", {"error": f"The solver failed: {error!r}"})
        else:
            self._conclude(result)
        finally:
            self._is_over.set()

    def _remainder(self, problem: Problem) -> Problem:
        """The problem with this worker's threads, and what earlier attempts left of its limits."""
        options, earlier = problem.options, self._earlier
        changes: dict[str, Any] = {
            "threads": min(options.threads or self._shift.threads, self._shift.threads)
        }
        if earlier:
            changes["time_limit"] = max(options.time_limit - self._run.spent, SHORTEST_LIMIT)
            if options.max_iterations:
                done = earlier.history[-1].iteration
                changes["max_iterations"] = max(options.max_iterations - done, 1)
            problem = replace(
                problem, initial_schedule=parse_schedule(earlier.schedule, problem.clock)[0]
            )
        return replace(problem, options=options.updated(changes))

    def _conclude(self, result: Result) -> None:
        if result.stop_reason == "stopped" and self._shift.is_leaving.is_set():
            if self._report("queued", self._fields(replace(result, stop_reason=None))):
                log.info("job %s: handed back at makespan %s", self._run.id, result.makespan)
                self._shift.store.sweep(self._shift.lease)  # issues its ticket
        elif self._report("succeeded", self._fields(result)):
            log.info("job %s: makespan %s (%s)", self._run.id, result.makespan, result.stop_reason)

    def _fields(self, result: Result) -> Fields:
        """The result as part of the whole run: one history, one clock, the limits as posted."""
        stored = self._run.summary
        result = replace(
            result, warnings=tuple(dict.fromkeys([*stored["warnings"], *result.warnings]))
        )
        if self._earlier:
            result = _continued(result, self._earlier, self._run.spent)
        return result_fields(result)

    def _report(self, status: Status, fields: Fields) -> bool:
        return self._shift.store.report(self._run.id, self._token, status, self._spent(), fields)

    def _spent(self) -> float:
        return (self._run.spent if self._run.packed_detail else 0) + monotonic() - self._began

    def _keep_pulse(self) -> None:
        hung_after = self._run.summary["options"]["time_limit"] + OVERTIME_SECONDS
        while not self._is_over.wait(PULSE_SECONDS):
            if self._shift.is_leaving.is_set():
                self._stop.set()
            try:
                order = self._shift.store.pulse(self._run.id, self._token, self._spent())
            except RedisError as error:
                log.warning("job %s: could not renew the lease: %s", self._run.id, error)
                continue
            if order != "go":
                self._stop.set()
            if self._spent() > hung_after:
                log.error("job %s: the solver hangs; giving this attempt up", self._run.id)
                os._exit(1)


def _continued(result: Result, earlier: Result, spent: float) -> Result:
    history = list(earlier.history)
    last = history[-1]
    history += [
        Improvement(round(spent + seconds, 6), last.iteration + iteration, makespan, phase)
        for seconds, iteration, makespan, phase in result.history
        if makespan < last.makespan
    ]
    lower_bound = max(result.lower_bound, earlier.lower_bound)
    limits = earlier.options.model_dump(include={"time_limit", "max_iterations"})
    return replace(
        result,
        lower_bound=lower_bound,
        optimal=lower_bound == result.makespan,
        solve_seconds=round(spent + result.solve_seconds, 6),
        history=thinned(history),
        options=result.options.updated(limits),
    )
