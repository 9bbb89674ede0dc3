import pytest
from hypothesis import HealthCheck, settings

from tests.service.kernels import compile_kernels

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
