"""Follows the advice of doubts and refusals, as a person or the page would."""

import goulot
from goulot.schemas.files import REPEATABLE


def attempt(file, **options):
    """The answer or the refusal. Both have `doubts`."""
    try:
        return goulot.import_file(file, **options)
    except goulot.InvalidInputError as error:
        return error


def following(options, doubt, choice):
    if doubt.option in REPEATABLE:
        return options | {doubt.option: [*options.get(doubt.option, []), *choice.values]}
    return options | {doubt.option: choice.values[0]}


def assert_that_all_advice_works(file, **options):
    """Advice in words is also given as choices. Each is accepted, and settles what it is for."""
    outcome = attempt(file, **options)
    if isinstance(outcome, Exception) and "set the option" in str(outcome):
        assert outcome.doubts, outcome
    for doubt in outcome.doubts if "form a circle" not in str(outcome) else ():
        assert doubt.choices
        for choice in doubt.choices:
            assert all(value in doubt.message for value in choice.values)
            after = attempt(file, **following(options, doubt, choice))
            is_refused = getattr(after, "code", None) == "invalid_request"
            assert not is_refused or "form a circle" in str(after), (choice, after)
            assert doubt.message not in [each.message for each in after.doubts], choice
        first = attempt(file, **following(options, doubt, doubt.choices[0]))
        if not isinstance(outcome, Exception):
            for problem in (first.problem, outcome.problem):
                problem.time_unit = problem.time_unit or "minutes"
            assert first.problem == outcome.problem, "the first choice is not the reading taken"


def settled_readings(file, depth=4, **options):
    """Each problem without doubts that following the advice leads to."""
    outcome = attempt(file, **options)
    if not outcome.doubts:
        yield from [] if isinstance(outcome, Exception) else [outcome.problem]
    elif depth:
        for choice in outcome.doubts[0].choices:
            yield from settled_readings(
                file, depth - 1, **following(options, outcome.doubts[0], choice)
            )
