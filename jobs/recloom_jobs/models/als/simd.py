"""SIMD instructions for kernels, `SIMD_WIDTH` numbers at a time, which LLVM maps to whatever the processor has.

At ALS's short lengths an auto-vectorised loop spends most of its time getting in and out; these have no such cost.
Arrays are two-dimensional and C-contiguous, and no index is checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from recloom_jobs.models.als.layout import SIMD_WIDTH

_instruction: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic
_INT = ir.IntType(32)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"vector({dtype})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, ir.VectorType(manager.lookup(vector.dtype).get_value_type(), SIMD_WIDTH))


@_instruction
def element(_: Any, array: Any, row: Any, column: Any) -> Any:
    """`array[row, column]`, without the tests for negative indices."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, *arguments)
        return builder.load(builder.bitcast(address, context.get_value_type(array.dtype).as_pointer()))

    return array.dtype(array, types.intp, types.intp), generate


@_instruction
def load(_: Any, array: Any, row: Any, column: Any) -> Any:
    """`array[row, column : column + SIMD_WIDTH]`"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=4)

    return _Vector(array.dtype)(array, types.intp, types.intp), generate


@_instruction
def store(_: Any, array: Any, row: Any, column: Any, vector: Any) -> Any:
    """`array[row, column : column + SIMD_WIDTH] = vector`, widening float32 to float64 where the array asks for it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        widened = builder.fpext(arguments[3], context.get_value_type(_Vector(array.dtype)))
        builder.store(widened, _address(context, builder, array, *arguments[:3]), align=4)

    return types.void(array, types.intp, types.intp, vector), generate


@_instruction
def zeros(_: Any, array: Any) -> Any:
    """A vector of zeros, at the precision of `array`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_constant_null(signature.return_type)

    return _Vector(array.dtype)(array), generate


@_instruction
def prefetch(_: Any, array: Any, row: Any, column: Any) -> Any:
    """Starts to bring this part of the array into the cache, without waiting for it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(context, builder, array, *arguments), cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [address.type, _INT, _INT, _INT])
        to_read, every_level, as_data = _INT(0), _INT(3), _INT(1)
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [address, to_read, every_level, as_data])

    return types.void(array, types.intp, types.intp), generate


@_instruction
def reduce_add(_: Any, vector: Any) -> Any:
    """The sum of the vector's lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, count = arguments[0], SIMD_WIDTH
        while count := count // 2:
            halves = (ir.VectorType(_INT, count)(list(range(start, start + count))) for start in (0, count))
            sums = builder.fadd(*(builder.shuffle_vector(sums, sums, half) for half in halves))
        return builder.extract_element(sums, _INT(0))

    return vector.dtype(vector), generate


def _define_operator(symbol: Callable[[Any, Any], Any], opcode: str) -> None:
    """Defines the operator between vectors, and with a number on its left. A product and a sum may fuse."""

    def result_type(left: Any, right: Any) -> Any:
        return right if isinstance(right, _Vector) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (left, right), (left_type, right_type) = arguments, signature.args
        if left_type != right_type:
            left = _splat(builder, context.cast(builder, left, left_type, right_type.dtype))
        return getattr(builder, opcode)(left, right, flags=["contract"])

    type_callable(symbol)(lambda _: result_type)
    lower_builtin(symbol, _Vector, _Vector)(generate)
    lower_builtin(symbol, types.Number, _Vector)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _splat(builder: Any, number: Any) -> Any:
    empty = ir.VectorType(number.type, SIMD_WIDTH)(ir.Undefined)
    return builder.shuffle_vector(
        builder.insert_element(empty, number, _INT(0)), empty, ir.VectorType(_INT, SIMD_WIDTH)(None)
    )


def _address(context: Any, builder: Any, array: Any, value: Any, row: Any, column: Any) -> Any:
    fields = context.make_array(array)(context, builder, value)
    number = cgutils.get_item_pointer(context, builder, array, fields, [row, column])
    return builder.bitcast(number, context.get_value_type(_Vector(array.dtype)).as_pointer())
