"""Run one worker against the Redis at REDIS_URL."""

import logging
import signal
import sys
from argparse import ArgumentParser, Namespace

from app.logs import configure_logs
from app.settings import Settings
from solver.search.host import available_cores
from worker.supervisor import StartError

log = logging.getLogger(__name__)


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "HPTS_THREADS limits the cores that it uses."


def run(_: Namespace) -> None:
    from redis import RedisError

    from worker.rq_worker import work
    from worker.store import Store

    settings = Settings.from_environment()
    if not settings.redis_url:
        raise StartError("A worker needs REDIS_URL, such as redis://localhost:6379.")
    configure_logs(settings.log_level)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # as a container's first process, too
    try:
        Store.impatient(settings.redis_url, seconds=2).census()
    except RedisError as error:
        log.warning("Waiting for Redis: %s", error)
    work(settings.redis_url, settings.threads or available_cores(), settings.lease_seconds)
