"""Vectors of 16 lanes for kernels. LLVM maps them to AVX2, AVX-512 or NEON, whichever is there.

A vector takes `+ - * / & |` and `< <= ==` like a number, lane by lane. Integer lanes wrap around,
and no index is checked. The functions here exist only inside kernels.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from goulot.compiling.vector.intrinsics import Typed, operation

LANES = 16

Vector: TypeAlias = Any
_I32 = ir.IntType(32)


def blocks_for(items: int) -> int:
    """How many vectors it takes to hold so many items."""
    return -(-items // LANES)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, lane: Any) -> None:
        self.lane = lane
        super().__init__(f"Vector({lane})")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _VectorType) -> None:
        lane = manager.lookup(vector.lane).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, LANES))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Of `array[index]`, which are the first two arguments. The index is a tuple or an integer."""
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.BaseTuple):
        parts = list(zip(cgutils.unpack_tuple(builder, values[1]), index_type, strict=True))
    else:
        parts = [(values[1], index_type)]
    indices = [context.cast(builder, value, kind, types.intp) for value, kind in parts]
    indices += [context.get_constant(types.intp, 0)] * (array_type.ndim - len(indices))
    array = context.make_array(array_type)(context, builder, values[0])
    return cgutils.get_item_pointer(context, builder, array_type, array, indices)


def _splat(builder: Any, value: Any) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, LANES), ir.Undefined)
    first = builder.insert_element(empty, value, _I32(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_I32, LANES), None))


@operation
def load(_: Any, array: Any, index: Any) -> Typed:
    """The 16 items from `array[index]` on."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = context.get_value_type(signature.return_type).as_pointer()
        address = builder.bitcast(_address(context, builder, signature, values), pointer)
        return builder.load(address, align=1)

    return _VectorType(array.dtype)(array, index), emit


@operation
def store(_: Any, array: Any, index: Any, vector: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values)
        builder.store(values[2], builder.bitcast(address, values[2].type.as_pointer()), align=1)

    return types.void(array, index, _VectorType(array.dtype)), emit


@operation
def store_where(_: Any, array: Any, index: Any, mask: Any, vector: Any) -> Typed:
    """The other lanes keep what they have."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values)
        address = builder.bitcast(address, values[3].type.as_pointer())
        blended = builder.select(values[2], values[3], builder.load(address, align=1))
        # It emits nothing, but keeps LLVM from a masked store, which is very slow on AMD's AVX2.
        builder.fence("acquire", "singlethread")
        builder.store(blended, address, align=1)

    return types.void(array, index, mask, _VectorType(array.dtype)), emit


@operation
def broadcast(_: Any, array: Any, index: Any) -> Typed:
    """`array[index]` in every lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _splat(builder, builder.load(_address(context, builder, signature, values)))

    return _VectorType(array.dtype)(array, index), emit


@operation
def splat(_: Any, like: Any, number: Any) -> Typed:
    """`number` in every lane, with the item type of the array `like`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _splat(builder, context.cast(builder, values[1], number, like.dtype))

    return _VectorType(like.dtype)(like, number), emit


@operation
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(*values)

    return chosen(mask, chosen, chosen), emit


@operation
def floats(_: Any, vector: Any) -> Typed:
    """The lanes as float32."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.uitofp(values[0], context.get_value_type(signature.return_type))

    return _VectorType(types.float32)(vector), emit


@operation
def bits(_: Any, mask: Any) -> Typed:
    """A comparison's result as an integer, with lane 0 in its lowest bit."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), emit


