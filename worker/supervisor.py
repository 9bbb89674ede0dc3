"""Keeps child processes running, and leaves none behind."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import TracebackType
from typing import Self

log = logging.getLogger(__name__)

POLL_SECONDS = 0.05
RESTART_SECONDS = 1.0  # between starts of one child, so that a broken one does not spin
STOP_SECONDS = 6.0
PR_SET_PDEATHSIG = 1


class StartError(Exception):
    """The server cannot start, for a reason that its user can mend."""


@dataclass
class Child:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    inherits: Sequence[int] = ()
    process: subprocess.Popen[bytes] | None = None
    started: float = 0.0

    def start(self) -> None:
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            self.command,
            env={**os.environ, **self.environment},
            stdin=subprocess.DEVNULL,
            pass_fds=self.inherits,
            start_new_session=True,  # Ctrl-C reaches only the supervisor, which stops all in order
            preexec_fn=die_with_parent,
        )

    @property
    def is_running(self) -> bool:
        return self.process is not None and self.process.poll() is None


class Supervisor:
    """Stages start in order and stop in reverse, so workers hand back before the store closes."""

    def __init__(self) -> None:
        self._stages: list[Sequence[Child]] = []
        self.is_stopping = False

    def __enter__(self) -> Self:
        for signum in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(signum) != signal.SIG_IGN or signum != signal.SIGHUP:  # nohup
                signal.signal(signum, self._request_stop)
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        for stage in reversed(self._stages):
            _stop([child.process for child in stage if child.process])

    def start(self, *stage: Child) -> None:
        self._stages.append(stage)
        for child in stage:
            child.start()

    def keep_alive(self) -> None:
        """Restart whatever dies, until a signal says to stop."""
        while not self.is_stopping:
            for child in (child for stage in self._stages for child in stage):
                if not child.is_running and time.monotonic() > child.started + RESTART_SECONDS:
                    status = child.process and child.process.returncode
                    log.warning("%s exited with status %s; restarting it.", child.name, status)
                    child.start()
            time.sleep(POLL_SECONDS)

    def _request_stop(self, *_: object) -> None:
        self.is_stopping = True


def _stop(processes: Sequence[subprocess.Popen[bytes]]) -> None:
    deadline = time.monotonic() + STOP_SECONDS
    for process in processes:
        process.terminate()
    for process in processes:
        try:
            process.wait(max(deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
