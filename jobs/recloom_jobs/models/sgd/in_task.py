"""The blocks of a stratum, spread over the threads of one task."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from recloom_jobs.core.arrays import Float32s, SparseRows
from recloom_jobs.core.threads import parallel_for
from recloom_jobs.models.sgd.blocks import SIDES, Block, Problem, Side

Stripes = dict[Side, list[Float32s]]


class TaskEngine:
    def __init__(self, problem: Problem, by_user: SparseRows, threads: int) -> None:
        self._problem = problem
        self._threads = threads
        self._strata: list[list[Block]] = [[] for _ in range(problem.stripes)]
        for block in _blocks_of(by_user, problem.stripes):
            self._strata[block.stratum].append(block)

    def start(self) -> Stripes:
        return {side: [self._problem.start(side, stripe) for stripe in range(self._problem.stripes)] for side in SIDES}

    def run_epoch(self, weights: Stripes, epoch: int, rate: float) -> Stripes:
        updated = {side: [stripe.copy() for stripe in stripes] for side, stripes in weights.items()}

        def descend(block: Block) -> None:
            self._problem.descend(block, *self._weights_of(block, updated), epoch, rate)

        for stratum in self._strata:
            parallel_for(stratum, self._threads, descend)
        return updated

    def sums(self, weights: Stripes) -> list[tuple[float, float]]:
        sums = []

        def add(block: Block) -> None:
            sums.append(self._problem.sums(block, *self._weights_of(block, weights)))

        parallel_for(chain(*self._strata), self._threads, add)
        return sums

    def factors(self, weights: Stripes, side: Side) -> Float32s:
        problem = self._problem
        vectors = np.empty((sum(map(len, weights[side])), problem.rank + 2), np.float32)
        for stripe, own in enumerate(weights[side]):
            vectors[stripe :: problem.stripes] = problem.as_factors(side, own)
        return vectors

    def _weights_of(self, block: Block, weights: Stripes) -> tuple[Float32s, Float32s]:
        return weights["user"][block.stripe], weights["item"][self._problem.item_stripe(block)]


def _blocks_of(by_user: SparseRows, stripes: int) -> Iterator[Block]:
    users = np.repeat(np.arange(len(by_user), dtype=np.int32), np.diff(by_user.indptr))
    items = by_user.indices
    # numpy sorts 16-bit numbers by radix, in linear time.
    numbers = (users % stripes * stripes + (items - users) % stripes).astype(np.uint16)
    by_block = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
    for number, own in enumerate(by_block):
        if len(own):
            yield Block(*divmod(number, stripes), users[own] // stripes, items[own] // stripes, by_user.values[own])
