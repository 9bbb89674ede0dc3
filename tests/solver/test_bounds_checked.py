import os
import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).parent


def test_kernels_stay_within_their_arrays():
    """numba checks no index unless asked, and only asks at import: so in a process of its own."""
    suites = [*FOLDER.glob("test_*_kernels.py"), *FOLDER.glob("test_*against_brute_force.py")]
    suites += [FOLDER / "test_walkers.py", FOLDER / "test_far_dates.py"]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-qx", "-p", "no:cacheprovider", *suites],
        env={**os.environ, "NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout[-4000:]
