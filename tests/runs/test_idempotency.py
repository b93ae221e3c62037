"""A key may come bare, or in the quotes that the IETF's draft asks for."""

import hashlib
from contextlib import closing

import pytest

from goulot.errors import GoulotError
from goulot.runs.database import Database
from goulot.runs.store import Store
from goulot.runs.tables import runs
from goulot.schemas.runs import RunRequest
from goulot.settings import Settings
from tests.runs.support import start
from tests.support import body

REQUEST, OTHER = RunRequest(**body()), RunRequest(**body(seed=2))
SPELLINGS = [("k1", '"k1"'), (r'a"b\c', r'"a\"b\\c"'), ("week 12", '"week 12"')]


@pytest.fixture
def database(store):
    with closing(Database(Settings(**store))) as opened:
        opened.prepare()
        yield opened


def stored_by_a_release(database, request, key):
    """Earlier releases stored the hash of the header just as it came."""
    run = Store(database, Settings()).submit("", request, None)
    digest = hashlib.sha256(key.encode()).hexdigest()
    with database.transaction() as connection:
        connection.execute(runs.update().where(runs.c.id == run).values(idempotency_key=digest))
    return run


@pytest.mark.parametrize("stored_as", [0, 1], ids=["bare", "quoted"])
def test_either_spelling_finds_a_run_that_a_release_stored(database, stored_as):
    store = Store(database, Settings())
    for spellings in SPELLINGS:
        run = stored_by_a_release(database, REQUEST, spellings[stored_as])
        for key in spellings:
            assert store.has_key("", key)
            assert store.submit("", REQUEST, key) == run
            with pytest.raises(GoulotError, match="with another body"):
                store.submit("", OTHER, key)


@pytest.mark.parametrize("second", [REQUEST, OTHER], ids=["same body", "other body"])
def test_where_a_release_stored_both_each_finds_its_own(database, second):
    sent = [(REQUEST, "k1"), (second, '"k1"')]
    stored = [stored_by_a_release(database, *each) for each in sent]
    assert [Store(database, Settings()).submit("", *each) for each in sent] == stored


def test_other_keys_stay_apart(database):
    keys = ["k1", '"k1', 'k1"', "'k1'", "K1", r'"\"k1\""', '""', '"k"1"']
    for order in (keys, keys[::-1]):
        owner = order[0]
        found = {Store(database, Settings()).submit(owner, REQUEST, key) for key in order}
        assert len(found) == len(keys)


def test_the_quotes_do_not_count_towards_the_length(http):
    keys = "k" * 255, f'"{"k" * 255}"'
    assert len({start(http, body(), **{"Idempotency-Key": key}) for key in keys}) == 1
    assert http.post("/v1/runs", json=body(), headers={"Idempotency-Key": "k" * 256}).is_error
