"""Decides who may ask, before any body is read."""

import hashlib
import hmac
from collections.abc import Iterable
from ipaddress import ip_address
from urllib.parse import urlsplit

from fastapi import Response
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.errors import problem_response

OPEN_PATHS = {"/", "/docs", "/openapi.json", "/healthz", "/readyz"}  # they show and take no data
OPEN_FOLDERS = ("/static/", "/static-offline-docs/")
SAFE_METHODS = {"GET", "HEAD", "OPTIONS"}


class Guard:
    def __init__(self, app: ASGIApp, keys: Iterable[str], is_local: bool) -> None:
        self._app, self._is_local = app, is_local
        self._digests = [hashlib.sha256(key.encode()).digest() for key in keys]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send)

    def _refusal(self, scope: Scope) -> Response | None:
        if scope["path"] in OPEN_PATHS or scope["path"].startswith(OPEN_FOLDERS):
            return None
        headers = Headers(scope=scope)
        if scope["method"] not in SAFE_METHODS and _is_cross_site(headers):
            return problem_response(403, "A page on another site may not post here.")
        if self._digests and not self._has_key(headers):
            detail = "This route needs an API key, sent as 'Authorization: Bearer KEY'."
            return problem_response(401, detail, headers={"WWW-Authenticate": "Bearer"})
        if self._is_local and not self._digests and not _names_this_machine(headers):
            # Otherwise any site could point a name of its own at 127.0.0.1 and be same-origin.
            detail = "With no key, ask for localhost. To use another name, set HPTS_API_KEYS."
            return problem_response(403, detail)
        return None

    def _has_key(self, headers: Headers) -> bool:
        """Digests are of one length and all are compared, so timing tells nothing of any key."""
        scheme, _, key = headers.get("authorization", "").partition(" ")
        offered = hashlib.sha256(key.strip().encode("latin-1")).digest()
        matches = sum(hmac.compare_digest(offered, digest) for digest in self._digests)
        return scheme.lower() == "bearer" and matches > 0


def _is_cross_site(headers: Headers) -> bool:
    """Browsers say where a request comes from. Other clients say nothing, and pass."""
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = headers.get("origin")
    return origin is not None and origin.partition("://")[2] != headers.get("host")


def _names_this_machine(headers: Headers) -> bool:
    try:
        name = urlsplit(f"//{headers.get('host', 'localhost')}").hostname or ""
        return name == "localhost" or name.endswith(".localhost") or bool(ip_address(name))
    except ValueError:
        return False
