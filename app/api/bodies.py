"""Takes in a request's body, whatever its type, and keeps heavy work off the event loop."""

import math
from collections.abc import AsyncGenerator, Callable, Sequence
from typing import TypeVar, TypeVarTuple

from anyio import CapacityLimiter, to_process, to_thread
from fastapi import HTTPException, Request
from python_multipart.exceptions import FormParserError
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from solver.model.errors import TooLargeError, error_at
from solver.reading.cells.workbook import is_workbook
from solver.reading.hints import File
from solver.reading.sources import bare_name

TINY_BYTES = 2 * 1024
LIGHT_BYTES = 64 * 1024
HEAVY_WORK = CapacityLimiter(2)  # at once; each may take some hundred megabytes

Arguments = TypeVarTuple("Arguments")
Answer = TypeVar("Answer")


async def read_files(request: Request, limit: int) -> list[File]:
    """The raw body, or the files of a form. The limit is on all of them together."""
    if int(request.headers.get("content-length") or 0) > limit:
        raise TooLargeError.past(limit, "The body")
    if request.headers.get("content-encoding", "identity") != "identity":
        raise HTTPException(415, "Send the body as it is, with no Content-Encoding.")
    chunks = _limited(request, limit)
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return [File("", b"".join([chunk async for chunk in chunks]))]
    try:
        form = await MultiPartParser(request.headers, chunks, max_part_size=limit).parse()
    except (MultiPartException, FormParserError, LookupError):
        raise error_at("", "The form cannot be read. Upload with curl -F file=@FILE.") from None
    try:
        return await _files_of(form.multi_items())
    finally:
        await form.close()


def weight_of(files: Sequence[File]) -> float:
    """A workbook of any size may unpack to a great deal."""
    return sum(math.inf if is_workbook(file.data) else len(file.data) for file in files)


async def offload(weight: float, work: Callable[[*Arguments], Answer], *args: *Arguments) -> Answer:
    """A thread costs more than a tiny task, and would hold the GIL through a heavy one."""
    if weight <= TINY_BYTES:
        return work(*args)
    if weight <= LIGHT_BYTES:
        return await to_thread.run_sync(work, *args)
    return await to_process.run_sync(work, *args, limiter=HEAVY_WORK)


async def _files_of(parts: Sequence[tuple[str, UploadFile | str]]) -> list[File]:
    """A lone field of text is the file. Beside others it would be an option that we ignored."""
    if len(parts) == 1 and isinstance(text := parts[0][1], str):
        return [File("", text.encode())]
    uploads = [(field, part) for field, part in parts if isinstance(part, UploadFile)]
    if not uploads or len(uploads) < len(parts):
        raise error_at("", "A form holds files and nothing else; options go in the URL.")
    return [File(bare_name(part.filename or field), await part.read()) for field, part in uploads]


async def _limited(request: Request, limit: int) -> AsyncGenerator[bytes]:
    size = 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > limit:
            raise TooLargeError.past(limit, "The body")
        yield chunk
