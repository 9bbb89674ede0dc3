import pytest

from tests.service.harness import SHORT_LEASE, Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """`hpts serve` with its defaults, for tests that break nothing."""
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture
def serve(tmp_path):
    """Starts servers of the test's own."""
    servers = []

    def start(*flags, **settings):
        servers.append(Server(tmp_path, *flags, **SHORT_LEASE | settings))
        return servers[-1]

    yield start
    for server in servers:
        server.__exit__()
