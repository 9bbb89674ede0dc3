"""The faults of a server room, dealt to the processes that a benchmark has started."""

import signal
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from random import Random
from threading import Timer

import psutil

from tests.service.harness import Server, eventually, is_gone, kill
from tests.service.peers import Receiver, RedisPair

BETWEEN_FAULTS = 0.1, 0.6  # seconds
FROZEN = 0.2, 7  # the longer ones outlast a lease, and a worker's patience


class Havoc:
    def __init__(
        self, server: Server, receiver: Receiver, pair: RedisPair | None, draw: Random
    ) -> None:
        self._server, self._receiver, self._pair, self._draw = server, receiver, pair, draw
        self._is_receiving, self._thaws = True, list[Timer]()
        self.faults = Counter[str]()
        self._kinds: dict[str, tuple[float, Callable[[], object]]] = {
            "kill a horse": (14, lambda: self._kill(self._one(server.horses()))),
            "freeze a horse": (8, lambda: self._freeze(self._one(server.horses()))),
            "kill a worker": (3, lambda: self._kill(self._one(server.workers()))),
            "freeze a worker": (3, lambda: self._freeze(self._one(server.workers()))),
            "kill the API": (3, lambda: self._kill(server.api())),
            "freeze the API": (2, lambda: self._freeze(server.api(), 1)),
            "kill the store": (3, self._kill_the_store),
            "freeze the store": (2, lambda: self._freeze(self._store(), 2)),
            "fail over": (6 if pair else 0, self._fail_over),
            "signal all": (0.8, lambda: self._restart(signal.SIGTERM)),
            "kill all": (0.5, lambda: self._restart(signal.SIGKILL)),
            "receiver down": (4, self._take_the_receiver_down),
        }

    def strike(self) -> None:
        """A fault counts only if it finds a victim."""
        time.sleep(self._draw.uniform(*BETWEEN_FAULTS))
        if not self._is_receiving and self._draw.random() < 0.25:
            self._bring_the_receiver_up()
        [kind] = self._draw.choices(list(self._kinds), [odds for odds, _ in self._kinds.values()])
        with suppress(psutil.NoSuchProcess):
            self.faults[kind] += bool(self._kinds[kind][1]())

    def calm(self) -> None:
        for thaw in self._thaws:
            thaw.join()
        if not self._is_receiving:
            self._bring_the_receiver_up()

    def _one(self, processes: list) -> list:
        return self._draw.sample(processes, min(len(processes), 1))

    def _store(self) -> list:
        return [self._pair.primary.process] if self._pair else self._server.valkey()

    def _kill(self, processes: list) -> list:
        kill(*processes)
        return processes

    def _freeze(self, processes: list, longest: float = FROZEN[1]) -> list:
        for process in processes:
            process.suspend()
            self._thaws.append(Timer(self._draw.uniform(FROZEN[0], longest), _thaw, [process]))
            self._thaws[-1].start()
        return processes

    def _kill_the_store(self) -> list:
        victims = self._kill(self._store())
        if self._pair:
            self._pair.primary.process.wait()
            self._pair.restart_primary()
        return victims

    def _fail_over(self) -> bool:
        self._pair.fail_over()
        return True

    def _restart(self, signum: int) -> bool:
        family = self._server.family()
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.send_signal(signum)
                process.send_signal(signal.SIGCONT)  # as systemd does
        eventually(lambda: all(map(is_gone, family)))
        self._server.start()
        return True

    def _take_the_receiver_down(self) -> bool:
        was_up, self._is_receiving = self._is_receiving, False
        self._receiver.stop()
        return was_up

    def _bring_the_receiver_up(self) -> None:
        self._receiver.start()
        self._is_receiving = True


def _thaw(process: psutil.Process) -> None:
    with suppress(psutil.NoSuchProcess):
        process.resume()
