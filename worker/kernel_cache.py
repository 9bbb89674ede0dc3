"""How the processes of workers share the cache of compiled kernels.

Whoever compiles a kind of landscape holds that kind's lock, so that it is compiled once. Horses
that compile, or wait to, also share the urgent lock, which tells background work to give way.
"""

import fcntl
import logging
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from tempfile import TemporaryDirectory

from solver.kernels.compiler import cache_root
from solver.landscapes.kinds import Kind

log = logging.getLogger(__name__)

URGENT = "urgent"
POLL_SECONDS = 0.05
PATIENCE_SECONDS = 120  # whoever holds a lock for longer is likely frozen


@contextmanager
def writable_cache() -> Iterator[None]:
    """Stand a temporary cache in for one that is not writable. Enter before importing kernels."""
    with ExitStack() as stack:
        if not cache_root():
            log.warning("The solver's cache is not writable, so every start compiles.")
            with suppress(OSError):
                folder = stack.enter_context(TemporaryDirectory(prefix="hpts-"))
                os.environ["HPTS_CACHE_DIR"] = folder
        yield


@contextmanager
def turn_to_compile(kind: Kind) -> Iterator[None]:
    deadline = time.monotonic() + PATIENCE_SECONDS
    with _lock_file(kind) as lock:
        while not _take(lock) and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
        yield


@contextmanager
def urgently() -> Iterator[None]:
    with _lock_file(URGENT) as lock:
        fcntl.flock(lock, fcntl.LOCK_SH)
        yield


def has_urgent_work() -> bool:
    with _lock_file(URGENT) as lock:
        return not _take(lock)


@contextmanager
def _lock_file(name: str) -> Iterator[int]:
    """Closing it frees its lock. With no cache to share, a file of one's own will do."""
    if root := cache_root():
        file = os.open(root / f"{name}.lock", os.O_RDONLY | os.O_CREAT, 0o644)
    else:
        file = os.memfd_create(name)
    try:
        yield file
    finally:
        os.close(file)


def _take(file: int) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
