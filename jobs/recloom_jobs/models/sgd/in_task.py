"""The blocks of a stratum, spread over the threads of one task."""

from collections.abc import Iterator

import numpy as np

from recloom_jobs.core.arrays import Float32s, SparseRows
from recloom_jobs.core.kernels import in_parallel
from recloom_jobs.models.sgd.blocks import Block, Problem, Side

Stripes = dict[Side, list[Float32s]]


class TaskEngine:
    def __init__(self, problem: Problem, by_user: SparseRows, threads: int) -> None:
        self._problem = problem
        self._threads = min(threads, problem.stripes)
        self._strata: list[list[Block]] = [[] for _ in range(problem.stripes)]
        for block in _cut(by_user, problem.stripes):
            self._strata[block.stratum].append(block)

    def start(self) -> Stripes:
        sides: tuple[Side, Side] = ("user", "item")
        return {side: [self._problem.start(side, stripe) for stripe in range(self._problem.stripes)] for side in sides}

    def run_epoch(self, weights: Stripes, epoch: int, rate: float) -> Stripes:
        moved = {side: [stripe.copy() for stripe in stripes] for side, stripes in weights.items()}

        def step(blocks: list[Block]) -> None:
            def work(thread: int) -> None:
                for block in blocks[thread :: self._threads]:
                    self._problem.descend(block, *self._weights_of(block, moved), epoch, rate)

            in_parallel(self._threads, work)

        for stratum in self._strata:
            step(stratum)
        return moved

    def sums(self, weights: Stripes) -> list[tuple[float, float]]:
        blocks = [block for stratum in self._strata for block in stratum]

        def work(thread: int) -> list[tuple[float, float]]:
            own = blocks[thread :: self._threads]
            return [self._problem.sums(block, *self._weights_of(block, weights)) for block in own]

        return [sums for share in in_parallel(self._threads, work) for sums in share]

    def factors(self, weights: Stripes, side: Side) -> Float32s:
        problem = self._problem
        vectors = np.empty((sum(map(len, weights[side])), problem.rank + 2), np.float32)
        for stripe, own in enumerate(weights[side]):
            vectors[stripe :: problem.stripes] = problem.as_factors(side, own)
        return vectors

    def _weights_of(self, block: Block, weights: Stripes) -> tuple[Float32s, Float32s]:
        return weights["user"][block.stripe], weights["item"][self._problem.item_stripe(block)]


def _cut(by_user: SparseRows, stripes: int) -> Iterator[Block]:
    users = np.repeat(np.arange(len(by_user), dtype=np.int32), np.diff(by_user.indptr))
    items = by_user.indices
    # As 16-bit numbers they get a radix sort.
    numbers = (users % stripes * stripes + (items - users) % stripes).astype(np.uint16)
    by_block = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
    for number, own in enumerate(by_block):
        if len(own):
            yield Block(*divmod(number, stripes), users[own] // stripes, items[own] // stripes, by_user.values[own])
