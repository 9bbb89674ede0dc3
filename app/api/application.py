"""Puts the API together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.api import downloads, health, jobs, page, submissions
from app.api.errors import install_error_handlers
from app.api.guard import Guard
from app.api.linger import Linger
from app.api.openapi import complete_openapi
from app.api.runs import Runs
from app.settings import Settings


def create_app(settings: Settings, *, is_local: bool) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        async with Runs(settings) as app.state.runs:
            yield

    app = FastAPIOffline(
        title="HPTS",
        summary="Schedules job shops and permutation flow shops for the least makespan.",
        version=version("hpts"),
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        lifespan=lifespan,
    )
    app.state.settings = settings
    for routes in (submissions, jobs, downloads, health):
        app.include_router(routes.router)
    page.install(app)
    install_error_handlers(app)
    app.add_middleware(Guard, keys=settings.api_keys, is_local=is_local)
    app.add_middleware(Linger)
    complete_openapi(app)
    return app
