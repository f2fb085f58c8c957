"""A data set in the forms that recloom's solver and scorer take. Ids serve as indexes."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pyarrow.csv

from recloom_jobs.core.packing import Triples, pack
from recloom_jobs.models.als.model import Als
from recloom_jobs.models.model import FittedFactors
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.scoring.score import Candidates, score
from recloom_jobs.scoring.statistics import summarise
from speed.data import DataSet
from speed.script import CORES


@dataclass(frozen=True)
class InMemory:
    train: Triples
    held: Triples
    users: int
    items: int

    def fit(self, model: Als) -> FittedFactors:
        """From unsorted rows, so packing counts."""
        return model.fit_in_task(pack(*self.train, self.users, self.items), CORES)

    def held_out(self, relevant_from: float = 0) -> HeldOut:
        """Without seen items, since MLlib's recommendations cannot leave them out."""
        lists = pack(*self.held, self.users, self.items).by_user
        users = np.flatnonzero(np.diff(lists.indptr)).astype(np.int32)
        nothing = np.zeros(len(users) + 1, np.int64), np.empty(0, np.int32)
        starts, values = np.append(lists.indptr[users], len(lists.indices)), lists.values.astype(np.float64)
        return HeldOut(users, *nothing, starts, lists.indices, values, values >= relevant_from, *nothing)

    def metrics(
        self, fit: FittedFactors, held_out: HeldOut, names: list[str], candidates: Candidates = "all"
    ) -> list[float]:
        catalog = Catalog(np.ones(self.items, np.int32), self.users, ())
        protocol = {"exclude_seen": False, "breakdown": False}
        accumulator = score(
            held_out,
            fit.scores(held_out.user),
            catalog,
            metrics=names,
            candidates=candidates,
            threads=CORES,
            **protocol,
        )
        estimates = summarise(accumulator, seed=0)
        return [estimates[name]["value"] for name in names]


@cache
def load(data: DataSet) -> InMemory:
    def triples(path: object) -> Triples:
        user, item, value = pyarrow.csv.read_csv(path).columns
        return np.array(user, np.int32), np.array(item, np.int32), np.array(value, np.float32)

    train, held = triples(data.train), triples(data.held_out)
    return InMemory(train, held, *(1 + int(max(train[side].max(), held[side].max())) for side in (0, 1)))


ALS = Als(
    feedback="implicit",
    rank=10,
    reg=0.1,
    alpha=1,
    iterations=10,
    penalty="count",
    nonnegative=False,
    seed=0,
    engine="native",
)
