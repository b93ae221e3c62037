"""What an operator can set, each through a `GOULOT_*` environment variable."""

from typing import Literal

from loky import cpu_count  # Unlike os.cpu_count, it honours a container's CPU quota.
from pydantic import Field, NonNegativeInt, PositiveInt
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="GOULOT_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    max_jobs: PositiveInt = 10_000
    max_machines: PositiveInt = 500
    max_operations: PositiveInt = 1_000_000
    max_body_bytes: PositiveInt = 32 * 2**20

    cores: PositiveInt = Field(default_factory=cpu_count)
    queue_size: NonNegativeInt = 64
