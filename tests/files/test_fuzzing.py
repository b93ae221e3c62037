"""Seeded tables and mappings, sensible or not, give a problem or a clear error."""

import random
import re

import pytest

import goulot
from goulot.schemas.files import COLUMN_ROLES
from tests.files.advice import assert_that_all_advice_works, attempt
from tests.files.made_up_tables import as_csv, table
from tests.files.test_exports import CHOICES, WITH_TIMES, saved, sheets_of
from tests.files.test_samples import mutated
from tests.support import batches

LINES = [
    *(f'{name} = "{value}"' for name in ("holds", "machine", "other_columns", "sheet") for value in ("ignore", "*", "links")),
    "join = {}", 'join = { Order = "Order" }', "headings = false", "machines_as_rows = true", "last_column = 2",
    'skip = [{ text = "*" }]', "[[table]]", "[options]", 'units = ["alternatives"]', 'units = ["together"]',
    'repeated_rows = "separate"', 'times_per = "piece"', '"#1" = "job"', '"#2" = { role = "time", per = "rate" }',
]  # fmt: skip
DETAILS = ['step = 1', 'step = 2', 'unit = "days"', 'per = "batch"', 'machine = "Saw"', 'separator = "0"', "pieces = 3"]  # fmt: skip


def edited(mapping, chance):
    """As a person might get it wrong."""
    lines = ["", "", *mapping.splitlines()]
    for _ in range(chance.randint(1, 3)):
        at, role = chance.randrange(len(lines)), chance.choice(COLUMN_ROLES)
        key = lines[at].partition(" = ")[0]
        lines[at : at + 1] = chance.choice([
            [], [lines[at], chance.choice(LINES)], [f'{key} = "{role}"'], [f'{key} = "{role}"'],
            [f'{key} = {{ role = "{role}", {chance.choice(DETAILS)} }}'],
            [re.sub(r'= ("\w+")$', rf"= {{ role = \1, {chance.choice(DETAILS)} }}", lines[at])],
        ])  # fmt: skip
    return "\n".join(lines)


@batches(300)
def test_a_files_own_mapping_gives_the_same_problem_and_no_doubt(seeds):
    read = [(file, attempt(file)) for file in (as_csv(table(seed)) for seed in seeds)]
    accepted = [(file, first) for file, first in read if not isinstance(first, Exception)]
    assert len(accepted) > len(read) / 3
    for file, first in accepted:
        second = goulot.import_file(file, mapping=first.mapping, unknown_links="skip")
        for problem in first.problem, second.problem:
            problem.time_unit = problem.time_unit or "minutes"
        assert (second.problem, second.doubts) == (first.problem, []), file


@batches(60)
def test_every_choice_settles_its_doubt(seeds):
    for seed in seeds:
        assert_that_all_advice_works(as_csv(table(seed)))


@batches(600)
def test_damaged_tables_and_mappings(seeds):
    outcomes = set()
    for seed in seeds:
        chance, file = random.Random(seed), as_csv(table(seed))
        mapping = getattr(attempt(file), "mapping", None) or "[[table]]"
        role, number = chance.choice(COLUMN_ROLES), chance.randint(1, 5)
        for outcome in (
            attempt(mutated(file, chance)),
            attempt(mutated(file, chance), mapping=mapping),
            attempt(file, mapping=edited(mapping, chance)),
            attempt(file, column=[f"{role}={number}"], mapping=chance.choice([mapping, None])),
        ):
            outcomes.add(getattr(outcome, "code", "read"))
    assert outcomes >= {"read", "unreadable_file", "invalid_request"}


@pytest.mark.parametrize("name", [name for name in WITH_TIMES if name.endswith(".xlsx")])
def test_damaged_sheets_and_their_mappings(name, tmp_path):
    files, chance = saved(sheets_of(name), tmp_path / "week"), random.Random(name)
    mapping = goulot.import_file(files, **CHOICES.get(name, {})).mapping
    outcomes = set()
    for _ in range(25):
        outcomes.add(type(attempt(files, mapping=edited(mapping, chance))))
        whole = (file := chance.choice(files)).read_bytes()
        file.write_bytes(mutated(whole, chance))
        outcomes |= {type(attempt(files)), type(attempt(files, mapping=mapping))}
        file.write_bytes(whole)
    assert outcomes == {goulot.Imported, goulot.InvalidInputError}
