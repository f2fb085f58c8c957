"""The one scorer: from a model and held-out rows to the sums of every metric asked for."""

import operator
from collections.abc import Sequence
from functools import partial, reduce
from typing import Literal

import numpy as np

from recloom_jobs.core.arrays import Bools, Int32s, Int64s
from recloom_jobs.core.ragged import owners
from recloom_jobs.scoring.accumulator import Group, Label, MetricAccumulator, buckets_of
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.groups import activity_groups, popularity_groups
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.scoring.metrics import Basis, Metric
from recloom_jobs.scoring.rank_all import rank_all
from recloom_jobs.scoring.rank_subset import rank_subset
from recloom_jobs.scoring.ranking import Ranking
from recloom_jobs.scoring.source import TILE_USERS, ScoreSource, SourceSlice
from recloom_jobs.scoring.terms import ErrorTerms, HitTerms, RankTerms, RarityTerms, Terms, predictable
from recloom_jobs.scoring.top_k import NO_ITEM

Candidates = Literal["all", "heldOut", "listed"]

# Users are scored in batches, so that memory does not grow with their number.
_BATCH_USERS = 160 * TILE_USERS
_BATCH_LIST_ENTRIES = 8_000_000


def score(
    held_out: HeldOut,
    source: ScoreSource,
    catalog: Catalog,
    *,
    metrics: Sequence[str],
    exclude_seen: bool,
    candidates: Candidates,
    breakdown: bool,
    threads: int,
) -> MetricAccumulator:
    """`source` has the rows of `held_out`, in their order. With `exclude_seen`, no seen item may be relevant."""
    if len(source.known_users) != len(held_out) or len(source.known_items) != len(catalog.item_users):
        raise ValueError("Scores must have a row for each held-out user and a column for each item of the catalog.")
    parsed = [Metric.parse(text) for text in dict.fromkeys(metrics)]
    depth = min(max((metric.k or 0 for metric in parsed if not metric.is_error), default=0), len(source.known_items))
    with_ranks = any(metric.basis == "ranks" for metric in parsed)
    rank = (
        partial(rank_all, threads=threads)
        if candidates == "all"
        else partial(rank_subset, with_negatives=candidates == "listed")
    )
    size = min(_BATCH_USERS, TILE_USERS * max(_BATCH_LIST_ENTRIES // (TILE_USERS * max(depth, 1)), 1))
    known, rankable = source.known_users, source.rankable_users

    def score_batch(start: int) -> MetricAccumulator:
        batch, rows = held_out.block(start, start + size), slice(start, start + size)
        predictor, ranker = SourceSlice(source, start, known[rows]), SourceSlice(source, start, rankable[rows])
        if depth or with_ranks:
            ranking = rank(batch, ranker, depth=depth, with_ranks=with_ranks, exclude_seen=exclude_seen)
        else:
            ranking = Ranking(np.empty((len(batch), 0), np.int32), None)
        return _accumulate(batch, predictor, ranking, ranker.known_users, catalog, parsed, breakdown)

    return reduce(operator.add, map(score_batch, range(0, max(len(held_out), 1), size)))


def score_lists(
    held_out: HeldOut, source: ScoreSource, lists: Int32s, catalog: Catalog, metrics: Sequence[str]
) -> MetricAccumulator:
    """Scores lists that were found another way, as `Ranking.lists` describes them. The metrics must need no more."""
    parsed = list(map(Metric.parse, metrics))
    return _accumulate(held_out, source, Ranking(lists, None), source.known_users, catalog, parsed, breakdown=False)


def _accumulate(
    held_out: HeldOut,
    source: ScoreSource,
    ranking: Ranking,
    ranked: Bools,
    catalog: Catalog,
    metrics: list[Metric],
    breakdown: bool,
) -> MetricAccumulator:
    by_basis = _terms_by_basis(held_out, source, ranking, ranked, catalog, {metric.basis for metric in metrics})
    buckets, bucket_count = buckets_of(held_out.user, catalog.user_count)
    pair_rows = owners(held_out.item_starts)
    all_users, all_pairs = np.ones(len(held_out), np.bool_), np.ones(len(pair_rows), np.bool_)

    def terms_among(pairs: Bools, bases: set[Basis]) -> dict[Metric, Terms]:
        return {metric: by_basis[metric.basis].terms(metric, pairs) for metric in metrics if metric.basis in bases}

    def group(label: Label, terms: dict[Metric, Terms], users: Bools, pairs: Bools) -> Group:
        evaluated = users & (np.bincount(pair_rows[held_out.relevant & pairs], minlength=len(held_out)) > 0)
        sums = {
            str(metric): np.array([np.bincount(buckets, part * users, bucket_count) for part in parts], np.float64)
            for metric, parts in terms.items()
        }
        return Group(label, int(evaluated.sum()), sums)

    terms = terms_among(all_pairs, set(by_basis))
    activities = activity_groups(held_out, catalog) if breakdown else ()
    popularities = popularity_groups(held_out, catalog) if breakdown else ()
    exposure_depths = {metric.k for metric in metrics if metric.basis == "exposure" and metric.k}
    predicted = int(predictable(held_out, source).sum())
    return MetricAccumulator(
        metrics=tuple(map(str, metrics)),
        overall=group({}, terms, all_users, all_pairs),
        by_activity=tuple(group(label, terms, users, all_pairs) for label, users in activities),
        # Novelty describes lists and not held-out items, so it has no meaning for a group of those.
        by_popularity=tuple(
            group(label, terms_among(pairs, set(by_basis) - {"rarity"}), all_users, pairs)
            for label, pairs in popularities
        ),
        exposure={k: _exposure(ranking.lists[:, :k], catalog) for k in exposure_depths},
        pairs=predicted,
        dropped_pairs=len(pair_rows) - predicted,
    )


def _terms_by_basis(
    held_out: HeldOut, source: ScoreSource, ranking: Ranking, ranked: Bools, catalog: Catalog, bases: set[Basis]
) -> dict[Basis, HitTerms | RankTerms | RarityTerms | ErrorTerms]:
    by_basis: dict[Basis, HitTerms | RankTerms | RarityTerms | ErrorTerms] = {}
    if "hits" in bases:
        by_basis["hits"] = HitTerms(held_out, ranking.positions(held_out, len(catalog.item_users)))
    if ranking.ranks is not None:
        by_basis["ranks"] = RankTerms(held_out, ranking.ranks, ranked)
    if "rarity" in bases:
        by_basis["rarity"] = RarityTerms(held_out, ranking.lists, catalog)
    if "errors" in bases:
        by_basis["errors"] = ErrorTerms(held_out, source)
    return by_basis


def _exposure(lists: Int32s, catalog: Catalog) -> Int64s:
    return np.bincount(lists[lists != NO_ITEM], minlength=len(catalog.item_users))
