"""Takes in a request's body, whatever its type, and keeps heavy work off the event loop."""

import math
from collections.abc import AsyncGenerator, Callable
from typing import TypeVar, TypeVarTuple

from anyio import CapacityLimiter, to_process, to_thread
from fastapi import HTTPException, Request
from python_multipart.exceptions import FormParserError
from starlette.formparsers import MultiPartException, MultiPartParser

from solver.model.errors import TooLargeError, error_at
from solver.reading.cells.workbook import is_workbook

TINY_BYTES = 2 * 1024
LIGHT_BYTES = 64 * 1024
HEAVY_WORK = CapacityLimiter(2)  # at once; each may take some hundred megabytes

Arguments = TypeVarTuple("Arguments")
Answer = TypeVar("Answer")


async def read_body(request: Request, limit: int) -> bytes:
    """The raw body, or the one file of a form."""
    if int(request.headers.get("content-length") or 0) > limit:
        raise TooLargeError.past(limit, "The body")
    if request.headers.get("content-encoding", "identity") != "identity":
        raise HTTPException(415, "Send the body as it is, with no Content-Encoding.")
    chunks = _limited(request, limit)
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return b"".join([chunk async for chunk in chunks])
    try:
        form = await MultiPartParser(request.headers, chunks, max_part_size=limit).parse()
    except (MultiPartException, FormParserError, LookupError):
        raise error_at("", "The form cannot be read. Upload with curl -F file=@FILE.") from None
    try:
        parts = [part for _, part in form.multi_items()]
        if len(parts) != 1:
            raise error_at("", "A form holds one file and nothing else; options go in the URL.")
        return parts[0].encode() if isinstance(parts[0], str) else await parts[0].read()
    finally:
        await form.close()


def weight_of(body: bytes) -> float:
    """A workbook of any size may unpack to a great deal."""
    return math.inf if is_workbook(body) else len(body)


async def offload(weight: float, work: Callable[[*Arguments], Answer], *args: *Arguments) -> Answer:
    """A thread costs more than a tiny task, and would hold the GIL through a heavy one."""
    if weight <= TINY_BYTES:
        return work(*args)
    if weight <= LIGHT_BYTES:
        return await to_thread.run_sync(work, *args)
    return await to_process.run_sync(work, *args, limiter=HEAVY_WORK)


async def _limited(request: Request, limit: int) -> AsyncGenerator[bytes]:
    size = 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > limit:
            raise TooLargeError.past(limit, "The body")
        yield chunk
