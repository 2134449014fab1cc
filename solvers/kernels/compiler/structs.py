"""Named tuples that kernels pass by reference.

Numba would pass each as its members' members: some 500 machine words for one call of a bound, which
take most of the time to compile.
"""

import hashlib
from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Class = TypeVar("Class", bound=type)


class StructType(types.Type):
    """A pointer to a named tuple, which does not change while a kernel runs."""

    def __init__(self, members: Any) -> None:
        self.members = members
        super().__init__(name=f"Struct({members})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """Short, and the same in every process, since cached code is linked by name."""
        digest = hashlib.sha256(self.name.encode()).hexdigest()[:12]
        return f"{self.members.instance_class.__name__}_{digest}", ()


def struct(named_tuple: Class) -> Class:
    """Let kernels take a named tuple by reference."""

    @typeof_impl.register(named_tuple)
    def type_of(value: Any, context: Any) -> StructType:
        members = [typeof_impl(member, context) for member in value]
        return StructType(types.NamedTuple(members, named_tuple))

    return named_tuple


@register_model(StructType)
class _StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, manager.lookup(kind.members).get_value_type().as_pointer())

    def from_argument(self, builder: Any, argument: Any) -> Any:
        """Let the optimizer read members early, and so outside of loops."""
        argument.attributes.dereferenceable, argument.attributes.align = _bytes(self.fe_type), 8
        argument.add_attribute("noalias")  # or each store to an array might change its shape
        return argument


def _bytes(kind: StructType) -> int:
    context = cpu_target.target_context
    return int(context.get_abi_sizeof(context.get_value_type(kind.members)))


@unbox(StructType)
def _unbox(kind: StructType, given: Any, context: Any) -> Any:
    members, builder = context.unbox(kind.members, given), context.builder
    pointer = cgutils.alloca_once_value(builder, members.value)
    # The members are read as invariant, so the optimizer must not see through to these writes.
    slot = cgutils.alloca_once_value(builder, pointer)
    builder.fence("seq_cst")
    opaque = builder.load_atomic(slot, "seq_cst", align=8)
    return NativeValue(opaque, members.is_error, members.cleanup)


@infer_getattr
class _Members(AttributeTemplate):
    key = StructType

    def generic_resolve(self, kind: StructType, name: str) -> Any:
        return dict(zip(kind.members.fields, kind.members.types, strict=True)).get(name)


@lower_getattr_generic(StructType)
def _member(context: Any, builder: Any, kind: StructType, pointer: Any, name: str) -> Any:
    index, metadata = kind.members.fields.index(name), builder.module.add_metadata
    member = builder.load(cgutils.gep_inbounds(builder, pointer, 0, index))
    member.set_metadata("invariant.load", metadata([]))
    if isinstance(inner := kind.members.types[index], StructType):
        member.set_metadata("dereferenceable", metadata([cgutils.intp_t(_bytes(inner))]))
        member.set_metadata("align", metadata([cgutils.intp_t(8)]))
    return member
