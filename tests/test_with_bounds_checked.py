import os
import subprocess
import sys
from pathlib import Path

KERNEL_SUITES = "test_*_kernels.py", "test_*brute_force.py", "test_walkers.py", "test_far_dates.py"


def test_kernels_stay_within_their_arrays():
    """numba checks no index unless asked, and only asks at import: so in a process of its own."""
    folder = Path(__file__).with_name("solver")
    suites = [path for pattern in KERNEL_SUITES for path in sorted(folder.glob(pattern))]
    command = ["nice", sys.executable, "-m", "pytest", "-qx", "-p", "no:cacheprovider", *suites]
    environment = {**os.environ, "NUMBA_BOUNDSCHECK": "1"}
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-4000:]
