"""Settings, read from `REDIS_URL` and from variables named `HPTS_*`."""

import os
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from solver.model.problem import MAX_OPERATIONS
from solver.reading.hints import MAX_BYTES
from worker.supervisor import StartError


def _keys(text: str) -> list[str]:
    keys = [key.strip() for key in text.split(",") if key.strip()]
    if not keys:
        raise ValueError("it holds no key")
    return keys


def _redis_url(url: str) -> str:
    from redis.connection import parse_url

    try:
        parse_url(url)  # type: ignore[no-untyped-call]
    except ValueError:  # its message may quote the password
        raise ValueError("expected redis://[:PASSWORD@]HOST[:PORT], rediss:// or unix://") from None
    return url


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share", "hpts")


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    redis_url: Annotated[str, AfterValidator(_redis_url)] = Field(default="", repr=False)
    api_keys: Annotated[tuple[str, ...], BeforeValidator(_keys)] = Field(default=(), repr=False)
    data_dir: Path = Field(default_factory=_default_data_dir)
    threads: int | None = Field(default=None, ge=1)
    max_body_bytes: int = Field(default=MAX_BYTES, ge=1)
    max_operations: int = Field(default=MAX_OPERATIONS, ge=1)
    max_time_limit: float = Field(default=3600, gt=0)
    max_queued: int = Field(default=10_000, ge=1)
    retention_days: float = Field(default=30, gt=0, le=36_500)
    lease_seconds: float = Field(default=10, ge=3, le=3600)
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)
    ] = "info"

    @classmethod
    def from_environment(cls) -> Self:
        given = {name: os.environ.get(_variable(name)) for name in cls.model_fields}
        try:
            return cls.model_validate({name: value for name, value in given.items() if value})
        except ValidationError as error:
            first = error.errors()[0]
            cause = first["msg"].removeprefix("Value error, ")
            raise StartError(f"{_variable(str(first['loc'][0]))}: {cause}.") from None


def _variable(name: str) -> str:
    return "REDIS_URL" if name == "redis_url" else f"HPTS_{name.upper()}"
