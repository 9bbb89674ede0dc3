import pytest
from hypothesis import HealthCheck, settings

from solver.landscapes.kinds import CLASSES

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
    from solver.landscapes.warm_up import warm_up

    for kind in CLASSES:
        warm_up(kind)
