"""Each user's part in each metric. A metric is the sum of its numerators over the sum of its denominators.

Each class computes the metrics of one `Basis` for a block of users. `among` is a mask over the block's held-out
pairs, and restricts a metric to them.
"""

import numpy as np

from recloom_jobs.core.arrays import Bools, Float64s, Int32s, Int64s
from recloom_jobs.core.ragged import best_first_keys, keys, midranks, owners, places
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.scoring.ranking import Ranks
from recloom_jobs.scoring.source import ScoreSource, can_score, finite_pairs
from recloom_jobs.scoring.top_k import NO_ITEM

Terms = tuple[Float64s, Float64s]


def _sums(rows: Int64s, user_count: int, weights: Float64s | None = None) -> Float64s:
    return np.bincount(rows, weights, user_count).astype(np.float64)


def _mean_over(users: Bools, numerators: Float64s, divisors: Float64s | int = 1) -> Terms:
    return np.divide(numerators, divisors, out=np.zeros(len(users)), where=users), users.astype(np.float64)


class HitTerms:
    def __init__(self, held_out: HeldOut, positions: Int64s) -> None:
        self._user_count = len(held_out)
        self._pairs = np.flatnonzero(held_out.relevant)
        self._rows = owners(held_out.item_starts)[self._pairs]
        self._positions = positions
        hits = np.flatnonzero(positions)
        self._hits = hits[np.argsort(keys(self._rows[hits], positions[hits]))]

    def terms(self, metric: Metric, among: Bools) -> Terms:
        assert metric.k is not None
        k, chosen = metric.k, among[self._pairs]
        sizes = _sums(self._rows[chosen], self._user_count)
        hits = self._hits[chosen[self._hits] & (self._positions[self._hits] <= k)]
        rows, positions, users = self._rows[hits], self._positions[hits], sizes > 0

        def total(gains: Float64s | None = None) -> Float64s:
            return _sums(rows, self._user_count, gains)

        match metric.name:
            case "precision":
                return _mean_over(users, total(), k)
            case "recall":
                return _mean_over(users, total(), sizes)
            case "ndcg":
                ideal_hits = np.minimum(sizes, k).astype(np.int64)
                ideals = np.cumsum([0, *(1 / np.log2(np.arange(ideal_hits.max(initial=0)) + 2))])
                return _mean_over(users, total(1 / np.log2(positions + 1)), ideals[ideal_hits])
            case "map":
                return _mean_over(users, total((places(rows) + 1) / positions), np.minimum(sizes, k))
            case "mapAll":
                return _mean_over(users, total((places(rows) + 1) / positions), sizes)
            case "mrr":
                return _mean_over(users, total((places(rows) == 0) / positions))
            case "hitRate":
                return _mean_over(users, np.minimum(total(), 1))
            case "hits":
                return _mean_over(users, total())
            case _:
                assert metric.name == "hitPosition"
                return total((positions - 1) / max(k - 1, 1)), total()


class RankTerms:
    def __init__(self, held_out: HeldOut, ranks: Ranks, known_users: Bools) -> None:
        self._pairs = np.flatnonzero(held_out.relevant)
        self._rows = rows = owners(held_out.item_starts)[self._pairs]
        self._others = ranks.candidates - np.bincount(rows, minlength=len(held_out))
        competing = ranks.candidates[rows] - 1
        self._weights = np.maximum(held_out.values[self._pairs], 0) * (competing > 0)
        self._percentiles = np.where(known_users[rows], ranks.midranks / np.maximum(competing, 1), 1)
        among_relevant = midranks(rows, keys(rows, (2 * ranks.midranks).astype(np.int64)))
        self._others_beaten = np.where(known_users[rows], self._others[rows] - (ranks.midranks - among_relevant), 0)

    def terms(self, metric: Metric, among: Bools) -> Terms:
        chosen = among[self._pairs]
        rows, user_count = self._rows[chosen], len(self._others)
        if metric.name == "mpr":
            weights = self._weights[chosen]
            return _sums(rows, user_count, weights * self._percentiles[chosen]), _sums(rows, user_count, weights)
        comparisons = _sums(rows, user_count) * self._others
        return _mean_over(comparisons > 0, _sums(rows, user_count, self._others_beaten[chosen]), comparisons)


def predictable(held_out: HeldOut, source: ScoreSource) -> Bools:
    """The held-out pairs whose user and item the model knows."""
    return can_score(source, owners(held_out.item_starts), held_out.items)


class ErrorTerms:
    def __init__(self, held_out: HeldOut, source: ScoreSource) -> None:
        self._user_count = len(held_out)
        self._pairs = np.flatnonzero(predictable(held_out, source))
        self._rows = owners(held_out.item_starts)[self._pairs]
        self._predictions = finite_pairs(source, self._rows, held_out.items[self._pairs])
        self._errors = self._predictions - held_out.values[self._pairs]

    def terms(self, metric: Metric, among: Bools) -> Terms:
        chosen = among[self._pairs]
        if metric.k is not None:
            best_first = np.argsort(best_first_keys(self._rows, self._predictions), kind="stable")
            chosen[best_first[places(self._rows) >= metric.k]] = False
        rows, errors = self._rows[chosen], self._errors[chosen]
        losses = np.abs(errors) if metric.name == "mae" else np.square(errors)
        return _sums(rows, self._user_count, losses), _sums(rows, self._user_count)


class RarityTerms:
    def __init__(self, held_out: HeldOut, lists: Int32s, catalog: Catalog) -> None:
        self._rows, self._relevant = owners(held_out.item_starts), held_out.relevant
        self._lists = lists
        self._bits = np.log2(catalog.user_count / np.maximum(catalog.item_users, 1))

    def terms(self, metric: Metric, among: Bools) -> Terms:
        users = _sums(self._rows[self._relevant & among], len(self._lists)) > 0
        lists = self._lists[:, : metric.k]
        filled = lists != NO_ITEM
        return _mean_over(users, self._bits[lists].sum(axis=1, where=filled), np.maximum(filled.sum(axis=1), 1))
