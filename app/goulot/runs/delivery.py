"""One POST to a receiver of callbacks, within a limit on its whole time."""

import socket
import ssl
import time
from contextlib import ExitStack, suppress
from threading import Timer
from typing import Any

import httpx

PATIENCE_SECONDS = 15


def post(url: str, body: str, headers: dict[str, str]) -> httpx.Response:
    """Return the answer's status and headers. Its body is not read.

    A receiver may answer 413 and hang up while a large body is still being sent. A blocking socket
    can then still read that answer, where asyncio would drop it. But the timeouts of httpx are for
    each read, and a trickling answer would outlast them, so a timer cuts the connection.
    """
    deadline = time.monotonic() + PATIENCE_SECONDS
    # If a host's first address is silent, this leaves time for its second.
    timeout = httpx.Timeout(PATIENCE_SECONDS, connect=PATIENCE_SECONDS / 2)

    def watch(event: str, about: dict[str, Any]) -> None:
        if event == "connection.connect_tcp.complete":
            # TLS takes the socket over, so the timer needs its own handle on the connection.
            handle = cleanup.enter_context(about["return_value"].get_extra_info("socket").dup())
            timer = Timer(deadline - time.monotonic(), _cut, [handle])
            timer.daemon = True
            timer.start()
            cleanup.callback(timer.join)
            cleanup.callback(timer.cancel)

    try:
        with (
            ExitStack() as cleanup,
            httpx.Client(
                timeout=timeout, trust_env=False, verify=ssl.create_default_context()
            ) as http,
            http.stream(
                "POST", url, content=body, headers=headers, extensions={"trace": watch}
            ) as response,
        ):
            return response
    except httpx.TransportError as error:
        if time.monotonic() < deadline:
            raise
        raise TimeoutError(f"no answer within {PATIENCE_SECONDS} s") from error


def _cut(connection: socket.socket) -> None:
    with suppress(OSError):  # The receiver has closed it already.
        connection.shutdown(socket.SHUT_RDWR)
