"""Sixteen single-precision numbers as one value.

The dual ascent's rows are about 16 long, too short for LLVM's vectorizer. As explicit vectors they
become one AVX-512 register, or two or four narrower ones, on whatever processor runs them.
"""

import operator
import platform
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16

Vector: TypeAlias = Any
"""`LANES` numbers, with ``+``, ``-`` and ``*``."""

_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTS = ir.VectorType(_INT, LANES)


class VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Vector")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


_VECTOR = VectorType()


def _instruction(result: Any, emit: Callable[..., Any]) -> Any:
    """Return a function for kernels, given what emits its code from a builder and its arguments.

    An array and its index arrive as one pointer. Numbers arrive as they were passed.
    """

    def function(*arguments: Any) -> Any:
        raise NotImplementedError("vectors exist in compiled code only")

    type_callable(function)(lambda _: lambda a=None, b=None, c=None, d=None: result)

    @lower_builtin(function, types.VarArg(types.Any))
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands, typed = [], iter(zip(signature.args, values, strict=True))
        for kind, value in typed:
            if isinstance(kind, types.Array):
                value = _pointer(context, builder, kind, value, *next(typed))
            elif isinstance(kind, types.Number):
                value = _broadcast(builder, context.cast(builder, value, kind, types.float32))
            operands.append(value)
        emitted = emit(builder, *operands)
        return context.get_dummy_value() if result is types.none else emitted

    return function


def _pointer(context: Any, builder: Any, kind: Any, array: Any, index_kind: Any, index: Any) -> Any:
    parts = zip(cgutils.unpack_tuple(builder, index), index_kind, strict=True)
    indices = [context.cast(builder, part, part_kind, types.intp) for part, part_kind in parts]
    array = context.make_array(kind)(context, builder, array)
    position = indices[0].type(0)
    for part, length in zip(indices, cgutils.unpack_tuple(builder, array.shape), strict=False):
        position = builder.add(builder.mul(position, length), part)
    # In an array of vectors the stride is a constant, which keeps inner loops in registers.
    element = _FLOATS if len(indices) < kind.ndim else _FLOATS.element
    item = builder.gep(builder.bitcast(array.data, element.as_pointer()), [position], inbounds=True)
    return builder.bitcast(item, _FLOATS.as_pointer())


def _shuffle(builder: Any, left: Any, right: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.Constant(_INTS, lanes))


def _broadcast(builder: Any, number: Any) -> Any:
    first = builder.insert_element(ir.Constant(_FLOATS, None), number, _INT(0))
    return _shuffle(builder, first, first, [0] * LANES)


def _minimum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def _maximum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _across(combine: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, vector: Any) -> Any:
        for step in (8, 4, 2, 1):
            swapped = _shuffle(builder, vector, vector, [lane ^ step for lane in range(LANES)])
            vector = combine(builder, vector, swapped)
        return vector

    return emit


