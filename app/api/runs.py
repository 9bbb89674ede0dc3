"""The store as the event loop uses it: calls that end in time, and waits that hold nothing."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import ParamSpec, Self, TypeVar

from fastapi import HTTPException, Request
from redis import RedisError
from redis.asyncio import Redis
from redis.exceptions import TimeoutError as RedisTimeoutError

from app.settings import Settings
from worker.async_store import AsyncStore, Large
from worker.run import Fields, Run
from worker.store import ENDINGS_CHANNEL, SWEEPS_A_LEASE, Store

log = logging.getLogger(__name__)

CONNECTIONS = 16
PATIENCE_SECONDS = 2.5
SECONDS_A_DAY = 86_400
RECHECK_SECONDS = 10  # in case the news of an ending was lost on the way

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class Runs:
    """One subscription tells all waiting requests of endings, however many there are."""

    def __init__(self, settings: Settings) -> None:
        self.store = Store.impatient(settings.redis_url, PATIENCE_SECONDS)
        self._async_store = AsyncStore(settings.redis_url, CONNECTIONS)
        self._settings = settings
        self._threads = ThreadPoolExecutor(CONNECTIONS, "store")
        self._waiters: dict[str, set[asyncio.Event]] = defaultdict(set)
        self._is_closing = False

    async def __aenter__(self) -> Self:
        self._chores = [asyncio.create_task(self._listen()), asyncio.create_task(self._sweep())]
        return self

    async def __aexit__(self, *_: object) -> None:
        for chore in self._chores:
            chore.cancel()
        self._threads.shutdown(wait=False, cancel_futures=True)

    async def call(
        self, method: Callable[Arguments, Answer], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Answer:
        work = partial(method, *args, **kwargs)
        return await _in_time(asyncio.get_running_loop().run_in_executor(self._threads, work))

    async def submit(self, fields: Fields, key: str | None) -> tuple[Run, bool]:
        limit, retention = self._settings.max_queued, self._settings.retention_days * SECONDS_A_DAY
        return await _in_time(
            self._async_store.submit(fields, key=key, max_queued=limit, retention=retention)
        )

    async def read(self, run_id: str, *large: Large) -> Run:
        return found(await _in_time(self._async_store.read(run_id, *large)))

    async def wait(self, run: Run, seconds: float, *large: Large) -> Run:
        """The run once it has ended or the time is up; as last seen, if Redis is then away."""
        if run.has_ended or not seconds:
            return run
        loop, news = asyncio.get_running_loop(), asyncio.Event()
        deadline = loop.time() + seconds
        self._waiters[run.id].add(news)
        try:
            while not self._is_closing and (left := deadline - loop.time()) > 0:
                news.clear()
                with suppress(RedisError):
                    if (await self.read(run.id)).has_ended:
                        break
                with suppress(TimeoutError):
                    await asyncio.wait_for(news.wait(), min(left, RECHECK_SECONDS))
        finally:
            self._waiters[run.id].discard(news)
            if not self._waiters[run.id]:
                del self._waiters[run.id]
        with suppress(RedisError):
            return await self.read(run.id, *large)
        return run

    def release_waiters(self) -> None:
        self._is_closing = True
        self._wake(*self._waiters)

    def _wake(self, *run_ids: str) -> None:
        for run_id in run_ids:
            for news in self._waiters.get(run_id, ()):
                news.set()

    async def _listen(self) -> None:
        while True:
            with suppress(RedisError, OSError):
                client = Redis.from_url(
                    self._settings.redis_url, health_check_interval=RECHECK_SECONDS
                )
                async with client, client.pubsub() as endings:
                    await endings.subscribe(ENDINGS_CHANNEL)
                    while True:
                        message = await endings.get_message(timeout=RECHECK_SECONDS)
                        if message and message["type"] == "message":
                            self._wake(message["data"].decode())
                        elif message:  # newly subscribed, so anything may have been missed
                            self._wake(*self._waiters)
            await asyncio.sleep(0.5)

    async def _sweep(self) -> None:
        lease, was_there = self._settings.lease_seconds, None
        while True:
            try:
                await self.call(self.store.sweep, lease)
                if not was_there:
                    await self._vet_redis()
                was_there = True
            except RedisError as error:
                if was_there is not False:
                    log.warning("Redis is not answering: %s", error)
                was_there = False
            await asyncio.sleep(lease / SWEEPS_A_LEASE)

    async def _vet_redis(self) -> None:
        with suppress(RedisError):
            if risks := await self.call(self.store.unsafe_settings):
                log.warning("This Redis can lose accepted jobs: %s.", " and ".join(risks))


async def _in_time(answer: Awaitable[Answer]) -> Answer:
    try:
        async with asyncio.timeout(PATIENCE_SECONDS):
            return await answer
    except TimeoutError:
        raise RedisTimeoutError("No answer in time.") from None


def runs_of(request: Request) -> Runs:
    runs: Runs = request.app.state.runs
    return runs


def found(run: Run | None) -> Run:
    if run is None:
        raise HTTPException(404, "There is no such job. It may have been deleted, or expired.")
    return run
