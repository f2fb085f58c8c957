"""Saved models written by hand, in several files and out of order, as Spark may leave them."""

import json

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from recloom_jobs.api import Als
from recloom_jobs.serving.saved import SavedModel, file_sizes
from recloom_jobs.store.files import LocalFiles


def als_for(settings):
    objective = {name: value for name, value in settings.items() if name != "implicit"}
    feedback = "implicit" if settings["implicit"] else "explicit"
    defaults = {"reg": 0.1, "penalty": "count", "nonnegative": False}
    return Als(**defaults | objective, feedback=feedback, rank=6, iterations=1, seed=0, engine="auto")


def manifest_for(settings, **changes):
    merge = "sum" if settings["implicit"] else "mean"
    return {
        "format": 1,
        "model": "Als",
        "params": als_for(settings).params,
        "merge": merge,
        "weightings": [],
        "highestValue": 5,
        **changes,
    }


def save(folder, manifest, users, items, seen, *, ids=str, kind="string"):
    """Index i has the id `ids(i)`. An item whose vector is zero was not fitted."""

    def write(part, **columns):
        table = pa.table(columns)
        table = table.take(np.random.default_rng(0).permutation(len(table)))
        (folder / part).mkdir(parents=True)
        for name, piece in enumerate([table[:0], table[:2], table[2:]]):
            pq.write_table(piece, folder / part / f"part-{name}.parquet")

    user_ids, item_ids = np.arange(len(users), dtype=np.int32), np.arange(len(items), dtype=np.int32)
    known = items.any(axis=1)
    write("userFactors", id=user_ids, features=list(users.astype(np.float32)))
    write("itemFactors", id=item_ids[known], features=list(items[known].astype(np.float32)))
    write("userIds", id=user_ids, user=[ids(user) for user in range(len(users))])
    write("itemIds", id=item_ids, item=[ids(item) for item in range(len(items))])
    write("itemUsers", id=item_ids[known], users=seen.sum(axis=0)[known])
    write("seenItems", id=user_ids, seen=[np.flatnonzero(row) for row in seen])
    facts = {
        "rank": items.shape[1],
        "users": len(users),
        "itemIndexes": len(items),
        "idTypes": {"user": kind, "item": kind},
    }
    sizes = file_sizes(LocalFiles(), str(folder))
    (folder / "recloom.json").write_text(json.dumps({**manifest, **facts, "fileSizes": sizes}))
    return SavedModel.open(LocalFiles(), str(folder))
