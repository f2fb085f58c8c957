"""What each metric means. L is a user's set of relevant held-out items, and positions count from 1.

A value is a mean over the users whose L is not empty, unless stated. A user who gets no list has no hits.
"""

import math
import re
from dataclasses import dataclass
from typing import Literal

from recloom_jobs.core.errors import InputError

# What a metric is computed from: where L lies in the top k, where it lies among all candidates, how often each item
# is recommended, how rare the recommended items are, or predicted values.
Basis = Literal["hits", "ranks", "exposure", "rarity", "errors"]

# The compiler has the same limit.
LONGEST_LIST = 100_000


@dataclass(frozen=True)
class _Family:
    basis: Basis
    higher_is_better: bool = True
    ceiling: float = 1.0


_FAMILIES = {
    # hits / k, even when the list is shorter than k.
    "precision@k": _Family("hits"),
    # hits / |L|. An item unknown to training stays in L, as a miss.
    "recall@k": _Family("hits"),
    # Σ over hits of 1 / log2(position + 1), over the same sum for hits at positions 1 to min(|L|, k).
    "ndcg@k": _Family("hits"),
    # Σ over hits of (hits so far / position), over min(|L|, k).
    "map@k": _Family("hits"),
    # The same sum over |L|.
    "mapAll@k": _Family("hits"),
    # 1 / position of the first hit; 0 without one.
    "mrr@k": _Family("hits"),
    # 1 with any hit, else 0.
    "hitRate@k": _Family("hits"),
    # The hits of all users: a total, not a mean.
    "hits@k": _Family("hits", ceiling=math.inf),
    # (position − 1) / (k − 1), as a mean over all hits. A hit at k = 1 gives 0; no hit at all gives 1.
    "hitPosition@k": _Family("hits", higher_is_better=False),
    # The share of the other candidates that rank above a relevant item, ties counting half, as a mean over all
    # relevant pairs weighted by max(value, 0). 1 for a user who gets no list; a user with one candidate is left out.
    "mpr": _Family("ranks", higher_is_better=False),
    # The share of (relevant, other) pairs of candidates in the right order, ties counting half. 0 for a user who gets
    # no list; a user with no other candidate is left out.
    "auc": _Family("ranks"),
    # The share of training items that are in some user's top k.
    "coverage@k": _Family("exposure"),
    # Σ (2i − n − 1) cᵢ / (n Σ cᵢ), for the n training items' rising counts c of top-k lists. 1 if all are 0.
    "gini@k": _Family("exposure", higher_is_better=False),
    # The mean over a user's top k of −log2(the item's training users / all training users); 0 for an empty list.
    "novelty@k": _Family("rarity", ceiling=math.inf),
    # The errors cover every held-out pair, relevant or not, whose user and item the model knows.
    # √(mean over pairs of (prediction − value)²).
    "rmse": _Family("errors", higher_is_better=False, ceiling=math.inf),
    # The same over each user's k pairs with the highest predictions.
    "rmse@k": _Family("errors", higher_is_better=False, ceiling=math.inf),
    # The mean over pairs of (prediction − value)².
    "mse": _Family("errors", higher_is_better=False, ceiling=math.inf),
    # The mean over pairs of |prediction − value|.
    "mae": _Family("errors", higher_is_better=False, ceiling=math.inf),
}


@dataclass(frozen=True)
class Metric:
    """For `ndcg@10`, `name` is 'ndcg', `k` is 10, and `str` gives the text back. Values run from 0 to `ceiling`."""

    name: str
    k: int | None
    basis: Basis
    higher_is_better: bool
    ceiling: float

    @staticmethod
    def parse(text: str) -> "Metric":
        name, at, k = text.partition("@")
        family = _FAMILIES.get(f"{name}@k" if at else name)
        if family is None or (at and not (re.fullmatch("[1-9][0-9]{0,15}", k) and int(k) <= LONGEST_LIST)):
            fix = f"Use one of {', '.join(_FAMILIES)}, where k is a whole number from 1 to {LONGEST_LIST}."
            raise InputError("unknown-metric", f"{text!r} is not a metric.", fix)
        return Metric(name, int(k) if at else None, family.basis, family.higher_is_better, family.ceiling)

    @property
    def is_error(self) -> bool:
        return self.basis == "errors"

    def __str__(self) -> str:
        return self.name if self.k is None else f"{self.name}@{self.k}"
