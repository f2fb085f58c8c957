"""The vectors to rank items for, each with the items to leave out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from recloom_jobs.core.arrays import Bools, Factors, Int32s, Int64s
from recloom_jobs.core.arrow_lists import indptr_of
from recloom_jobs.scoring.rankable import rankable
from recloom_jobs.scoring.source import FactorScores
from recloom_jobs.scoring.top_k import TopLists, top_k


@dataclass(frozen=True)
class Queries:
    """Row `r` is never given the ascending items `excluded[excluded_indptr[r]:excluded_indptr[r + 1]]`."""

    factors: Factors
    excluded_indptr: Int64s
    excluded: Int32s

    @staticmethod
    def of(factors: Factors, excluded: pa.Array | None) -> Queries:
        if excluded is None:
            return Queries(rankable(factors), np.zeros(len(factors.known) + 1, np.int64), np.empty(0, np.int32))
        return Queries(rankable(factors), indptr_of(excluded), np.array(excluded.flatten(), np.int32))

    def exact(self, items: Factors, k: int, wanted: Bools | None = None) -> TopLists:
        source = FactorScores(self.factors, items)
        return top_k(source, k, excluded_starts=self.excluded_indptr, excluded=self.excluded, threads=1, wanted=wanted)
