"""Vector instructions for kernels, `LANES` numbers at a time, which LLVM maps to whatever the processor has.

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

from recloom_jobs.models.als.layout import LANES

_instruction: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic
_INT = ir.IntType(32)


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"lanes({dtype})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), LANES))


@_instruction
def item(_: Any, array: Any, row: Any, column: Any) -> Any:
    """`array[row, column]`, without the tests for negative indices."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, *arguments)
        return builder.load(builder.bitcast(address, context.get_value_type(array.dtype).as_pointer()))

    return array.dtype(array, types.intp, types.intp), generate


@_instruction
def load(_: Any, array: Any, row: Any, column: Any) -> Any:
    """`array[row, column : column + LANES]`"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=4)

    return _Lanes(array.dtype)(array, types.intp, types.intp), generate


@_instruction
def store(_: Any, array: Any, row: Any, column: Any, lanes: Any) -> Any:
    """`array[row, column : column + LANES] = lanes`, widening float32 to float64 where the array asks for it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        widened = builder.fpext(arguments[3], context.get_value_type(_Lanes(array.dtype)))
        builder.store(widened, _address(context, builder, array, *arguments[:3]), align=4)

    return types.void(array, types.intp, types.intp, lanes), generate


@_instruction
def zeros(_: Any, array: Any) -> Any:
    """Zero in every lane, at the precision of `array`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_constant_null(signature.return_type)

    return _Lanes(array.dtype)(array), generate


@_instruction
def prefetch(_: Any, array: Any, row: Any, column: Any) -> Any:
    """Starts to bring these lanes into the cache, without waiting for them."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(context, builder, array, *arguments), cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [address.type, _INT, _INT, _INT])
        to_read, every_level, as_data = _INT(0), _INT(3), _INT(1)
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [address, to_read, every_level, as_data])

    return types.void(array, types.intp, types.intp), generate


@_instruction
def total(_: Any, lanes: Any) -> Any:
    """The sum of the lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, count = arguments[0], LANES
        while count := count // 2:
            halves = (ir.VectorType(_INT, count)(list(range(start, start + count))) for start in (0, count))
            sums = builder.fadd(*(builder.shuffle_vector(sums, sums, half) for half in halves))
        return builder.extract_element(sums, _INT(0))

    return lanes.dtype(lanes), generate


def _define_operator(symbol: Callable[[Any, Any], Any], opcode: str) -> None:
    """Defines the operator between lanes, and with a number on its left. A product and a sum may fuse."""

    def result_type(left: Any, right: Any) -> Any:
        return right if isinstance(right, _Lanes) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (left, right), (left_type, right_type) = arguments, signature.args
        if left_type != right_type:
            left = _spread(builder, context.cast(builder, left, left_type, right_type.dtype))
        return getattr(builder, opcode)(left, right, flags=["contract"])

    type_callable(symbol)(lambda _: result_type)
    lower_builtin(symbol, _Lanes, _Lanes)(generate)
    lower_builtin(symbol, types.Number, _Lanes)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _spread(builder: Any, number: Any) -> Any:
    empty = ir.VectorType(number.type, LANES)(ir.Undefined)
    return builder.shuffle_vector(
        builder.insert_element(empty, number, _INT(0)), empty, ir.VectorType(_INT, LANES)(None)
    )


def _address(context: Any, builder: Any, array: Any, value: Any, row: Any, column: Any) -> Any:
    fields = context.make_array(array)(context, builder, value)
    number = cgutils.get_item_pointer(context, builder, array, fields, [row, column])
    return builder.bitcast(number, context.get_value_type(_Lanes(array.dtype)).as_pointer())
