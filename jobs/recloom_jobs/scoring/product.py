"""A matrix product in which every score is the same chain of multiply-adds, in the order of the factors.

BLAS promises no such thing. OpenBLAS's AVX2 kernel sums in an order that depends on where a user and an item fall in
the product, so equal items would not tie, and a user's list would depend on who else was in their block.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from recloom_jobs.core.arrays import Float32s
from recloom_jobs.core.kernels import kernel

PATCH_USERS = 6
PATCH_ITEMS = 64


@kernel
def multiply(users: Float32s, items: Float32s, panel: Float32s, scores: Float32s) -> None:
    """Puts `users` × `items`ᵀ into `scores`, and 0 after the last item. Both sides of `scores` hold whole patches.

    `panel`, of rank × `PATCH_ITEMS`, is working space.
    """
    rank, width = users.shape[1], scores.shape[1]
    for first in range(0, width, PATCH_ITEMS):
        for column in range(PATCH_ITEMS):
            if first + column < len(items):
                item = items[first + column]
                for factor in range(rank):
                    panel[factor, column] = item[factor]
            else:
                for factor in range(rank):
                    panel[factor, column] = np.float32(0)
        for row in range(0, len(users), PATCH_USERS):
            _multiply_patch(users[row], panel, scores[row, first:], rank, width)


def _define_multiply_patch(_typing: Any, users: Any, panel: Any, scores: Any, _rank: Any, _width: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        # A strip's sums must stay in registers: they take 24 of AVX-512's 32, 12 of AVX2's 16, and 24 of NEON's 32.
        lanes = PATCH_ITEMS if "+avx512f" in context.codegen().magic_tuple()[2] else 16
        vector = ir.VectorType(ir.FloatType(), lanes)
        multiply_add = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(vector, [vector] * 3), f"llvm.fmuladd.v{lanes}f32"
        )
        user_data, panel_data, score_data = (
            context.make_array(kind)(context, builder, array).data
            for kind, array in zip(signature.args[:3], arguments[:3], strict=True)
        )
        rank, width = arguments[3:]
        index = rank.type

        def address(data: Any, row: Any, row_length: Any, column: Any, kind: Any) -> Any:
            element = builder.gep(data, [builder.add(builder.mul(row, row_length), column)])
            return builder.bitcast(element, kind.as_pointer())

        def broadcast(number: Any) -> Any:
            single = builder.insert_element(vector(None), number, index(0))
            return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), lanes)(None))

        for strip in map(index, range(0, PATCH_ITEMS, lanes)):
            sums = [cgutils.alloca_once_value(builder, vector(None)) for _ in range(PATCH_USERS)]
            with cgutils.for_range(builder, rank) as factor:
                items = builder.load(address(panel_data, factor.index, index(PATCH_ITEMS), strip, vector), align=4)
                for row, total in enumerate(sums):
                    user = builder.load(address(user_data, index(row), rank, factor.index, ir.FloatType()))
                    builder.store(builder.call(multiply_add, [broadcast(user), items, builder.load(total)]), total)
            for row, total in enumerate(sums):
                builder.store(builder.load(total), address(score_data, index(row), width, strip, vector), align=4)

    return types.none(users, panel, scores, types.intp, types.intp), generate


if TYPE_CHECKING:

    def _multiply_patch(users: Float32s, panel: Float32s, scores: Float32s, rank: int, width: int) -> None:
        """Fills the patch that starts at `scores` from the `PATCH_USERS` rows that start at `users`."""

else:
    _multiply_patch = intrinsic(_define_multiply_patch)
