"""Builds the scorer's inputs from plain lists."""

from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from recloom_jobs.core.arrays import Factors
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.scoring.score import score
from recloom_jobs.scoring.source import FactorScores

SCHEMA = pa.schema(
    {
        "user": pa.int32(),
        "seen": pa.list_(pa.int32()),
        "items": pa.list_(pa.int32()),
        "values": pa.list_(pa.float64()),
        "relevant": pa.list_(pa.bool_()),
        "negatives": pa.list_(pa.int32()),
    }
)
HIT_FAMILIES = ["precision", "recall", "ndcg", "map", "mapAll", "mrr", "hitRate", "hits", "hitPosition"]


def every_metric(*ks):
    families = [*HIT_FAMILIES, "coverage", "gini", "novelty", "rmse"]
    return [f"{family}@{k}" for family in families for k in ks] + ["mpr", "auc", "rmse", "mse", "mae"]


def row(user, items, *, seen=(), values=None, relevant=None, negatives=()):
    return {
        "user": user,
        "seen": list(seen),
        "items": list(items),
        "values": [1.0] * len(items) if values is None else list(values),
        "relevant": [True] * len(items) if relevant is None else list(relevant),
        "negatives": list(negatives),
    }


def factors(vectors, unknown=()):
    vectors = np.array(vectors, np.float32)
    known = ~np.isin(np.arange(len(vectors)), list(unknown))
    vectors[~known] = 0
    return Factors(vectors, known)


@dataclass
class Case:
    rows: list
    users: Factors
    items: Factors
    catalog: Catalog
    protocol: dict = field(default_factory=dict)

    def score(self, metrics, **options):
        held_out = HeldOut.from_arrow(pa.Table.from_pylist(self.rows, SCHEMA))
        options = (
            {"exclude_seen": True, "candidates": "all", "breakdown": False, "threads": 1} | self.protocol | options
        )
        return score(held_out, FactorScores(self.users, self.items), self.catalog, metrics=metrics, **options)

    def only(self, indexes):
        indexes = np.array(indexes, int)
        users = Factors(self.users.vectors[indexes], self.users.known[indexes])
        return replace(self, rows=[self.rows[index] for index in indexes], users=users)


def random_case(seed, user_count, item_count, rank):
    """A model that knows everything, with held-out items that it tends to like."""
    random = np.random.default_rng(seed)
    users, items = factors(random.normal(size=(user_count, rank))), factors(random.normal(size=(item_count, rank)))
    rows = []
    for user, scores in enumerate(users.vectors @ items.vectors.T):
        liked = random.permutation(np.argsort(-scores - random.normal(size=item_count) * scores.std())[:60])
        seen, held = np.sort(liked[: random.integers(1, 20)]), np.sort(liked[20 : random.integers(21, 40)])
        rows.append(row(user, held, seen=seen, values=random.uniform(1, 5, len(held)), negatives=np.sort(liked[40:])))
    return Case(
        rows, users, items, Catalog(random.integers(1, user_count + 1, item_count, np.int32), user_count, (5, 12))
    )
