"""Steps on single numbers and whole arrays, for which Numba would write slower code."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

Typed: TypeAlias = tuple[Any, Callable[..., Any]]
"""What an intrinsic returns: its signature, and the function that emits its code."""

widened: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""One lane as a signed number. Numba would turn a sum of signed and unsigned into a float."""

index: Callable[[Any], int] = np.uint64  # type: ignore[assignment]
"""An index that is not negative, so that Numba need not check whether it counts from the end."""


def operation(define: Callable[..., Typed]) -> Callable[..., Any]:
    defined: Callable[..., Any] = intrinsic(define)
    return defined


@operation
def count_bits(_: Any, number: Any) -> Typed:
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctpop(values[0])


@operation
def lowest_bit(_: Any, number: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.false_bit)

    return types.int64(types.int64), emit


@operation
def copy_all(_: Any, source: Any, target: Any) -> Typed:
    """Between contiguous arrays of one shape and type."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        given, wanted = (context.make_array(source)(context, builder, value) for value in values)
        cgutils.raw_memmove(builder, wanted.data, given.data, given.nitems, given.itemsize)

    assert source == target
    assert source.layout == "C"
    return types.void(source, target), emit


@operation
def either(_: Any, condition: Any, chosen: Any, other: Any) -> Typed:
    """`chosen if condition else other` with no jump, where a processor could not foresee it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = builder.select(*values)
        result.set_metadata("unpredictable", builder.module.add_metadata([]))
        return result

    return chosen(types.boolean, chosen, chosen), emit
