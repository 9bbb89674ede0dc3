"""Posts jobs to three workers on loopback while killing processes at random."""

import random
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from benchmarks.protocol import heading, progress, row
from solver import Problem, check
from tests.service.harness import Redis, Server, eventually, kill
from tests.service.kernels import compile_kernels
from tests.shops import random_shop

SETTLING_SECONDS = 300


def main() -> None:
    flags = ArgumentParser(description=__doc__)
    flags.add_argument("--redis-server", help="a binary to use in place of the embedded Valkey")
    flags.add_argument("--jobs", type=int, default=500)
    flags.add_argument("--kills", type=int, default=40)
    flags.add_argument("--seed", type=int, default=0)
    arguments = flags.parse_args()
    compile_kernels()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        redis = arguments.redis_server and stack.enter_context(
            Redis(folder, binary=arguments.redis_server)
        )
        settings = {"REDIS_URL": redis.url} if redis else {}
        server = stack.enter_context(Server(folder, "--workers", "3", **settings))
        server.await_workers(3)
        shops = [
            random_shop(("job_shop", "flow_shop")[k % 2], 15, 15, k) for k in range(arguments.jobs)
        ]
        with ThreadPoolExecutor(1) as poster:
            posting = poster.submit(lambda: [post(server, k, shop) for k, shop in enumerate(shops)])
            kills = wreak_havoc(server, redis, arguments.kills, random.Random(arguments.seed))
        sys.exit(0 if judge(server, posting.result(), shops, kills) else 1)


def post(server: Server, number: int, shop: dict) -> str:
    """As an MES would: again and again with one key, until the job is accepted."""

    def attempt() -> str | None:
        headers = {"Idempotency-Key": str(number)}
        response = server.http.post("/solve?time_limit=0.3", json=shop, headers=headers)
        return response.json()["id"] if response.is_success else None

    time.sleep(0.12)
    return eventually(attempt)


def wreak_havoc(server: Server, redis: Redis | None, count: int, draw: random.Random) -> Counter:
    def one(processes: list) -> list:
        return draw.sample(processes, min(len(processes), 1))

    def store() -> list:
        return [redis.process] if redis else server.valkey()

    victims = {
        "horse": lambda: one(server.horses()),
        "worker": lambda: one(server.workers()),
        "worker and horse": lambda: [p for w in one(server.workers()) for p in (w, *w.children())],
        "API": server.api,
        "store": store,
        "everything": lambda: server.family() + store(),
    }
    kills: Counter = Counter()
    for _ in range(10 * count):
        time.sleep(draw.uniform(0.5, 2.5))
        [kind] = draw.choices(list(victims), weights=[4, 3, 3, 2, 3, 1])
        if processes := victims[kind]():
            kill(*processes)
            kills[kind] += 1
            progress(f"{kills.total()}: killed {kind}")
            if redis and kind in ("store", "everything"):
                redis.process.wait()
                redis.start()
            if kind == "everything":
                server.start()
        if kills.total() == count:
            break
    return kills


def judge(server: Server, ids: list[str], shops: list[dict], kills: Counter) -> bool:
    def is_idle() -> bool:
        pages = (server.http.get(f"/jobs?status={each}").json() for each in ("queued", "running"))
        return all(page.get("items") == [] for page in pages)

    eventually(is_idle, SETTLING_SECONDS)
    jobs = [server.job({"id": each}) for each in ids]
    sound = sum(
        job["status"] == "succeeded" and check(Problem.from_dict(shop), job["schedule"]).feasible
        for job, shop in zip(jobs, shops, strict=True)
    )
    metrics = server.http.get("/metrics").text
    is_once = all(
        f"{counter} {len(ids)}.0" in metrics
        for counter in ("hpts_jobs_accepted_total", 'hpts_jobs_ended_total{status="succeeded"}')
    )
    heading("Accepted", "Succeeded and checked", "Each just once", "Resumed", "Kills")
    resumed = sum(job.get("attempts", 0) > 1 for job in jobs)
    row(len(ids), sound, is_once, resumed, dict(kills))
    return sound == len(ids) and is_once


if __name__ == "__main__":
    main()
