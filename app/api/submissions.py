"""The routes that take a problem."""

import logging
from typing import Annotated

from fastapi import APIRouter, Header, Request, Response

from app import intake
from app.api import shapes
from app.api.bodies import offload, read_files, weight_of
from app.api.jobs import job_response, large_fields
from app.api.queries import CheckQuery, SolveQuery, described, option_changes, read_query
from app.api.runs import runs_of
from app.settings import Settings
from solver.reading.hints import Hints, Limits

log = logging.getLogger(__name__)
router = APIRouter(tags=["Solving"])

IdempotencyKey = Header(
    alias="Idempotency-Key",
    max_length=255,
    description="Sent again with the same request, it gives the same job.",
)


@router.post(
    "/solve",
    status_code=202,
    openapi_extra=described(SolveQuery),
    responses={
        200: shapes.answers("The job ended within `wait`.", shapes.Job),
        202: shapes.answers("The job is accepted; `Location` says where it is.", shapes.Job),
    },
)
async def solve(
    request: Request,
    key: Annotated[str | None, IdempotencyKey] = None,
) -> Response:
    """Queue a problem: JSON, CSV, xlsx or a benchmark file, as the body or as a form's files."""
    settings: Settings = request.app.state.settings
    runs, query = runs_of(request), read_query(request, SolveQuery)
    files = await read_files(request, settings.max_body_bytes)
    submission = intake.Submission(files, _hints(query), query.name, option_changes(query))
    fields = await offload(
        weight_of(files), intake.admit, submission, _limits(settings), settings.max_time_limit
    )
    run, is_new = await runs.submit(fields, key)
    log.info("job %s: %s", run.id, "accepted" if is_new else "posted again")
    del files, submission, fields  # not to be held through a long wait
    run = await runs.wait(run, query.wait, *large_fields(query))
    response = await job_response(run, query)
    response.status_code = 200 if query.wait and run.has_ended else 202
    response.headers["Location"] = f"/jobs/{run.id}"
    return response


@router.post(
    "/check",
    responses={200: shapes.answers("The verdict.", shapes.Verdict)},
    openapi_extra=described(CheckQuery),
)
async def check(request: Request) -> Response:
    """Judge a problem's `schedule`. With no `schedule`, validate the problem."""
    settings: Settings = request.app.state.settings
    query = read_query(request, CheckQuery)
    files = await read_files(request, settings.max_body_bytes)
    options = query.model_dump(include={"objective"}, exclude_none=True)
    submission = intake.Submission(files, _hints(query), None, options)
    verdict = await offload(
        weight_of(files), intake.judge, submission, _limits(settings), settings.max_time_limit
    )
    return Response(verdict, media_type="application/json")


def _hints(query: Hints) -> Hints:
    return Hints.model_validate(query.model_dump(include=set(Hints.model_fields)))


def _limits(settings: Settings) -> Limits:
    return Limits(settings.max_body_bytes, settings.max_operations)
