import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.service.kernels import compile_kernels

KERNEL_SUITES = "test_*_kernels.py", "test_*brute_force.py", "test_walkers.py", "test_far_dates.py"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def kernels():
    """Compile once, so that child processes find the cache."""
    compile_kernels()


@pytest.fixture(scope="session")
def bounds_checked_run(tmp_path_factory):
    """numba checks no index unless asked, and only asks at import: so in a process of its own."""
    folder, log = Path(__file__).with_name("solver"), tmp_path_factory.mktemp("bounds") / "log"
    suites = [path for pattern in KERNEL_SUITES for path in sorted(folder.glob(pattern))]
    command = ["nice", sys.executable, "-m", "pytest", "-qx", "-p", "no:cacheprovider", *suites]
    environment = {**os.environ, "NUMBA_BOUNDSCHECK": "1"}
    with (
        log.open("w") as output,
        subprocess.Popen(command, env=environment, stdout=output, stderr=output) as process,
    ):
        yield process, log
        process.terminate()


@pytest.fixture(scope="session", autouse=True)
def _begin_early(request):
    """That run compiles everything again, which it can do while the service's tests wait."""
    if any("bounds_checked_run" in item.fixturenames for item in request.session.items):
        request.getfixturevalue("bounds_checked_run")
