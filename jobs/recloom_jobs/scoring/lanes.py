"""Tests 64 scores at once, which numba cannot be led to do by a plain loop. LLVM fits it to the host's vectors.

Scores are handled as *levels*: a float32's magnitude bits with its sign. Levels are integers that order as the scores
do, with −0 equal to 0, and no fast-math option can reason a test for infinity or NaN away.
"""

from typing import TYPE_CHECKING, Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from recloom_jobs.core.arrays import Int32s

LANES = 64
MAGNITUDE = 0x7FFFFFFF
INFINITY = 0x7F800000


def _lanes_above(_typing: Any, bits: Any, start: Any, floor: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), LANES)
        address = builder.gep(context.make_array(bits)(context, builder, arguments[0]).data, [arguments[1]])
        loaded = builder.load(builder.bitcast(address, vector.as_pointer()), align=4)
        zeros = vector([0] * LANES)
        floors = builder.shuffle_vector(builder.insert_element(zeros, arguments[2], ir.IntType(32)(0)), zeros, zeros)
        magnitudes = builder.and_(loaded, vector([MAGNITUDE] * LANES))
        levels = builder.select(builder.icmp_signed("<", loaded, zeros), builder.sub(zeros, magnitudes), magnitudes)
        above = builder.icmp_signed(">", levels, floors)
        broken = builder.icmp_signed(">=", magnitudes, vector([INFINITY] * LANES))
        return builder.bitcast(builder.or_(above, broken), ir.IntType(LANES))

    return types.int64(bits, types.intp, types.int32), generate


def _lowest_lane(_typing: Any, mask: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


if TYPE_CHECKING:

    def lanes_above(bits: Int32s, start: int, floor: int) -> int:
        """A mask of the `LANES` scores from flat index `start` whose level is above `floor`, or is not finite."""

    def lowest_lane(mask: int) -> int:
        """The index of the lowest set bit of a mask that is not 0."""

else:
    lanes_above = intrinsic(_lanes_above)
    lowest_lane = intrinsic(_lowest_lane)
