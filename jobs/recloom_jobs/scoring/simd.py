"""Compares 64 scores at once, which numba does not do for a plain loop. LLVM maps it to the host's SIMD width.

A score is compared by its key: a float32's magnitude bits with its sign. Keys are integers that order as the scores
do, with −0 equal to 0, and no fast-math option can remove a test of them for infinity or NaN.
"""

from typing import TYPE_CHECKING, Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from recloom_jobs.core.arrays import Int32s

SIMD_WIDTH = 64
MAGNITUDE = 0x7FFFFFFF
INFINITY = 0x7F800000


def _mask_above(_typing: Any, bits: Any, start: Any, threshold: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), SIMD_WIDTH)
        address = builder.gep(context.make_array(bits)(context, builder, arguments[0]).data, [arguments[1]])
        loaded = builder.load(builder.bitcast(address, vector.as_pointer()), align=4)
        zeros = vector([0] * SIMD_WIDTH)
        thresholds = builder.shuffle_vector(
            builder.insert_element(zeros, arguments[2], ir.IntType(32)(0)), zeros, zeros
        )
        magnitudes = builder.and_(loaded, vector([MAGNITUDE] * SIMD_WIDTH))
        keys = builder.select(builder.icmp_signed("<", loaded, zeros), builder.sub(zeros, magnitudes), magnitudes)
        above = builder.icmp_signed(">", keys, thresholds)
        not_finite = builder.icmp_signed(">=", magnitudes, vector([INFINITY] * SIMD_WIDTH))
        return builder.bitcast(builder.or_(above, not_finite), ir.IntType(SIMD_WIDTH))

    return types.int64(bits, types.intp, types.int32), generate


def _lowest_set_bit(_typing: Any, mask: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


if TYPE_CHECKING:

    def mask_above(bits: Int32s, start: int, threshold: int) -> int:
        """A mask of the `SIMD_WIDTH` scores from flat index `start` that are above `threshold`, or not finite."""

    def lowest_set_bit(mask: int) -> int:
        """The index of the lowest set bit of a mask that is not 0."""

else:
    mask_above = intrinsic(_mask_above)
    lowest_set_bit = intrinsic(_lowest_set_bit)
