"""PostgreSQL as operators run it, and as it fails."""

import os
import secrets
import signal
import socket
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg
import pytest

from benchmarks.server import GOULOT_WORKER, free_port, running, serving
from goulot.runs import postgres as driver
from goulot.runs.database import Database, UnavailableError
from goulot.runs.store import Store
from goulot.schemas.runs import RunFilter, RunRequest
from goulot.settings import Settings
from tests.runs.proxy import cut_at_the_reply, hold_back_the_commit, lose_the_reply
from tests.runs.support import ended, once, search, searching, start
from tests.support import NOBODY, body, eventually, tool

REQUEST = RunRequest(problem={"jobs": [{"id": "Łódź 100%s", "processing_times": [1]}]})


@contextmanager
def opened(url):
    settings = Settings(database_url=url)
    with closing(Database(settings)) as database:
        database.prepare()
        yield Store(database, settings)


def completes_a_run(url):
    with serving(database_url=url) as server:
        run = start(server.http, REQUEST.model_dump(mode="json", exclude_unset=True))
        return once(server.http, run, ended)["schedule"]["sequence"] == [REQUEST.problem.jobs[0].id]


@pytest.mark.slow
@pytest.mark.parametrize("privilege", ["CREATE ON DATABASE {name}", "CREATE ON SCHEMA public"])
def test_either_documented_privilege_is_enough_and_only_needed_once(postgres, privilege):
    url, user = postgres.new_database(), f"user_{secrets.token_hex(4)}"
    privilege = privilege.format(name=url.rpartition("/")[2])
    postgres.execute(f"CREATE ROLE {user} LOGIN; GRANT {privilege} TO {user}", url)
    for _ in range(2):
        assert completes_a_run(url.replace("goulot@", f"{user}@"))
        postgres.execute(f"REVOKE {privilege} FROM {user}", url)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["@{dead},{live}/{name}", "@/{name}?host={dead}&host={live}"])
def test_a_url_may_have_several_hosts(postgres, form):
    name = postgres.new_database().rpartition("/")[2]
    hosts = {"dead": f"127.0.0.1:{free_port()}", "live": f"127.0.0.1:{postgres.port}"}
    assert completes_a_run("postgresql://goulot" + form.format(name=name, **hosts))


@pytest.mark.slow
def test_a_database_that_is_not_utf_8_is_refused_with_the_cause(postgres):
    url = postgres.new_database("ENCODING 'WIN1252' LOCALE 'C' TEMPLATE template0")
    with serving(database_url=url, until="/healthz") as server:
        assert eventually(lambda: "encoding WIN1252" in server.http.get("/readyz").text)
        refused = server.http.post("/v1/runs", json=body())
        assert (refused.status_code, "ENCODING 'UTF8'" in refused.text) == (503, True)


def test_processes_that_start_at_once_make_one_store(store):
    def prepare(_):
        with closing(Database(Settings(**store))) as database:
            eventually(lambda: succeeds(database.prepare))
            return Store(database, Settings(**store)).submit("", REQUEST, "key")

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(prepare, range(4)))) == 1


def succeeds(action):
    try:
        action()
    except Exception:
        return False
    return True


def test_a_reply_that_never_comes_is_given_up(proxied, monkeypatch):
    proxy, url = proxied
    monkeypatch.setattr(driver, "_SILENCE_SECONDS", 1)
    with opened(url) as store:
        proxy.at_next_commit(lose_the_reply)
        with pytest.raises(UnavailableError):
            store.submit("", REQUEST, "key")
        assert [run.id for run in store.page("", RunFilter()).runs] == [
            store.submit("", REQUEST, "key")
        ]


@pytest.fixture
def pgbouncer(postgres):
    """In transaction mode, with fewer connections than its clients have."""
    port, name = free_port(), postgres.new_database().rpartition("/")[2]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "pooler.ini").write_text(
            f"[databases]\n{name} = host=127.0.0.1 port={postgres.port} user=goulot\n[pgbouncer]\n"
            f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
        )
        user = {"user": NOBODY} if os.geteuid() == 0 else {}
        with subprocess.Popen(
            [tool("pgbouncer", ["/usr/sbin"]), "pooler.ini"], cwd=folder, **user
        ) as pooler:
            eventually(
                lambda: succeeds(lambda: socket.create_connection(("127.0.0.1", port)).close())
            )
            yield f"postgresql://goulot@127.0.0.1:{port}/{name}"
            pooler.kill()


