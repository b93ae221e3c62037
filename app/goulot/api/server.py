"""Runs the application under uvicorn."""

import ipaddress
import logging
import socket
import sys
from types import FrameType

import uvicorn
from fastapi import FastAPI

from goulot.api.app import create_app
from goulot.api.state import State
from goulot.settings import Settings

_log = logging.getLogger(__name__)

_WORKER_PORT = 8790


def serve(settings: Settings) -> None:
    warn_if_exposed(settings)
    state = State(settings)
    _run(state, create_app(state), settings.port)


def work(settings: Settings) -> None:
    """Several workers on one host cannot all have the default port, and need none to work."""
    state, port = State(settings), settings.worker_port
    listener = None
    if port is None:
        try:
            family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
            listener = [socket.create_server((settings.host, _WORKER_PORT), family=family)]
        except OSError as error:
            _log.warning(
                "No health checks or metrics on port %s: %s. Set GOULOT_WORKER_PORT",
                _WORKER_PORT,
                error.strerror,
            )
            listener = []
    _run(state, create_app(state, only_health=True), port or 0, listener)


def _run(state: State, app: FastAPI, port: int, sockets: list[socket.socket] | None = None) -> None:
    sys.setswitchinterval(0.001)  # A quick request waits this long for the GIL, several times.
    config = uvicorn.Config(
        app,
        host=state.settings.host,
        port=port,
        log_config=None,
        access_log=False,
        http="h11",  # httptools drops the body if a client offers HTTP/2, as Java's does.
        ws="none",
        lifespan="off",  # `State` opens and closes around the server.
        timeout_keep_alive=state.settings.keep_alive_seconds,
        timeout_graceful_shutdown=15,
    )

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            """Unlike uvicorn's own, it does not die of the signal after a clean stop."""
            self.force_exit, self.should_exit = self.should_exit, True
            state.drain()

    state.open()
    try:
        Server(config).run(sockets)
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