def _polynomial(builder: Any, x: Any, coefficients: tuple[float, ...]) -> Any:
    value = _FLOATS(coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        product = builder.fmul(value, x, flags=["contract"])
        value = builder.fadd(product, _FLOATS(coefficient), flags=["contract"])
    return value


def _exp2(builder: Any, x: Any) -> Any:
    # Adding 1.5 * 2^23 leaves the nearest integer in the low bits, ready for the exponent field.
    x = _maximum(builder, x, _FLOATS(-125.0))
    shifted = builder.fadd(x, _FLOATS(1.5 * 2**23))
    fraction = builder.fsub(x, builder.fsub(shifted, _FLOATS(1.5 * 2**23)))
    power = _polynomial(builder, fraction, (0.99992807, 0.69326099, 0.24261112, 0.05517167))
    exponent = builder.shl(builder.bitcast(shifted, _INTS), _INTS(23))
    return builder.bitcast(builder.add(builder.bitcast(power, _INTS), exponent), _FLOATS)


def _log2(builder: Any, x: Any) -> Any:
    # Read as an integer, a float is nearly its logarithm. The polynomial corrects the mantissa.
    bits = builder.bitcast(x, _INTS)
    mantissa = builder.sitofp(builder.and_(bits, _INTS(2**23 - 1)), _FLOATS)
    fraction = builder.fmul(mantissa, _FLOATS(2.0**-23))
    exponent = builder.sitofp(builder.lshr(bits, _INTS(23)), _FLOATS)
    series = (-127.0, 1.43863803, -0.67774327, 0.32187971, -0.08286070)
    return builder.fadd(exponent, _polynomial(builder, fraction, series))


def _transpose(builder: Any, *rows: Any) -> list[Any]:
    low = [lane // 2 + LANES * (lane % 2) for lane in range(LANES)]
    high = [lane + LANES // 2 for lane in low]
    result = list(rows)
    for _ in range(4):  # four perfect shuffles of 16 rows transpose them
        pairs = zip(result[: LANES // 2], result[LANES // 2 :], strict=True)
        result = [_shuffle(builder, a, b, lanes) for a, b in pairs for lanes in (low, high)]
    return result


load = _instruction(_VECTOR, lambda builder, at: builder.load(at, align=4, typ=_FLOATS))
"""``load(array, index)`` returns the entries from that index on.

An index that is one short takes a whole last axis, which must be `LANES` long.
"""

store = _instruction(types.none, lambda builder, at, vector: builder.store(vector, at, align=4))
"""``store(array, index, vector)``"""

splat = _instruction(_VECTOR, lambda _, number: number)
"""``splat(number)`` returns it in every lane. The functions below do that to any number."""

lane_numbers = _instruction(_VECTOR, lambda _: _FLOATS([float(k) for k in range(LANES)]))
minimum = _instruction(_VECTOR, _minimum)
maximum = _instruction(_VECTOR, _maximum)

if_less = _instruction(
    _VECTOR, lambda builder, a, b, yes, no: builder.select(builder.fcmp_ordered("<", a, b), yes, no)
)
"""``if_less(a, b, yes, no)``, lane by lane."""

if_equal = _instruction(
    _VECTOR,
    lambda builder, a, b, yes, no: builder.select(builder.fcmp_ordered("==", a, b), yes, no),
)

slide = _instruction(_VECTOR, lambda builder, a, b: _shuffle(builder, a, b, [*range(1, LANES + 1)]))
"""``slide(a, b)`` moves every lane of ``a`` down by one, and takes the last from ``b``."""

sum_across = _instruction(_VECTOR, _across(lambda builder, a, b: builder.fadd(a, b)))
"""The sum of the lanes, in every lane."""

max_across = _instruction(_VECTOR, _across(_maximum))

exp2 = _instruction(_VECTOR, _exp2)
"""2 ** x to a relative 1e-4, for x up to 127, and at least 2 ** -126."""

log2 = _instruction(_VECTOR, _log2)
"""The logarithm to an absolute 2e-4, and -127 for 0."""


def _define(symbol: Any, name: str) -> None:
    type_callable(symbol)(lambda _: lambda a, b: _VECTOR if a == b == _VECTOR else None)
    lower_builtin(symbol, VectorType, VectorType)(
        lambda _, builder, __, values: getattr(builder, name)(*values, flags=["contract"])
    )


for _symbols, _name in (
    ((operator.add, operator.iadd), "fadd"),
    ((operator.sub, operator.isub), "fsub"),
    ((operator.mul, operator.imul), "fmul"),
):
    for _symbol in _symbols:
        _define(_symbol, _name)


@intrinsic
def transpose_tile(_: Any, target: Any, source: Any, corner: Any) -> Any:
    """Transpose the 16 vectors from ``source[c, i, 16 d]`` on, to ``target[d, i, 16 c]``."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        c, i, d = cgutils.unpack_tuple(builder, values[2])

        def line(array: int, chunk: Any, tile: Any, k: int) -> Any:
            row = builder.add(builder.mul(tile, tile.type(LANES)), tile.type(k))
            index = context.make_tuple(builder, corner, [chunk, i, row])
            return _pointer(context, builder, signature.args[array], values[array], corner, index)

        rows = [builder.load(line(1, c, d, k), align=4, typ=_FLOATS) for k in range(LANES)]
        for k, vector in enumerate(_transpose(builder, *rows)):
            builder.store(vector, line(0, d, c, k), align=4)

    return types.void(target, source, corner), emit


@intrinsic
def swap_float_mode(_: Any, mode: Any) -> Any:
    """Set x86's floating-point control word, and return the old one. Elsewhere, do nothing."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if platform.machine().lower() not in ("x86_64", "amd64"):
            return values[0]
        word = cgutils.alloca_once(builder, _INT)
        kind = ir.FunctionType(ir.VoidType(), [word.type])
        read, write = (
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.x86.sse.{name}")
            for name in ("stmxcsr", "ldmxcsr")
        )
        builder.call(read, [word])
        previous = builder.load(word)
        builder.store(values[0], word)
        builder.call(write, [word])
        return previous

    return types.uint32(types.uint32), emit


FLUSH_TO_ZERO = 0x9FC0
"""The mode in which numbers below 2 ** -126 are 0. Some processors are 100 times slower on them."""