@pytest.mark.slow
def test_behind_pgbouncer(pgbouncer):
    with serving(database_url=pgbouncer) as server, ThreadPoolExecutor(6) as pool:
        runs = list(pool.map(lambda _: start(server.http, body()), range(40)))
        assert {once(server.http, run, ended)["status"] for run in runs} == {"completed"}


@pytest.mark.slow
@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
@pytest.mark.parametrize("pooled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_default_isolation_level_does_not_matter(request, postgres, level, pooled):
    url = request.getfixturevalue("pgbouncer") if pooled else postgres.new_database()
    name = url.rpartition("/")[2]
    postgres.execute(f"ALTER DATABASE {name} SET default_transaction_isolation = '{level}'")
    with serving(database_url=url) as server, ThreadPoolExecutor(20) as pool:
        answers = list(pool.map(lambda _: server.http.post("/v1/runs", json=body()), range(40)))
        assert [each.status_code for each in answers].count(202) == 40
        runs = [once(server.http, each.headers["Location"], ended) for each in answers]
        assert {run["status"] for run in runs} == {"completed"}
    for _ in range(3):  # The pooler's other clients keep the level that they had.
        with psycopg.connect(url) as other:
            assert other.execute("SHOW transaction_isolation").fetchone() == (level,)


@pytest.mark.slow
def test_a_lost_reply_to_taking_a_run_does_not_strand_it(proxied):
    proxy, url = proxied
    with serving(database_url=url, max_run_crashes=1) as server:
        proxy.at_next_commit(cut_at_the_reply, after=b"UPDATE goulot_runs")
        assert once(server.http, start(server.http, body()), ended)["status"] == "completed"


@pytest.mark.slow
def test_a_worker_frozen_inside_a_checkpoint_does_not_block_the_next(postgres, proxied):
    proxy, url = proxied
    direct = {
        "database_url": url.replace(f":{proxy.port}/", f":{postgres.port}/"),
        "worker_timeout_seconds": 2,
    }
    frozen = []

    def freeze(link):
        hold_back_the_commit(link)
        first.send_signal(signal.SIGSTOP)
        frozen.append(link)

    with (
        serving(**direct, worker=False) as api,
        running(GOULOT_WORKER, **direct | {"database_url": url}) as first,
    ):
        proxy.at_next_commit(freeze, after=b"INSERT INTO goulot_documents")
        run = start(api.http, search(2))
        eventually(lambda: frozen)
        with running(GOULOT_WORKER, **direct):
            assert once(api.http, run, ended)["status"] == "completed"
        first.kill()


def test_a_store_that_takes_no_writes_is_down(postgres):
    url = postgres.new_database()
    with opened(url):
        postgres.execute(
            f"ALTER DATABASE {url.rpartition('/')[2]} SET default_transaction_read_only = on", url
        )
    with opened(url) as store, pytest.raises(UnavailableError):
        store.check()


@pytest.mark.slow
def test_a_schedule_may_take_longer_to_arrive_than_a_claim_lasts(proxied):
    proxy, url = proxied
    proxy.bytes_per_second = 10**6
    with serving(database_url=url, worker_timeout_seconds=1, max_run_crashes=1) as server:
        run = start(server.http, body([[7] * 40] * 1200, method="palmer"))
        assert once(server.http, run, ended)["status"] == "completed"


@pytest.mark.slow
def test_a_schedule_that_the_store_refuses_does_not_hold_up_the_queue(postgres):
    with serving(database_url=(url := postgres.new_database())) as server:
        postgres.execute("ALTER TABLE goulot_documents ADD CHECK (length(json) < 10000)", url)
        large, small = (start(server.http, body([[7] * 3] * jobs)) for jobs in (100, 1))
        assert once(server.http, large, ended)["error"]["code"] == "store_unavailable"
        assert once(server.http, small, ended)["status"] == "completed"


@pytest.mark.slow
def test_a_stall_of_the_database_is_no_crash_of_a_worker(proxied):
    proxy, url = proxied
    settings = {"database_url": url, "worker_timeout_seconds": 2, "max_run_crashes": 1, "cores": 1}
    with serving(**settings) as one, serving(**settings):
        run = start(one.http, search(12))
        once(one.http, run, searching)
        for _ in range(2):
            time.sleep(2)
            proxy.stall(2.5)
        assert once(one.http, run, ended)["status"] == "completed"