@operation
def mask_of(_: Any, number: Any) -> Typed:
    """The inverse of `bits`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        low = builder.trunc(values[0], ir.IntType(LANES))
        return builder.bitcast(low, context.get_value_type(signature.return_type))

    return _VectorType(types.boolean)(types.int64), emit


def _compare(builder: Any, lane: Any, symbol: str, a: Any, b: Any) -> Any:
    if isinstance(lane, types.Float):
        return builder.fcmp_ordered(symbol, a, b)
    return (builder.icmp_signed if lane.signed else builder.icmp_unsigned)(symbol, a, b)


def _lanewise(function: Any, emit: Callable[..., Any], *, gives_mask: bool = False) -> None:
    """Teach a Python function of two numbers to take two vectors of one type."""

    @operation
    def apply(_: Any, a: Any, b: Any) -> Typed:
        result = _VectorType(types.boolean) if gives_mask else a
        return result(a, a), lambda _, builder, __, values: emit(builder, a.lane, *values)

    def choose(a: Any, b: Any) -> Any:
        def implementation(a: Any, b: Any) -> Any:
            return apply(a, b)

        return implementation if isinstance(a, _VectorType) and a == b else None

    overload(function)(choose)


def _arithmetic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, lane: Any, a: Any, b: Any) -> Any:
        return getattr(builder, f"f{name}" if isinstance(lane, types.Float) else name)(a, b)

    return emit


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, lane, a, b: _compare(builder, lane, symbol, a, b)


def _pick(symbol: str) -> Callable[..., Any]:
    return lambda builder, lane, a, b: builder.select(_compare(builder, lane, symbol, a, b), a, b)


for _name in ("add", "sub", "mul"):
    _lanewise(getattr(operator, _name), _arithmetic(_name))
    _lanewise(getattr(operator, f"i{_name}"), _arithmetic(_name))
for _name in ("and_", "or_"):
    _lanewise(getattr(operator, _name), _arithmetic(_name))
_lanewise(operator.truediv, _arithmetic("div"))
for _function, _symbol in ((operator.lt, "<"), (operator.le, "<="), (operator.eq, "==")):
    _lanewise(_function, _comparison(_symbol), gives_mask=True)
_lanewise(max, _pick(">"))
_lanewise(min, _pick("<"))


def _across_lanes(combine: Callable[..., Any]) -> Callable[..., Any]:
    """A function that reduces a vector to one number."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value, half = values[0], LANES // 2
        while half:
            swap = ir.Constant(ir.VectorType(_I32, LANES), [i ^ half for i in range(LANES)])
            swapped = builder.shuffle_vector(value, value, swap)
            value, half = combine(builder, signature.return_type, value, swapped), half // 2
        return builder.extract_element(value, _I32(0))

    @operation
    def reduce(_: Any, vector: Any) -> Typed:
        return vector.lane(vector), emit

    return reduce


total = _across_lanes(_arithmetic("add"))
lowest = _across_lanes(_pick("<"))
highest = _across_lanes(_pick(">"))


@operation
def pick(_: Any, vector: Any, lanes: Any) -> Typed:
    """For each lane, the lane of `vector` that `lanes` names. LLVM makes one permutation of it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        picked = ir.Constant(values[0].type, ir.Undefined)
        for lane in map(_I32, range(LANES)):
            item = builder.extract_element(values[0], builder.extract_element(values[1], lane))
            picked = builder.insert_element(picked, item, lane)
        return picked

    return vector(vector, lanes), emit


@operation
def gather(_: Any, array: Any, index: Any, offsets: Any) -> Typed:
    """For each lane, the item that is its offset on from `array[index]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, signature, values)
        items = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
        for lane in map(_I32, range(LANES)):
            offset = builder.zext(builder.extract_element(values[2], lane), cgutils.intp_t)
            items = builder.insert_element(items, builder.load(builder.gep(first, [offset])), lane)
        return items

    return _VectorType(array.dtype)(array, index, offsets), emit


@operation
def transpose(_: Any, source: Any, rows: Any, target: Any) -> Typed:
    """`target[i, lane] = source[rows[lane], i]` for the first 16 values of i."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def address(argument: int, row: Any) -> Any:
            call = types.void(signature.args[argument], types.intp)
            return _address(context, builder, call, (values[argument], row))

        pointer = context.get_value_type(_VectorType(source.dtype)).as_pointer()
        lanes = [cgutils.intp_t(lane) for lane in range(LANES)]
        sources = (address(0, builder.load(address(1, lane))) for lane in lanes)
        vectors = [builder.load(builder.bitcast(each, pointer), align=1) for each in sources]
        for size in (1, 2, 4, 8):  # Blocks of this size trade places across the diagonal.
            low = [i + (LANES - size) * bool(i & size) for i in range(LANES)]
            shuffles = [ir.VectorType(_I32, LANES)([i + by for i in low]) for by in (0, size)]
            vectors = [
                builder.shuffle_vector(
                    vectors[i & ~size], vectors[i | size], shuffles[bool(i & size)]
                )
                for i in range(LANES)
            ]
        for lane, vector in zip(lanes, vectors, strict=True):
            builder.store(vector, builder.bitcast(address(2, lane), pointer), align=1)

    assert rows.dtype == types.intp
    return types.void(source, rows, target), emit


@operation
def rough_exp2(_: Any, vector: Any) -> Typed:
    """2 to the power of float32 lanes between −126 and 127, within 7 %. The whole part of each
    becomes a float's exponent, and the rest its fraction."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = values[0].type
        bias, shift = (ir.Constant(kind, [float(each)] * LANES) for each in (127, 2**23))
        scaled = builder.fmul(builder.fadd(values[0], bias), shift)
        return builder.bitcast(builder.fptosi(scaled, ir.VectorType(_I32, LANES)), kind)

    return vector(vector), emit
