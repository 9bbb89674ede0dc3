"""One log format for every process. Lines carry job ids, and never a caller's text or a secret."""

import logging


def configure_logs(level: str) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    for package in ("app", "worker"):
        logging.getLogger(package).setLevel(level.upper())
    for name in ("rq.worker", "rq.job"):  # they speak of tickets, which would pass for jobs
        logging.getLogger(name).setLevel(logging.WARNING)
