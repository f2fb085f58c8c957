"""The matrix in d × d blocks, and the work on one block. An index i lies in stripe i % d, at row i // d.

Stratum s is the d blocks of user stripe u and item stripe (u + s) % d. They share no row or column, so they can be
updated at once. A stripe's weights have a row for each index: its factors, then its bias.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from recloom_jobs.core.arrays import Float32s, Int32s, Int64s
from recloom_jobs.core.kernels import kernel

Side = Literal["user", "item"]
SIDES: tuple[Side, Side] = ("user", "item")

_INITIAL_SD = 0.1


@dataclass(frozen=True)
class Block:
    """Pairs by rising user and then item, both as rows of their stripes."""

    stripe: int
    stratum: int
    users: Int32s
    items: Int32s
    values: Float32s


@dataclass(frozen=True)
class Problem:
    """All that the work on a block needs beside the block and its weights. It is sent to the tasks."""

    stripes: int
    users: int
    items: int
    mean: float
    rank: int
    reg: float
    seed: int

    def item_stripe(self, block: Block) -> int:
        return (block.stripe + block.stratum) % self.stripes

    def start(self, side: Side, stripe: int) -> Float32s:
        rows = len(range(stripe, self.users if side == "user" else self.items, self.stripes))
        random = np.random.default_rng([self.seed, int(side == "item"), stripe])
        weights = random.standard_normal((rows, self.rank + 1), np.float32)
        weights *= _INITIAL_SD / self.rank**0.25
        weights[:, -1] = 0
        return weights

    def descend(self, block: Block, users: Float32s, items: Float32s, epoch: int, rate: float) -> None:
        """Updates the weights in place, a pair at a time, in an order drawn for this epoch and block."""
        order = np.random.default_rng([self.seed, 2, epoch, block.stripe, block.stratum]).permutation(len(block.values))
        constants = np.array([self.mean, self.reg, rate], np.float32)
        _descend(order, block.users, block.items, block.values, users, items, constants)

    def sums(self, block: Block, users: Float32s, items: Float32s) -> tuple[float, float]:
        """Over the block's pairs: the squared errors, and the squared weights of both sides."""
        return _sums(block.users, block.items, block.values, users, items, self.mean)

    def as_factors(self, side: Side, weights: Float32s) -> Float32s:
        """A user is (factors, mean + bias, 1) and an item (factors, 1, bias)."""
        bias, ones = weights[:, -1], np.ones(len(weights), np.float32)
        extra = (bias + np.float32(self.mean), ones) if side == "user" else (ones, bias)
        return np.column_stack([weights[:, :-1], *extra])


@kernel(fastmath=True)
def _descend(
    order: Int64s,
    rows: Int32s,
    columns: Int32s,
    values: Float32s,
    users: Float32s,
    items: Float32s,
    constants: Float32s,
) -> None:
    mean, reg, rate = constants[0], constants[1], constants[2]
    rank = users.shape[1] - 1
    for pair in order:
        user, item = users[rows[pair]], items[columns[pair]]
        product = np.float32(0)
        for factor in range(rank):
            product += user[factor] * item[factor]
        error = values[pair] - mean - user[rank] - item[rank] - product
        for factor in range(rank):
            of_user, of_item = user[factor], item[factor]
            user[factor] += rate * (error * of_item - reg * of_user)
            item[factor] += rate * (error * of_user - reg * of_item)
        user[rank] += rate * (error - reg * user[rank])
        item[rank] += rate * (error - reg * item[rank])


@kernel(fastmath=True)
def _sums(
    rows: Int32s, columns: Int32s, values: Float32s, users: Float32s, items: Float32s, mean: float
) -> tuple[float, float]:
    rank = users.shape[1] - 1
    errors = weights = 0.0
    for pair in range(len(values)):
        user, item = users[rows[pair]], items[columns[pair]]
        prediction = mean + float(user[rank]) + float(item[rank])
        weights += float(user[rank]) ** 2 + float(item[rank]) ** 2
        for factor in range(rank):
            of_user, of_item = np.float64(user[factor]), np.float64(item[factor])
            prediction += of_user * of_item
            weights += of_user * of_user + of_item * of_item
        errors += (values[pair] - prediction) ** 2
    return errors, weights
