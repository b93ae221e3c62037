"""Starts a real server on a free loopback port, for benchmarks and tests."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx

GOULOT_SERVE = (sys.executable, "-m", "goulot", "serve")
GOULOT_WORKER = (sys.executable, "-m", "goulot", "worker")


@dataclass(frozen=True)
class Server:
    url: str
    process: subprocess.Popen[bytes]
    http: httpx.Client

    def megabytes(self, field: str = "VmHWM") -> float:
        """Peak resident memory, or with `VmRSS` the current one. Linux only."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) / 1024


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def serving(
    command: Sequence[str] = GOULOT_SERVE,
    popen: dict[str, Any] | None = None,
    *,
    until: str = "/readyz",
    **settings: object,
) -> Iterator[Server]:
    """A server that answers at the path `until`. Other keywords become `GOULOT_*` variables."""
    settings = {"host": "127.0.0.1", "port": free_port(), **settings}
    url = f"http://127.0.0.1:{settings['port']}"
    with (
        running(command, popen, **settings) as process,
        httpx.Client(base_url=url, timeout=120, trust_env=False) as http,
    ):
        server = Server(url, process, http)
        _wait_for(server, until)
        yield server


@contextmanager
def running(
    command: Sequence[str], popen: dict[str, Any] | None = None, **settings: object
) -> Iterator[subprocess.Popen[bytes]]:
    """Without a `data_dir`, the process gets a temporary one."""
    with tempfile.TemporaryDirectory() as folder:
        settings = {"log_level": "warning", "data_dir": folder, "strict_checks": True, **settings}
        variables = {f"GOULOT_{name.upper()}": str(value) for name, value in settings.items()}
        popen = {"env": os.environ, **(popen or {})}
        process = subprocess.Popen(command, **popen | {"env": {**popen["env"], **variables}})
        try:
            yield process
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(40)
            process.kill()
            process.wait()


def _wait_for(server: Server, path: str) -> None:
    deadline = time.monotonic() + 600
    while server.process.poll() is None and time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if server.http.get(path).is_success:
                return
        time.sleep(0.1)
    raise RuntimeError("the server did not become ready")
