"""Doubts and refusals. Each piece of advice is data, so that a page or a test can follow it."""

from collections.abc import Sequence
from dataclasses import replace

from goulot.errors import InvalidInputError, refusal
from goulot.schemas.files import Choice, Doubt

_MOST_CHOICES = 60
"""A wide export has many columns, and the right one must be among those that are offered."""


def choice(label: str, *values: str) -> Choice:
    return Choice(label=label, values=list(values))


def doubt(cause: str, option: str, choices: Sequence[Choice | str]) -> Doubt:
    offered = [choice(c, c) if isinstance(c, str) else c for c in choices[:_MOST_CHOICES]]
    told = (
        " and ".join(each.values) + f" ({each.label})" * (each.values != [each.label])
        for each in offered
    )
    message = f"{cause}; set the option {option} to {' or '.join(told)}"
    return Doubt(message=message, option=option, choices=offered)


def ambiguous(cause: str, option: str, *choices: Choice | str) -> InvalidInputError:
    """The pointer names the option that settles it."""
    return _advising(f"/{option}", doubt(cause, option, choices), "ambiguous_file")


def unreadable(cause: str, option: str = "", *choices: Choice | str) -> InvalidInputError:
    if not choices:
        return refusal("", cause, "unreadable_file")
    return _advising("", doubt(cause, option, choices), "unreadable_file")


def too_large(message: str) -> InvalidInputError:
    return refusal("", message, "limit_exceeded")


def placed(error: InvalidInputError, where: str) -> InvalidInputError:
    faults = (replace(fault, message=f"{where}: {fault.message}") for fault in error.errors)
    moved = InvalidInputError(error.code, faults)
    moved.doubts = [
        each.model_copy(update={"message": f"{where}: {each.message}"}) for each in error.doubts
    ]
    return moved


def _advising(pointer: str, advice: Doubt, code: str) -> InvalidInputError:
    error = refusal(pointer, advice.message, code)
    error.doubts = [advice]
    return error
