from functools import partial
from types import SimpleNamespace

import numpy as np
import pyarrow as pa
import pytest

from models.als.als_oracle import OBJECTIVES, best_vectors, describe, random_table, worst_error
from recloom_jobs.core.arrays import Factors
from recloom_jobs.core.errors import InputError
from recloom_jobs.serving.catalog import ServingCatalog
from recloom_jobs.serving.lists import ListTask, folded_vectors, saved_vectors, unit_vectors
from recloom_jobs.serving.lookup import names_of
from serving.models import als_for, manifest_for

TABLE = random_table([-1, 0, 1, 2, 5])
SEEN = ~np.isnan(TABLE)
KNOWN = SEEN.any(axis=0)
USERS = np.random.default_rng(1).normal(size=(60, 6)).astype(np.float32) * SEEN.any(axis=1)[:, None]
ITEMS = np.random.default_rng(2).normal(size=(90, 6)).astype(np.float32) * KNOWN[:, None]
ALLOWED = np.arange(90) % 3 > 0
CATALOG = ServingCatalog(pa.chunked_array([range(40), range(40, 90)]), Factors(ITEMS, KNOWN), SEEN.sum(axis=0), ALLOWED)
BATCH = pa.record_batch(
    {
        "query_id": range(60),
        "features": [None if user == 30 else vector for user, vector in enumerate(USERS)],
        "seen": [np.flatnonzero(row).astype(np.int32) for row in SEEN],
        "values": [row[~np.isnan(row)] for row in TABLE],
    }
)


def rows_of(vectors, k, exclude_seen=True):
    task = ListTask(SimpleNamespace(open=lambda: CATALOG), vectors, k, exclude_seen, None)
    return pa.Table.from_batches(task(iter([BATCH[:25], BATCH[25:]]))).to_pylist()


# The longest makes the task cut its batches.
@pytest.mark.parametrize("k", [1, 7, 100_000])
@pytest.mark.parametrize("exclude_seen", [True, False])
def test_lists_equal_brute_force(k, exclude_seen):
    expected = []
    for user in range(60):
        popular = user == 30 or not USERS[user].any()
        scores = CATALOG.item_users if popular else ITEMS.astype(float) @ USERS[user]
        eligible = np.flatnonzero(KNOWN & ALLOWED & ~(SEEN[user] & exclude_seen))
        for place, item in enumerate(eligible[np.argsort(-scores[eligible], kind="stable")][:k], 1):
            score, source = (None, "popular") if popular else (pytest.approx(scores[item], abs=1e-5), "model")
            expected.append({"query_id": user, "rank": place, "item": item, "score": score, "source": source})
    assert rows_of(saved_vectors, k, exclude_seen) == expected


def test_similarity_leaves_out_the_columns_that_hold_biases():
    batch = pa.record_batch({"features": [np.float32([3, 4, 1, 50]), np.float32([0, 0, 1, 50])]})
    catalog = ServingCatalog(CATALOG.ids, Factors(ITEMS[:, :4], KNOWN), CATALOG.item_users, ALLOWED)
    unit = unit_vectors(2, batch, catalog)
    np.testing.assert_allclose(unit.vectors, [[0.6, 0.8, 0, 0], [0, 0, 0, 0]])
    assert unit.known.tolist() == [True, False]


def test_names_are_found_whether_ids_were_declared_as_text_or_as_numbers():
    for ids in (["7", "8"], [7, 8]):
        assert names_of([pa.record_batch({"item": ids, "name": ["seven", "eight"]})], [8, 9]) == {8: "eight"}


@pytest.mark.parametrize("settings", OBJECTIVES, ids=describe)
def test_folding_in_equals_a_dense_solve(settings):
    folded = folded_vectors(als_for(settings), manifest_for(settings), BATCH[10:], CATALOG)
    assert worst_error(folded.vectors, best_vectors(TABLE, ITEMS, settings)[10:]) < 1e-5


def test_a_value_that_the_weighting_cannot_take_is_the_inputs_fault():
    manifest = manifest_for(OBJECTIVES[0], weightings=[{"name": "log"}])
    with pytest.raises(InputError) as raised:
        rows_of(partial(folded_vectors, als_for(OBJECTIVES[0]), manifest), 3)
    assert raised.value.code == "bad-weight"
