"""A few users' lists beside their histories, for the report. Factors pass through a batch at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recloom_jobs.core.arrays import Float32s
from recloom_jobs.serving.lookup import look_up, names_of
from recloom_jobs.serving.saved import SavedModel

_ACTIVITY_QUANTILES = (0.1, 0.5, 0.9, 0.99)
_LENGTH = 10


def sample_lists(
    model: SavedModel, rows: Iterable[pa.RecordBatch], names: Iterable[pa.RecordBatch]
) -> list[dict[str, Any]]:
    """From light users to heavy ones. A history is ordered by its values in the fitted `rows`, then by popularity."""
    chosen = _typical_users(model)
    vectors = look_up(model.batches("userFactors", ["id", "features"]), chosen)
    users = [user for user in chosen if any(vectors.get(user, []))]
    seen = look_up(model.batches("seenItems", ["id", "seen"]), users)
    popularity, values = model.item_users(), _values(rows, users)
    histories = {
        user: sorted(seen[user], key=lambda item: (-values[user, item], -popularity[item]))[:_LENGTH] for user in users
    }
    lists = _best(model, {user: np.array(vectors[user], np.float32) for user in users}, seen)

    shown = {item for user in users for item in [*histories[user], *dict(lists[user])]}
    user_ids = look_up(model.batches("userIds", ["id", "user"]), users)
    item_ids = look_up(model.batches("itemIds", ["id", "item"]), shown)
    named = names_of(names, list(item_ids.values())) if shown else {}
    described = {index: {"item": str(item), "name": named.get(item)} for index, item in item_ids.items()}
    return [
        {
            "user": str(user_ids[user]),
            "items": len(seen[user]),
            "history": [described[item] for item in histories[user]],
            "recommended": [{**described[item], "score": score} for item, score in lists[user]],
        }
        for user in users
    ]


def _typical_users(model: SavedModel) -> list[int]:
    """At each quantile of the number of items, the user with the lowest id."""
    users_with: Counter[int] = Counter()
    first_with: dict[int, int] = {}
    for batch in model.batches("seenItems", ["id", "seen"]):
        sizes = pa.table({"id": batch["id"], "size": pc.list_value_length(batch["seen"])})
        for group in sizes.group_by("size", use_threads=False).aggregate([("id", "min"), ("id", "count")]).to_pylist():
            users_with[group["size"]] += group["id_count"]
            first_with[group["size"]] = min(group["id_min"], first_with.get(group["size"], group["id_min"]))
    ascending = sorted(users_with)
    at_most = np.cumsum([users_with[size] for size in ascending])
    places = np.searchsorted(at_most, np.multiply(_ACTIVITY_QUANTILES, users_with.total()))
    return [first_with[ascending[place]] for place in np.unique(places)]


def _values(rows: Iterable[pa.RecordBatch], users: list[int]) -> dict[tuple[int, int], float]:
    values: dict[tuple[int, int], float] = defaultdict(lambda: -np.inf)
    for batch in rows:
        own = batch.filter(np.isin(batch["user"], users)).to_pylist()
        values.update({(row["user"], row["item"]): row["value"] for row in own})
    return values


def _best(
    model: SavedModel, vectors: dict[int, Float32s], seen: dict[int, list[int]]
) -> dict[int, list[tuple[int, float]]]:
    """Each user's best unseen items with their scores, as `one_user` ranks them."""
    best: dict[int, list[tuple[int, float]]] = {user: [] for user in vectors}
    for items, factors in model.item_vectors():
        for user, vector in vectors.items():
            scores = np.einsum("ij,j->i", factors, vector)
            order = np.lexsort((items, -scores))
            top = order[~np.isin(items[order], seen[user])][:_LENGTH]
            entries = [*best[user], *zip(items[top].tolist(), scores[top].tolist(), strict=True)]
            best[user] = sorted(entries, key=lambda entry: (-entry[1], entry[0]))[:_LENGTH]
    return best
