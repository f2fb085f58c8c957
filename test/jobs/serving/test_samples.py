import numpy as np
import pyarrow as pa
import pytest

from recloom_jobs.serving.samples import sample_lists
from serving.models import manifest_for, save

USERS, ITEMS = 100, 120


def saved(folder, users, items, seen):
    return save(folder, manifest_for({"implicit": True}), users, items, seen, ids=lambda i: 2**60 + i, kind="long")


def test_users_run_from_light_to_heavy_with_their_best_unseen_items(tmp_path):
    random = np.random.default_rng(0)
    # Whole numbers, so that many scores tie.
    users, items = random.integers(1, 3, (USERS, 3)), random.integers(1, 4, (ITEMS, 3))
    # Users 2n and 2n + 1 have n + 1 items.
    seen = np.array([random.permutation(ITEMS) <= user // 2 for user in range(USERS)])
    names = pa.record_batch({"item": [str(2**60 + item) for item in range(60)], "name": [f"n{i}" for i in range(60)]})

    values = random.integers(1, 4, seen.shape)
    rows = pa.record_batch({"user": seen.nonzero()[0], "item": seen.nonzero()[1], "value": values[seen]})

    samples = sample_lists(saved(tmp_path, users, items, seen), [rows[:0], rows[:300], rows[300:]], [names])

    def described(item):
        return {"item": str(2**60 + item), "name": f"n{item}" if item < 60 else None}

    assert [sample["items"] for sample in samples] == [5, 25, 45, 50]
    for sample, user in zip(samples, [8, 48, 88, 98], strict=True):
        scores, popularity = items @ users[user], seen.sum(axis=0)
        best = sorted(np.flatnonzero(~seen[user]).tolist(), key=lambda item: -scores[item])[:10]
        known = sorted(np.flatnonzero(seen[user]).tolist(), key=lambda item: (-values[user, item], -popularity[item]))[
            :10
        ]
        assert sample["user"] == str(2**60 + user)
        assert sample["recommended"] == [{**described(item), "score": scores[item]} for item in best]
        assert sample["history"] == [described(item) for item in known]


@pytest.mark.parametrize(("vector", "lists"), [(1, [[]]), (0, [])])
def test_a_user_who_has_seen_all_gets_no_items_and_one_without_factors_is_left_out(tmp_path, vector, lists):
    model = saved(tmp_path, np.full((3, 1), vector), np.ones((3, 1)), np.ones((3, 3), bool))
    assert [sample["recommended"] for sample in sample_lists(model, [], [])] == lists
