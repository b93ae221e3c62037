"""Lets kernels take a large named tuple by reference.

Numba passes a tuple as all of its parts, and an array as about eight numbers. The rules of a line
would be hundreds of arguments to every call, which is slow to run and far slower to compile.
A kernel can read such a tuple's fields by name, and pass it on, but not unpack, build or return it.
"""

import zlib
from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed, lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, typeof_impl, unbox

T = TypeVar("T", bound=type)


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return f"{self.target.instance_class.__name__}_{zlib.crc32(self.name.encode())}", ()


def by_reference(kind: T) -> T:
    @typeof_impl.register(kind)  # type: ignore[untyped-decorator]
    def type_of(value: Any, context: Any) -> _Reference:
        parts = [typeof_impl(part, context) for part in value]
        return _Reference(types.BaseTuple.from_types(parts, kind))

    return kind


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        target = manager.lookup(reference.target).get_value_type()
        super().__init__(manager, reference, target.as_pointer())


@unbox(_Reference)  # type: ignore[untyped-decorator]
def _on_the_stack(reference: _Reference, value: Any, unboxer: Any) -> Any:
    """The tuple lives in the frame of the call from Python."""
    context, builder = unboxer.context, unboxer.builder
    native = unboxer.unbox(reference.target, value)
    pointer = cgutils.alloca_once_value(builder, native.value)

    def release() -> None:
        if context.enable_nrt:
            context.nrt.decref(builder, reference.target, builder.load(pointer))
        if native.cleanup:
            native.cleanup()

    return NativeValue(pointer, is_error=native.is_error, cleanup=release)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        fields = reference.target.fields
        return reference.target[fields.index(name)] if name in fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    def load(address: Any) -> Any:
        """Piece by piece, each marked as never changing, so that loops need not load it again."""
        if not (pieces := getattr(address.type.pointee, "elements", None)):
            piece = builder.load(address)
            piece.set_metadata("invariant.load", builder.module.add_metadata([]))
            return piece
        whole = cgutils.get_null_value(address.type.pointee)
        for i in range(len(pieces)):
            whole = builder.insert_value(
                whole, load(cgutils.gep_inbounds(builder, address, 0, i)), i
            )
        return whole

    index = reference.target.fields.index(name)
    value = load(cgutils.gep_inbounds(builder, pointer, 0, index))
    return impl_ret_borrowed(context, builder, reference.target[index], value)
