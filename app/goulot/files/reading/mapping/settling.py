"""Completes a mapping after it was applied, so that the next file raises none of its doubts."""

from goulot.files.reading.context import Reading, Sheet
from goulot.files.reading.mapping.columns import stated_columns
from goulot.files.reading.mapping.edits import OF_THE_TABLES, with_options
from goulot.files.reading.mapping.model import Mapping, TableMapping
from goulot.files.reading.mapping.skipping import stating
from goulot.files.reading.mapping.text import guesses_in, text_of
from goulot.files.reading.tables.rows import skipped_rows
from goulot.schemas.files import REPEATABLE, ImportOptions
from goulot.schemas.parse import parse_model


def settled_text(mapping: Mapping, options: ImportOptions, reading: Reading) -> str:
    """`options` are the caller's and the mapping's, without what a sheet of settings says."""
    shown: dict[str, object] = {
        name: min(own) for name, own in reading.shown.items() if len(own) == 1
    }
    options = with_options(shown, options)
    guesses = [each for each in reading.guesses if each.option != "start"]
    as_read: dict[str, list[str]] = {}
    for guess in guesses:
        as_read.setdefault(guess.option, []).extend(guess.choices[0].values)
    values = {name: own if name in REPEATABLE else own[0] for name, own in as_read.items()}
    options = with_options(
        options.model_dump(exclude_none=True), parse_model(ImportOptions, values)
    )

    aside = reading.aside()
    aside.options = options
    for sheet, stated in reading.stated.items() if mapping.table else ():
        with aside.within(sheet):
            _settle_table(stated, sheet, reading, aside, is_main=stated is mapping.table[0])
    mapping.options = options.model_dump(
        mode="json", exclude_none=True, exclude=set(OF_THE_TABLES if mapping.table else ())
    )
    causes = (each.message.partition("; set the option")[0] for each in guesses)
    earlier = guesses_in(options.mapping or "")
    return text_of(mapping, earlier + list(dict.fromkeys(causes))[: len(reading.doubts)])


def _settle_table(
    stated: TableMapping, sheet: Sheet, reading: Reading, settled: Reading, *, is_main: bool
) -> None:
    if stated.holds == "ignore":
        return
    known = {(each.text, each.row) for each in stated.skip or ()}
    rows = stating(sheet, skipped_rows(settled, is_main=is_main))
    stated.skip = [*(stated.skip or ()), *(r for r in rows if (r.text, r.row) not in known)] or None
    if (table := reading.listings.get(sheet)) and table.has_headings and not stated.columns:
        stated.columns = stated_columns(table)
