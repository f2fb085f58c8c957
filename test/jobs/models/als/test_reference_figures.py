"""The solver reproduces what MLlib scores on public data, judged by a scorer that shares no code with recloom's."""

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

from recloom_jobs.core.packing import pack
from solving import fit_als

COMMON = {"iterations": 10, "penalty": "count", "nonnegative": False, "seed": 1, "threads": 2}


def test_gowalla_recall_and_ndcg(shared_data):
    train, test = (
        np.loadtxt(shared_data / "gowalla" / f"{part}.tsv.gz", np.int32, unpack=True) for part in ("train", "test")
    )
    shape = train.max(axis=1) + 1
    matrix = pack(*train, np.ones(train.shape[1], np.float32), *shape)
    users, items = fit_als(matrix, implicit=True, rank=64, reg=0.05, alpha=10, **COMMON)

    seen, relevant = (csr_array((np.ones(part.shape[1]), tuple(part)), shape=shape) for part in (train, test))
    gains = 1 / np.log2(np.arange(2, 22))
    recall = ndcg = 0
    for first in range(0, shape[0], 250):
        block = slice(first, first + 250)
        scores = users.vectors[block] @ items.vectors.T
        scores[seen[block].nonzero()] = -np.inf
        best = np.sort(np.partition(scores, -20)[:, -20:])
        owners, held_out = relevant[block].nonzero()
        places = (best[owners] > scores[owners, held_out, None]).sum(axis=1)
        sizes = np.bincount(owners)[owners][places < 20]
        recall += (1 / sizes).sum()
        ndcg += (gains[places[places < 20]] / gains.cumsum()[np.minimum(sizes, 20) - 1]).sum()

    assert recall / shape[0] == pytest.approx(0.142, rel=0.02)
    assert ndcg / shape[0] == pytest.approx(0.124, rel=0.02)


def test_movielens_rmse(shared_data):
    ratings = pd.read_csv(shared_data / "ml-latest-small" / "ratings.csv")
    user, item = (ratings[column].to_numpy(np.int32) for column in ("userId", "movieId"))
    value = ratings["rating"].to_numpy(np.float32)
    train = (user + item) % 5 != 0
    matrix = pack(user[train], item[train], value[train], user.max() + 1, item.max() + 1)
    users, items = fit_als(matrix, implicit=False, rank=10, reg=0.15, alpha=1, **COMMON)

    scored = ~train & users.known[user] & items.known[item]
    errors = (users.vectors[user[scored]] * items.vectors[item[scored]]).sum(axis=1) - value[scored]
    assert len(errors) == 19_246
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(0.872, abs=0.004)
