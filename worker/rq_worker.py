"""RQ's forking worker, taught to sweep, to hand its run back, and to leave in good time.

The overrides reach into RQ, which is why its version is pinned.
"""

import logging
import mmap
import os
import select
import signal
import time
from contextlib import suppress
from threading import Event, Thread, Timer
from types import FrameType

from redis import RedisError
from redis.client import Pipeline
from rq import Queue, Worker
from rq.exceptions import StopRequested
from rq.executions import Execution
from rq.job import Job
from rq.serializers import JSONSerializer
from rq.worker import WorkerStatus

from worker.attempt import SHIFT, Shift
from worker.kernel_cache import writable_cache
from worker.repertoire import Repertoire
from worker.store import SWEEPS_A_LEASE, Store

log = logging.getLogger(__name__)

LEAVING_SECONDS = 4.5  # to hand a run back; if Redis is away that long, the lease does it
BEAT_SECONDS = 0.2
FROZEN_LEASES = 1.5  # a horse that is still so long has lost its run, and just blocks its worker


def work(redis_url: str, threads: int, lease: float) -> None:
    """Solve runs until SIGTERM or SIGINT."""
    store = Store.patient(redis_url)
    with writable_cache(), Repertoire() as repertoire:
        while True:
            worker = SolverWorker(store, repertoire, threads, lease)
            try:
                worker.work()
            except RedisError as error:
                log.warning("Redis refused the worker: %s", error)
            finally:
                worker.close()
            if worker.is_leaving:
                return
            time.sleep(1)


class SolverWorker(Worker):
    """A horse watches a pipe that only its worker holds open, and so sees it stop or die.

    The worker watches a time that the horse keeps writing, and so sees it freeze.
    """

    def __init__(self, store: Store, repertoire: Repertoire, threads: int, lease: float) -> None:
        self._store, self._threads, self._lease = store, threads, lease
        self._repertoire = repertoire
        self._interval = max(round(lease / SWEEPS_A_LEASE), 1)
        self._next_sweep = 0.0
        self._lifeline, held = os.pipe()
        self._held = os.fdopen(held, "wb")
        self._beats = mmap.mmap(-1, 8)  # shared with each horse
        self._last_beat, self._still_seconds = b"", 0
        self.is_leaving = False
        super().__init__(
            [store.tickets],
            connection=store.redis,
            serializer=JSONSerializer,
            job_monitoring_interval=self._interval,
        )

    @property
    def dequeue_timeout(self) -> int:
        return self._interval

    def bootstrap(self, *_: object) -> None:
        """Unlike RQ's own, this starts no thread for commands: a run has its own stop flag."""
        self.register_birth()  # type: ignore[no-untyped-call]
        self.heartbeat()
        log.info("Worker ready, with %d threads (pid %d).", self._threads, os.getpid())

    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        """RQ calls this while idle and while busy, so runs are recovered with no worker free."""
        if not self.is_horse and time.monotonic() >= self._next_sweep:
            self._next_sweep = time.monotonic() + self._interval / 2
            self._store.sweep(self._lease, self.name)
        super().heartbeat(timeout, pipeline)

    def dequeue_job_and_maintain_ttl(self, timeout: int | None, *_: object) -> tuple[Job, Queue]:
        """Between jobs, and now and then while idle, load what has been compiled meanwhile."""
        while True:
            self._repertoire.extend(is_pressed=lambda: self._store.tickets.count > 0)
            if self.is_leaving:  # numba may have swallowed what the signal raised
                raise StopRequested
            if ticket := super().dequeue_job_and_maintain_ttl(timeout, max_idle_time=timeout):
                return ticket

    def maintain_heartbeats(self, job: Job, execution: Execution) -> None:
        self._kill_horse_if_frozen()
        with suppress(RedisError):  # a full Redis refuses RQ's notes, but lets the run finish
            super().maintain_heartbeats(job, execution)

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        if self.is_leaving:
            return
        self.is_leaving = self._stop_requested = True
        self.cut_lifeline()
        deadline = Timer(LEAVING_SECONDS, self._leave_now)
        deadline.daemon = True
        deadline.start()
        if self.get_state() != WorkerStatus.BUSY:
            raise StopRequested

    def cut_lifeline(self) -> None:
        self._held.close()

    def close(self) -> None:
        """RQ tears a worker down only if Redis let it start."""
        self.cut_lifeline()
        os.close(self._lifeline)
        self._beats.close()

    def teardown(self) -> None:
        self._store.retire(self.name)
        super().teardown()  # type: ignore[no-untyped-call]

    def main_work_horse(self, job: Job, queue: Queue) -> None:
        self.cut_lifeline()
        shift = Shift(self._store, self._threads, self._lease, Event())
        SHIFT.set(shift)
        Thread(target=self._watch_lifeline, args=[shift], daemon=True).start()
        super().main_work_horse(job, queue)

    def setup_work_horse_signals(self) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: SHIFT.get().is_leaving.set())

    def _kill_horse_if_frozen(self) -> None:
        """Stillness is counted in looks, so a pause of the whole machine counts as one."""
        is_still = self._beats[:] == self._last_beat
        self._still_seconds = (self._still_seconds + self._interval) * is_still
        self._last_beat = self._beats[:]
        if self._still_seconds >= FROZEN_LEASES * self._lease:
            log.warning("A work horse is frozen; killing it (pid %d).", self.horse_pid)
            os.kill(self.horse_pid, signal.SIGKILL)
            self._last_beat = b""

    def _leave_now(self) -> None:
        if horse := self.horse_pid:
            with suppress(ProcessLookupError):
                os.kill(horse, signal.SIGKILL)
        os._exit(0)

    def _watch_lifeline(self, shift: Shift) -> None:
        while not select.select([self._lifeline], [], [], BEAT_SECONDS)[0]:
            self._beats[:] = time.monotonic_ns().to_bytes(8)
        shift.is_leaving.set()
        time.sleep(LEAVING_SECONDS)
        os._exit(1)
