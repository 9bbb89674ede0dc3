"""The process that fills the cache, at low priority, with the kinds of landscape that it is given.

A busy machine starves it, and a priority cannot be raised again. So a horse never waits for it:
it stands aside while any horse compiles, and only the kernel that it was at is lost.
"""

import os
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import cast

from solver.landscapes.kinds import Kind
from solver.landscapes.warm_up import warm_up
from worker.kernel_cache import POLL_SECONDS, has_urgent_work, turn_to_compile


def command(kinds: Sequence[Kind]) -> list[str]:
    return [sys.executable, "-P", "-m", "worker.precompiler", *kinds]


def precompile(kinds: Sequence[Kind]) -> None:
    with ThreadPoolExecutor(1) as thread:
        for position, kind in enumerate(kinds):
            while has_urgent_work():
                time.sleep(POLL_SECONDS)
            with turn_to_compile(kind):
                compiling = thread.submit(warm_up, kind)
                while wait([compiling], POLL_SECONDS).not_done:
                    if has_urgent_work():  # numba cannot be interrupted, so start afresh
                        os.execv(sys.executable, command(kinds[position:]))
                compiling.result()


if __name__ == "__main__":
    precompile(cast(list[Kind], sys.argv[1:]))
