"""What an operator can set, each through a `GOULOT_*` environment variable."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from loky import cpu_count  # Unlike os.cpu_count, it honours a container's CPU quota.
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeInt,
    PositiveInt,
    SecretStr,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from goulot.errors import refusal


def _split(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if not (items := value.replace(",", " ").split()):
        raise ValueError("it lists nothing")
    return items


def _fits_a_header(key: SecretStr) -> SecretStr:
    if not re.fullmatch(r"[!-~]+", key.get_secret_value()):
        raise ValueError("a key may hold only ASCII letters, digits and signs")
    return key


def _as_root(path: str) -> str:
    if not re.fullmatch(r"(/?[\w~-][\w.~-]*)?(/[\w~-][\w.~-]*)*/?", path, re.ASCII):
        raise ValueError("write it like /goulot")
    return f"/{path.strip('/')}".rstrip("/")


CommaSeparated = BeforeValidator(_split)
Key = Annotated[SecretStr, AfterValidator(_fits_a_header)]
Positive = Annotated[float, Field(gt=0, le=10**9)]
_SECRETS = ("api_keys", "database_url", "callback_secret")


class SolverSettings(BaseSettings):
    """The settings that also apply in process."""

    model_config = SettingsConfigDict(env_prefix="GOULOT_", env_ignore_empty=True, frozen=True)

    cores: PositiveInt = Field(default_factory=cpu_count)
    beam_memory_mb: PositiveInt = 512
    strict_checks: bool = False

    @classmethod
    def read(cls, **flags: Any) -> Self:
        """From the environment, and from those command-line flags that are given."""
        given = {name: value for name, value in flags.items() if value is not None}
        try:
            return cls(**given)
        except ValidationError as error:
            fault = error.errors()[0]
            name = str(fault["loc"][0])
            source = (
                f"--{name.removeprefix('worker_')}" if name in given else f"GOULOT_{name.upper()}"
            )
            found = "" if name in _SECRETS else f", not {fault['input']!r}"
            message = f"{source}: {fault['msg'].removeprefix('Value error, ')}{found}"
            raise refusal("", message, "invalid_setting") from None


class Settings(SolverSettings):
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    worker_port: int | None = Field(default=None, ge=0, le=65535)
    root_path: Annotated[str, AfterValidator(_as_root)] = ""
    keep_alive_seconds: Annotated[int, Field(gt=0, le=10**9)] = 75
    """It must outlast a load balancer's idle time, or that might use a connection as it closes."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    max_jobs: PositiveInt = 10_000
    max_machines: PositiveInt = 500
    max_units: PositiveInt = 2_000
    max_answer_bytes: PositiveInt = 32 * 2**20
    max_operations: PositiveInt = 1_000_000
    max_body_bytes: PositiveInt = 32 * 2**20
    body_timeout_seconds: Positive = 10
    max_search_seconds: Positive = 60
    queue_size: NonNegativeInt = 64

    api_keys: Annotated[list[Key], NoDecode, CommaSeparated] = []
    cors_origins: Annotated[list[str], NoDecode, CommaSeparated] = []

    data_dir: Path | None = None
    database_url: SecretStr | None = None
    worker: bool = True
    worker_timeout_seconds: Annotated[Positive, Field(ge=1)] = 10
    max_run_seconds: Positive = 3600
    max_run_crashes: PositiveInt = 5
    max_queued_runs: PositiveInt = 1000
    max_finished_runs: PositiveInt = 10_000
    run_retention_hours: Positive = 168

    callback_hosts: Annotated[list[str], NoDecode, CommaSeparated] = []
    callback_secret: Annotated[SecretStr | None, Field(validate_default=True)] = None

    @field_validator("callback_secret")
    @classmethod
    def _signs_callbacks(cls, secret: SecretStr | None, info: ValidationInfo) -> SecretStr | None:
        text = secret.get_secret_value() if secret else ""
        well_formed = re.fullmatch(r"(whsec_)?([A-Za-z0-9+/]{4}){6,}([A-Za-z0-9+/]{2,3}=*)?", text)
        if (secret or info.data.get("callback_hosts")) and not well_formed:
            raise ValueError("callbacks need a secret: whsec_ and then `openssl rand -base64 32`")
        return secret

    @model_validator(mode="before")
    @classmethod
    def _ignore_service_links(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Kubernetes sets GOULOT_PORT=tcp://… in every pod beside a Service named goulot."""
        if str(values.get("port")).startswith("tcp://"):
            del values["port"]
        return values
