"""What an operator can set, each through a `GOULOT_*` environment variable."""

from typing import Any, Literal, Self

from loky import cpu_count  # Unlike os.cpu_count, it honours a container's CPU quota.
from pydantic import Field, NonNegativeInt, PositiveInt, ValidationError, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from goulot.errors import refusal


class SolverSettings(BaseSettings):
    """The settings that also apply in process."""

    model_config = SettingsConfigDict(env_prefix="GOULOT_", env_ignore_empty=True, frozen=True)

    cores: PositiveInt = Field(default_factory=cpu_count)
    beam_memory_mb: PositiveInt = 512

    @classmethod
    def read(cls, **flags: Any) -> Self:
        """From the environment, and from those command-line flags that are given."""
        given = {name: value for name, value in flags.items() if value is not None}
        try:
            return cls(**given)
        except ValidationError as error:
            fault = error.errors()[0]
            name = str(fault["loc"][0])
            source = f"--{name}" if name in given else f"GOULOT_{name.upper()}"
            message = f"{source}: {fault['msg']}, not {fault['input']!r}"
            raise refusal("", message, "invalid_setting") from None


class Settings(SolverSettings):
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    max_jobs: PositiveInt = 10_000
    max_machines: PositiveInt = 500
    max_operations: PositiveInt = 1_000_000
    max_body_bytes: PositiveInt = 32 * 2**20
    body_timeout_seconds: float = Field(default=10, gt=0, allow_inf_nan=False)
    max_search_seconds: float = Field(default=60, gt=0, allow_inf_nan=False)

    queue_size: NonNegativeInt = 64

    @model_validator(mode="before")
    @classmethod
    def _ignore_service_links(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Kubernetes sets GOULOT_PORT=tcp://… in every pod beside a Service named goulot."""
        if str(values.get("port")).startswith("tcp://"):
            del values["port"]
        return values
