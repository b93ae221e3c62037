"""No Docker engine runs here. The compose file's own commands run against a real PostgreSQL."""

import os
import re
from urllib.parse import urlsplit

import psycopg
import pytest
import yaml

from benchmarks.server import serving
from goulot.settings import Settings
from tests.deployment.support import IMAGE_SETTINGS, SETTINGS, as_keywords
from tests.runs.support import ended, once, start
from tests.support import ROOT, body, run, tool

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
FIXED = IMAGE_SETTINGS.keys() - {"GOULOT_PORTABLE_KERNELS"}
"""The address, the ports and the folders inside the container."""


def environment_of(service, shell):
    def filled(text):
        innermost = r"\$\{(\w+):-([^{}]*)\}"
        while "${" in text:
            text, count = re.subn(innermost, lambda found: shell.get(found[1]) or found[2], text)
            assert count, text
        return text

    return {name: filled(text) for name, text in SERVICES[service]["environment"].items()}


@pytest.mark.parametrize("service", ["goulot", "api", "worker"])
def test_every_setting_is_passed_on(service):
    shell = {name: f"the value of {name}" for name in SETTINGS}
    assert environment_of(service, shell) == {name: shell[name] for name in SETTINGS - FIXED}


def test_a_setting_that_is_not_given_keeps_its_default(monkeypatch):
    monkeypatch.delenv("GOULOT_STRICT_CHECKS")
    defaults, variables = Settings(), environment_of("goulot", {})
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert Settings() == defaults
    assert variables["GOULOT_PORTABLE_KERNELS"] == IMAGE_SETTINGS["GOULOT_PORTABLE_KERNELS"]


@pytest.mark.slow
@pytest.mark.parametrize("dump", [None, "format-1-postgres.sql", "format-2-postgres.sql"])
def test_the_cluster_is_no_superuser_and_opens_what_the_superuser_stored(postgres, dump):
    """The earlier compose file connected as `goulot`, which is this server's superuser too."""
    superuser = postgres.new_database()
    if dump:
        postgres.execute((ROOT / "tests/runs/stores" / dump).read_text("utf-8"), superuser)
    shell = {"POSTGRES_PASSWORD": "first", "SERVICE_PASSWORD": "second"}
    variables, setup = environment_of("api", shell), environment_of("service-role", shell)
    url, name = urlsplit(variables["GOULOT_DATABASE_URL"]), superuser.rpartition("/")[2]
    assert url.password == setup["SERVICE_PASSWORD"] == "second"
    assert setup["PGPASSWORD"] == environment_of("postgres", shell)["POSTGRES_PASSWORD"]

    tool("psql")
    here = {"PGHOST": "127.0.0.1", "PGPORT": str(postgres.port), "PGDATABASE": name}
    for _ in range(2):
        run(*SERVICES["service-role"]["command"], env=os.environ | setup | here)

    own = superuser.replace("goulot@", f"{url.username}:{url.password}@")
    with psycopg.connect(own) as connection:
        powers = "SELECT rolsuper, rolcreaterole, rolcreatedb FROM pg_roles WHERE rolname = user"
        assert connection.execute(powers).fetchone() == (False, False, False)
    settings = {"database_url": own, "worker": True, "api_keys": "fixture-key", "cores": 1}
    settings["portable_kernels"] = False  # Or else the server would compile them all again.
    with serving(**as_keywords(variables) | settings) as server:
        server.http.headers["X-API-Key"] = "fixture-key"
        assert len(server.http.get("/v1/runs").json()["runs"]) == (4 if dump else 0)
        assert once(server.http, start(server.http, body()), ended)["status"] == "completed"
