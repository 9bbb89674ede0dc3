"""Keeps child processes running, and leaves none behind."""

import ctypes
import logging
import math
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import TracebackType
from typing import Self

log = logging.getLogger(__name__)

POLL_SECONDS = 0.05
RESTART_SECONDS = 1.0  # between starts of one child, so that a broken one does not spin
STOP_SECONDS = 6.0
PR_SET_PDEATHSIG = 1
STOP_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


class StartError(Exception):
    """The server cannot start, for a reason that its user can mend."""


@dataclass
class Child:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    inherits: Sequence[int] = ()
    # With a `dismissal`, a child is deaf to the signals that an init system sends to all at once.
    dismissal: Callable[[], None] | None = None
    diagnosis: Callable[[], str] = str  # why it died, if that can be told
    patience: float = math.inf  # seconds for which it may be frozen
    process: subprocess.Popen[bytes] | None = None
    started: float = 0.0
    frozen_seconds: float = 0.0

    def start(self) -> None:
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            self.command,
            env={**os.environ, **self.environment},
            stdin=subprocess.DEVNULL,
            pass_fds=self.inherits,
            start_new_session=True,  # Ctrl-C reaches only the supervisor, which stops all in order
            preexec_fn=_turn_deaf if self.dismissal else die_with_parent,
        )

    @property
    def is_running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def kill_if_frozen(self) -> None:
        """Time is counted in polls, so a pause of the whole machine counts as one."""
        assert self.process
        flags = os.WSTOPPED | os.WEXITED | os.WNOHANG | os.WNOWAIT
        is_frozen = os.waitid(os.P_PID, self.process.pid, flags) is not None
        self.frozen_seconds = (self.frozen_seconds + POLL_SECONDS) * is_frozen
        if self.frozen_seconds > self.patience:
            log.warning("%s is frozen; killing it.", self.name)
            self.process.kill()
            self.frozen_seconds = 0


class Supervisor:
    """Stages start in order and stop in reverse, so workers hand back before the store closes."""

    def __init__(self) -> None:
        self._stages: list[Sequence[Child]] = []
        self.is_stopping = False

    def __enter__(self) -> Self:
        for signum in STOP_SIGNALS:
            if signal.getsignal(signum) != signal.SIG_IGN or signum != signal.SIGHUP:  # nohup
                signal.signal(signum, self._request_stop)
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        for stage in reversed(self._stages):
            _stop(stage)

    def start(self, *stage: Child) -> None:
        self._stages.append(stage)
        for child in stage:
            child.start()

    def keep_alive(self) -> None:
        """Restart whatever dies, until a signal says to stop."""
        while not self.is_stopping:
            for child in (child for stage in self._stages for child in stage):
                if child.is_running:
                    child.kill_if_frozen()
                elif time.monotonic() > child.started + RESTART_SECONDS and not self.is_stopping:
                    status = child.process and child.process.returncode
                    news = f"{child.name} exited with status {status}; restarting it."
                    log.warning("%s", f"{news} {child.diagnosis()}".strip())
                    child.start()
            time.sleep(POLL_SECONDS)

    def _request_stop(self, *_: object) -> None:
        self.is_stopping = True


def _stop(children: Sequence[Child]) -> None:
    deadline = time.monotonic() + STOP_SECONDS
    for child in children:
        if child.process and child.is_running:
            (child.dismissal or child.process.terminate)()
    for process in filter(None, (child.process for child in children)):
        try:
            process.wait(max(deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def die_with_parent(signum: int = signal.SIGTERM) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signum)


def _turn_deaf() -> None:
    """Blocked signals stay blocked in the new program, whatever handlers it installs."""
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    die_with_parent(signal.SIGKILL)
