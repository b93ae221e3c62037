import os
import secrets
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from benchmarks.server import free_port
from tests.runs.proxy import Proxy
from tests.support import NOBODY, run, tool


class Postgres:
    """A real server of our own, on loopback. It refuses to run as root."""

    def __init__(self, folder):
        programs = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
        self._control, self._data, self.port = (
            tool("pg_ctl", programs),
            folder / "data",
            free_port(),
        )
        self._user = {"cwd": folder} | ({"user": NOBODY} if os.geteuid() == 0 else {})
        folder.chmod(0o777)
        self._ask("initdb", "-o", "--username=goulot --auth=trust --encoding=UTF8 --no-sync")

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -c unix_socket_directories=''"
        self._ask("start", "-l", self._data / "log", "-o", options)

    def crash(self):
        self._ask("stop", "--mode=immediate")

    def new_database(self, options=""):
        name = f"runs_{secrets.token_hex(4)}"
        self.execute(f"CREATE DATABASE {name} {options}")
        return f"postgresql://goulot@127.0.0.1:{self.port}/{name}"

    def execute(self, statement, url=None):
        url = url or f"postgresql://goulot@127.0.0.1:{self.port}/postgres"
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute(statement)

    def _ask(self, *arguments):
        run(self._control, "-D", self._data, *arguments, **self._user)


@pytest.fixture(scope="session")
def postgres():
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(folder))
        server.start()
        yield server
        server.crash()


@pytest.fixture
def proxied(postgres):
    """A proxy, and the URL of a new database behind it."""
    with closing(Proxy(postgres.port)) as proxy:
        yield proxy, postgres.new_database().replace(f":{postgres.port}/", f":{proxy.port}/")


@pytest.fixture(params=["sqlite", "postgres"])
def store(request, tmp_path):
    """The settings that make processes share one empty store, and notice a death quickly."""
    settings = {"data_dir": tmp_path, "worker_timeout_seconds": 2, "cores": 1}
    if request.param == "postgres":
        settings["database_url"] = request.getfixturevalue("postgres").new_database()
    return settings
