"""The errors that Goulot raises, in process and through the client."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from goulot.schemas.files import ColumnReading, Doubt, Excerpt

MAX_FAULTS = 20


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, and the JSON Pointer to it in the request."""

    __pydantic_config__: ClassVar = {"use_attribute_docstrings": True}

    pointer: str
    """Where it is in the request. Empty for the request as a whole."""
    message: str
    """What is wrong, for a person."""


class GoulotError(Exception):
    """A request was not answered. `code` is stable; the wording of messages is not."""

    def __init__(self, code: str, errors: Iterable[Fault]) -> None:
        self.code = code
        self.errors = list(islice(errors, MAX_FAULTS))
        self.doubts: list[Doubt] = []
        """Of a file that was refused: the options with which it may be read."""
        self.columns: list[ColumnReading] = []
        """Of such a file, as far as they were understood."""
        self.excerpts: list[Excerpt] = []
        """Of such a file's sheets, with the option `excerpt_rows`."""
        super().__init__(code, self.errors)

    def __str__(self) -> str:
        return "; ".join(fault.message for fault in self.errors)


class InvalidInputError(GoulotError, ValueError):
    """The request must change before it can be answered."""


def refusal(pointer: str, message: str, code: str = "invalid_request") -> InvalidInputError:
    return InvalidInputError(code, [Fault(pointer, message)])


def failure(code: str, message: str) -> GoulotError:
    """An error that concerns the request as a whole."""
    return GoulotError(code, [Fault("", message)])
