import re

import pytest

import goulot
from benchmarks.instances import DATA, read_table, taillard
from benchmarks.server import free_port
from tests import oracle
from tests.support import EXAMPLE, body, needs_data


@pytest.fixture(scope="module")
def client(server):
    with goulot.Client(server.url) as connected:
        yield connected


def test_every_taillard_instance_solves_within_its_bounds(client):
    for instance in taillard().values():
        schedule = client.solve(instance.times, include_gantt=False)
        assert schedule.lower_bound <= instance.best_known <= schedule.makespan
        assert schedule.makespan == oracle.makespan(instance.times, oracle.order_of(schedule))


@needs_data
def test_the_best_known_sequences_evaluate_to_their_makespans(client):
    instances, rows = taillard(), read_table(DATA / "taillard_best_sequences.csv")
    assert len(rows) == 120
    for row in rows:
        sequence = [f"J{job}" for job in row["sequence"].split()]
        schedule = client.evaluate(instances[row["instance"]].times, sequence, include_gantt=False)
        assert schedule.makespan == int(row["makespan"])


def test_the_client_gives_the_answers_of_the_library(client):
    assert client.solve(EXAMPLE).gantt == goulot.solve(EXAMPLE).gantt
    assert client.bottlenecks(EXAMPLE).machines == goulot.bottlenecks(EXAMPLE).machines
    assert client.methods() == goulot.methods()


def test_the_client_raises_what_the_server_refuses(client):
    with pytest.raises(goulot.InvalidInputError, match="501 machines") as caught:
        client.solve([[1] * 501])
    assert caught.value.code == "limit_exceeded"


def test_the_client_names_a_server_that_is_not_there():
    with pytest.raises(goulot.GoulotError, match="no answer from"):
        goulot.Client(f"http://127.0.0.1:{free_port()}").methods()


def test_absent_values_are_omitted(http):
    response = http.post("/v1/solve", json=body(include_gantt=False))
    assert "gantt" not in response.json()
    assert "null" not in response.text + http.get("/v1/methods").text


def test_the_docs_page_loads_everything_from_the_service(http):
    links = re.findall(r'(?:src|href)="([^"]+)"', http.get("/docs").text)
    assert len(links) >= 2
    assert all(link.startswith("/") and http.get(link).is_success for link in links)


def test_a_client_that_offers_http_2_is_answered(http):
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": ""}
    assert http.post("/v1/solve", json=body(), headers=offer).json()["makespan"] == 38
