"""Runs the application under uvicorn."""

import ipaddress
import logging
import sys
from types import FrameType

import uvicorn

from goulot.api.app import create_app
from goulot.api.state import State
from goulot.settings import Settings

_log = logging.getLogger(__name__)


def serve(settings: Settings) -> None:
    warn_if_exposed(settings)
    sys.setswitchinterval(0.001)  # A quick request waits this long for the GIL, several times.
    state = State(settings)
    config = uvicorn.Config(
        create_app(state),
        host=settings.host,
        port=settings.port,
        log_config=None,
        access_log=False,
        http="h11",  # httptools drops the body if a client offers HTTP/2, as Java's does.
        ws="none",
        timeout_graceful_shutdown=15,
    )

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            """Unlike uvicorn's own, it does not die of the signal after a clean stop."""
            self.force_exit, self.should_exit = self.should_exit, True
            state.drain()

    state.open()
    try:
        Server(config).run()
    finally:
        state.close()


def warn_if_exposed(settings: Settings) -> None:
    if not (settings.api_keys or _is_loopback(settings.host)):
        _log.warning(
            "Listening on %s without API keys: anyone who can reach it can solve, and read every "
            "run. Set GOULOT_API_KEYS",
            settings.host,
        )


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
