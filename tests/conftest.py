import pytest
from hypothesis import HealthCheck, settings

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

    warm_up("job_shop")
    warm_up("flow_shop")
