"""The base classes and field types that requests and responses share."""

from dataclasses import dataclass
from itertools import islice
from numbers import Integral
from types import NoneType
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from goulot.errors import MAX_FAULTS


class Input(BaseModel):
    """Part of a request. An unknown field is refused: ignoring it would give a wrong plan."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _null_means_absent(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        is_small = type(data) is dict and len(data) <= MAX_FAULTS
        if is_small and NoneType not in map(type, data.values()):  # There is nothing to drop.
            return data
        known = cls.__pydantic_fields__
        fields = islice(data.items(), len(known) + MAX_FAULTS)  # That is enough to fill the report.
        return {key: value for key, value in fields if value is not None or key not in known}


class Output(BaseModel):
    """Part of a response. Unknown fields are dropped, so that a client outlives a newer server."""

    model_config = ConfigDict(use_attribute_docstrings=True, allow_inf_nan=False)

    def to_json(self) -> str:
        """The JSON that the service sends: absent values are omitted."""
        return self.model_dump_json(exclude_none=True)


@dataclass
class Tally:
    """The validation context: how many items of long lists have failed so far."""

    failures: int = 0


def _until_enough_faults(
    value: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo
) -> Any:
    """Stop looking once the report is full: a million faults would take seconds to collect."""
    tally = info.context or Tally()
    if tally.failures > MAX_FAULTS:
        return value
    try:
        return validate(value)
    except ValidationError:
        tally.failures += 1
        raise


def _integer_as_text(value: Any) -> Any:
    if type(value) is str:  # The test for an abstract class takes ten times as long.
        return value
    return str(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


def _whole(value: Any) -> Any:
    """JSON has one kind of number, so 2.0 is 2. NumPy's integers count too."""
    if type(value) is int or (isinstance(value, float) and value.is_integer()):
        return int(value)
    return int(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


def _in_order(value: Any) -> Any:
    if isinstance(value, set | frozenset):
        raise ValueError("a set has no order; use a list")
    return value


Ordered = BeforeValidator(_in_order)
Counted = WrapValidator(_until_enough_faults)
Id = Annotated[
    str, Field(strict=True, min_length=1, max_length=200), BeforeValidator(_integer_as_text)
]
UnitId = Annotated[
    str, Field(strict=True, min_length=1, max_length=204), BeforeValidator(_integer_as_text)
]
"""A numbered unit's id is longer than its machine's."""
Ids = Annotated[list[Id], Field(fail_fast=True), Ordered]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Time = Annotated[Number, Field(ge=0)]
Whole = BeforeValidator(_whole)
