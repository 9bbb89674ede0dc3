"""Connections that leave a Redis once it has been made a replica.

After a failover its address leads to the new primary, but open connections still lead to the old.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from redis import ConnectionPool
from redis.asyncio import ConnectionPool as AsyncConnectionPool
from redis.exceptions import ConnectionError as RedisConnectionError
from redis.exceptions import ReadOnlyError

Pool = TypeVar("Pool", bound=ConnectionPool | AsyncConnectionPool)


class DemotedError(RedisConnectionError):
    """To redis-py this is a lost connection, which it replaces before it tries again."""


def following_the_primary(pool: Pool, on_demotion: Callable[[], None] = lambda: None) -> Pool:
    base: Any = pool.connection_class  # which the URL's scheme has chosen

    def read_response(connection: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            return base.read_response(connection, *args, **kwargs)
        except ReadOnlyError as error:
            connection.disconnect()
            on_demotion()
            raise DemotedError(str(error)) from None

    async def await_response(connection: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            return await base.read_response(connection, *args, **kwargs)
        except ReadOnlyError as error:
            await connection.disconnect()
            on_demotion()
            raise DemotedError(str(error)) from None

    reader = await_response if isinstance(pool, AsyncConnectionPool) else read_response
    pool.connection_class = type(base.__name__, (base,), {"read_response": reader})
    return pool
