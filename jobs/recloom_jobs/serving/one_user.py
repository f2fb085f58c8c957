"""One user's list, with numpy alone: starting Spark, or even importing numba, would take longer than all the work."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from recloom_jobs.core.arrays import Bools, Factors, Float32s, Int32s
from recloom_jobs.serving.history import fold_in_model, merged, weighted
from recloom_jobs.serving.lookup import indexes_of, look_up
from recloom_jobs.serving.saved import SavedModel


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
    """A new user's list. Without values, each item is one event, or has the highest rating that was fitted."""
    manifest, solver, factors = model.manifest, fold_in_model(model), model.item_factors()
    found = {item: index for item, index in indexes_of(model, "item", items).items() if factors.known[index]}
    indexes = np.array([found.get(item, -1) for item in items], np.int32)
    given = np.array(values or [1.0] * len(items), np.float64)
    seen, merged_values = merged(manifest["merge"], indexes[indexes >= 0], given[indexes >= 0])
    if values is None and model.estimator.predicts_values:
        weights = np.full(len(seen), manifest["highestValue"], np.float32)
    else:
        weights = weighted(np.array([0, len(seen)]), seen, merged_values, manifest, model.item_users()).values
    vector = solver.fold_in_one(seen, weights, factors)
    excluded = seen.tolist() if exclude_seen else []
    answer = _personal(model, factors, vector, excluded, k) if vector.any() else _popular(model, excluded, k)
    return {**answer, "unknown": [item for item in items if item not in found]}


def _personal(model: SavedModel, items: Factors, vector: Float32s, excluded: list[int], k: int) -> dict[str, Any]:
    # BLAS is avoided: it may round equal rows differently by their position, which would break ties wrongly.
    scores = np.einsum("ij,j->i", items.vectors, vector)
    best = _best(scores, items.known, excluded, k)
    return {"source": "model", "items": _rows(model, best, scores[best].tolist())}


def _popular(model: SavedModel, excluded: list[int], k: int) -> dict[str, Any]:
    users = model.item_users()
    best = _best(users, users > 0, excluded, k)
    return {"source": "popular", "items": _rows(model, best, [None] * len(best))}


def _best(scores: Float32s | Int32s, eligible: Bools, excluded: list[int], k: int) -> list[int]:
    """The lower index wins a tie."""
    items = np.setdiff1d(np.flatnonzero(eligible), excluded, assume_unique=True)
    if len(items) > k:
        items = items[scores[items] >= np.partition(scores[items], -k)[-k]]
    return [int(item) for item in items[np.argsort(-scores[items], kind="stable")[:k]]]


def _rows(model: SavedModel, items: list[int], scores: Sequence[float | None]) -> list[dict[str, Any]]:
    ids = look_up(model.batches("itemIds", ["id", "item"]), items)
    return [
        {"rank": rank, "item": ids[item], "score": score}
        for rank, (item, score) in enumerate(zip(items, scores, strict=True), 1)
    ]
