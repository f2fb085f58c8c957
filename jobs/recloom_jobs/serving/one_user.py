"""One user's list, with numpy alone: starting Spark, or even importing numba, would take longer than all the work."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from recloom_jobs.core.arrays import Bools, Factors, Float32s, Float64s, Int32s, SparseRows
from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.serving.history import check_foldable, objective_of, weighed
from recloom_jobs.serving.lookup import indexes_of, look_up
from recloom_jobs.serving.saved import SavedModel

_ROWS_PER_BLOCK = 1 << 14


def for_user(model: SavedModel, user: str, k: int, *, exclude_seen: bool) -> dict[str, Any]:
    index = indexes_of(model, "user", [user]).get(user)
    if index is None:
        return {**_popular(model, [], k), "unknown": [user]}
    vector = look_up(model.batches("userFactors", ["id", "features"]), [index]).get(index, [])
    seen = look_up(model.batches("seenItems", ["id", "seen"]), [index]).get(index, []) if exclude_seen else []
    if not any(vector):
        return {**_popular(model, seen, k), "unknown": [user]}
    return {**_personal(model, model.item_factors(), np.array(vector, np.float32), seen, k), "unknown": []}


def for_items(
    model: SavedModel, items: Sequence[str], values: Sequence[float] | None, k: int, *, exclude_seen: bool
) -> dict[str, Any]:
    """For a new user with these rows. Without values, each is one event, or the highest rating that was fitted."""
    manifest, factors = model.manifest, model.item_factors()
    check_foldable(manifest)
    objective = objective_of(manifest)
    found = {item: index for item, index in indexes_of(model, "item", items).items() if factors.known[index]}
    kept = [place for place, item in enumerate(items) if item in found]
    seen, pair = np.unique(np.array([found[items[place]] for place in kept], np.int32), return_inverse=True)
    starts = np.array([0, len(seen)])
    if values is None and not objective["implicit"]:
        rows = SparseRows(starts, seen, np.full(len(seen), manifest["highestValue"], np.float32))
    else:
        totals = np.bincount(pair, np.array(values or [1.0] * len(items))[kept]).astype(np.float64)
        merged = totals if manifest["merge"] == "sum" else totals / np.bincount(pair)
        rows = weighed(starts, seen, merged, manifest, model.item_users())
    vector = solve_one(rows.indices, rows.values, factors, **objective)
    excluded = seen.tolist() if exclude_seen else []
    answer = _personal(model, factors, vector, excluded, k) if vector.any() else _popular(model, excluded, k)
    return {**answer, "unknown": [item for item in items if item not in found]}


def solve_one(
    columns: Int32s,
    values: Float32s,
    items: Factors,
    *,
    implicit: bool,
    reg: float,
    alpha: float,
    penalty: str,
    nonnegative: bool,
) -> Float32s:
    """What the solver's `half_step` gives for one row."""
    rank, own, raw = items.vectors.shape[1], items.vectors[columns].astype(np.float64), values.astype(np.float64)
    weights = alpha * np.abs(raw) if implicit else np.ones(len(raw))
    targets = (1 + weights) * (raw > 0) if implicit else raw
    if not targets.any():
        return np.zeros(rank, np.float32)
    counted = np.count_nonzero(raw > 0) if implicit else len(raw)
    ridge = reg * {"count": counted, "plain": 1, "frequency": items.known.sum() + weights.sum()}[penalty]
    system = (own.T * weights) @ own + ridge * np.eye(rank) + (_gram(items.vectors) if implicit else 0)
    if np.linalg.matrix_rank(system, hermitian=True) < rank:
        message = f"At rank {rank} and reg {reg:g}, these items give no single best vector."
        raise JobError("singular-system", message, "Give more items, or fit with a higher reg.")
    if nonnegative:
        from scipy.optimize import nnls

        lower = np.linalg.cholesky(system)
        solution = nnls(lower.T, np.linalg.solve(lower, targets @ own), maxiter=50 * rank)[0]
    else:
        solution = np.linalg.solve(system, targets @ own)
    if not np.abs(solution).max() < np.finfo(np.float32).max:
        raise InputError("bad-weight", "The values are too large to score with.", "Give smaller ones.")
    return np.asarray(solution, np.float32)


def _gram(vectors: Float32s) -> Float64s:
    total = np.zeros((vectors.shape[1],) * 2)
    for start in range(0, len(vectors), _ROWS_PER_BLOCK):
        block = vectors[start : start + _ROWS_PER_BLOCK].astype(np.float64)
        total += block.T @ block
    return total


def _personal(model: SavedModel, items: Factors, vector: Float32s, excluded: list[int], k: int) -> dict[str, Any]:
    # Not through BLAS, which may round equal rows differently by where they lie, and so lose ties.
    scores = np.einsum("ij,j->i", items.vectors, vector)
    best = _best(scores, items.known, excluded, k)
    return {"source": "model", "items": _rows(model, best, scores[best].tolist())}


def _popular(model: SavedModel, excluded: list[int], k: int) -> dict[str, Any]:
    users = model.item_users()
    best = _best(users, users > 0, excluded, k)
    return {"source": "popular", "items": _rows(model, best, [None] * len(best))}


def _best(scores: Float32s | Int32s, offered: Bools, excluded: list[int], k: int) -> list[int]:
    """Lower items win ties."""
    items = np.setdiff1d(np.flatnonzero(offered), excluded, assume_unique=True)
    if len(items) > k:
        items = items[scores[items] >= np.partition(scores[items], -k)[-k]]
    return [int(item) for item in items[np.argsort(-scores[items], kind="stable")[:k]]]


def _rows(model: SavedModel, items: list[int], scores: Sequence[float | None]) -> list[dict[str, Any]]:
    ids = look_up(model.batches("itemIds", ["id", "item"]), items)
    return [
        {"rank": rank, "item": ids[item], "score": score}
        for rank, (item, score) in enumerate(zip(items, scores, strict=True), 1)
    ]
