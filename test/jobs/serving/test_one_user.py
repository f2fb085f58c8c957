import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import recloom_jobs
from models.als.als_oracle import OBJECTIVES, best_vectors, describe, random_table
from recloom_jobs.core.errors import JobError
from recloom_jobs.serving.one_user import for_items, for_user
from recloom_jobs.serving.saved import SavedModel
from recloom_jobs.store.files import LocalFiles
from serving.models import manifest_for, save

TABLE = random_table([-1, 0, 1, 2, 5])
SEEN = ~np.isnan(TABLE)
USERS = np.random.default_rng(1).normal(size=(60, 6)).astype(np.float32)
ITEMS = (np.random.default_rng(2).normal(size=(90, 6)) * SEEN.any(axis=0)[:, None]).astype(np.float32)
IMPLICIT, EXPLICIT = OBJECTIVES[0], OBJECTIVES[6]


def saved(folder, settings=IMPLICIT, items=ITEMS, ids=str, kind="string", **changes):
    return save(folder, manifest_for(settings, **changes), USERS, items, SEEN, ids=ids, kind=kind)


def listed(answer, column="item"):
    return [row[column] for row in answer["items"]]


def brute_force(scores, left_out, k):
    ranking = sorted(np.flatnonzero(ITEMS.any(axis=1) & ~left_out), key=lambda item: (-scores[item], item))
    return [str(item) for item in ranking[:k]], pytest.approx(scores[ranking[:k]], rel=1e-4, abs=1e-6)


@pytest.mark.parametrize("exclude_seen", [True, False])
def test_a_user_gets_what_brute_force_gives(tmp_path, exclude_seen):
    model = saved(tmp_path)
    for user, k in [(0, 1), (20, 10), (59, 500)]:
        answer = for_user(model, str(user), k, exclude_seen=exclude_seen)
        expected = brute_force(ITEMS.astype(float) @ USERS[user], SEEN[user] & exclude_seen, k)
        assert (listed(answer), listed(answer, "score")) == expected


def test_ties_go_to_the_lower_item(tmp_path):
    model = saved(tmp_path, items=np.tile(ITEMS[0], (90, 1)))
    assert listed(for_user(model, "1", 7, exclude_seen=False)) == list("0123456")


@pytest.mark.parametrize("settings", OBJECTIVES, ids=describe)
def test_a_new_user_equals_a_dense_solve(tmp_path, settings):
    model, expected = saved(tmp_path, settings), best_vectors(TABLE, ITEMS, settings)
    for user in (15, 40):
        own = np.flatnonzero(SEEN[user])
        answer = for_items(model, [*map(str, own), "5", "x"], [*TABLE[user, own], 1, 1], 10, exclude_seen=True)
        assert (listed(answer), listed(answer, "score")) == brute_force(ITEMS @ expected[user], SEEN[user], 10)
        assert answer["unknown"] == ["5", "x"]


@pytest.mark.parametrize(
    ("settings", "weightings", "given", "meant"),
    [
        (IMPLICIT, [], None, [2, 1]),
        (EXPLICIT, [], None, [5, 5]),
        (EXPLICIT, [], [1, 4, 2], [1.5, 4]),
        (IMPLICIT, [{"name": "log"}], [1, 4, 2], np.log([4, 5])),
        (IMPLICIT, [{"name": "binary"}], [1, -4, 2], [1, 0]),
        (IMPLICIT, [{"name": "clip", "max": 3.5}, {"name": "clip", "min": 3.2}], [1, 4, 2], [3.2, 3.5]),
    ],
)
def test_values_are_merged_and_weighed_as_in_the_fit(tmp_path, settings, weightings, given, meant):
    plain, model = saved(tmp_path / "plain", settings), saved(tmp_path / "model", settings, weightings=weightings)
    answer = for_items(model, ["7", "9", "7"], given, 5, exclude_seen=True)
    assert answer == for_items(plain, ["7", "9"], list(meant), 5, exclude_seen=True)


def test_those_with_nothing_to_go_on_get_popular_items(tmp_path):
    model, nothing = saved(tmp_path), np.zeros(90, bool)
    popular = brute_force(SEEN.sum(axis=0), nothing, 6)[0]
    for answer in (for_user(model, "x", 6, exclude_seen=True), for_items(model, ["x"], None, 6, exclude_seen=True)):
        assert (answer["source"], listed(answer), answer["unknown"]) == ("popular", popular, ["x"])
    disliking = for_items(model, [popular[0]], [-1], 5, exclude_seen=True)
    assert (disliking["source"], listed(disliking)) == ("popular", popular[1:])


@pytest.mark.parametrize(
    ("kind", "ids", "known", "unknown"),
    [
        ("string", lambda index: f"{index:03}", "007", ["7", " 007"]),
        ("int", lambda index: np.int32(index), "7", ["7.5", "x", "", str(2**32 + 7), "9" * 30]),
        ("long", lambda index: 2**60 + 2 * index, str(2**60 + 14), [str(2**60 + 15)]),
        ("double", lambda index: index / 2, "3.50", ["nan", "3.25"]),
    ],
)
def test_ids_are_matched_exactly(tmp_path, kind, ids, known, unknown):
    model = saved(tmp_path, ids=ids, kind=kind)
    best = int(brute_force(ITEMS @ USERS[7], SEEN[7], 1)[0][0])
    assert listed(for_user(model, known, 1, exclude_seen=True)) == [ids(best)]
    assert {for_user(model, text, 1, exclude_seen=True)["source"] for text in unknown} == {"popular"}


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"model": "Popularity", "params": {"by": "users"}}, "cannot-fold-in"),
        ({"settings": {**EXPLICIT, "reg": 0}}, "singular-system"),
    ],
)
def test_what_cannot_be_folded_in_is_refused(tmp_path, changes, code):
    with pytest.raises(JobError) as raised:
        for_items(saved(tmp_path, **changes), ["1"], None, 5, exclude_seen=True)
    assert raised.value.code == code


@pytest.mark.parametrize(
    ("text", "code"), [('{"format": 2}', "unknown-format"), ("{", "damaged-model"), ('{"format": 1}', "damaged-model")]
)
def test_a_manifest_that_cannot_be_read_is_refused(tmp_path, text, code):
    (tmp_path / "recloom.json").write_text(text)
    with pytest.raises(JobError) as raised:
        SavedModel.open(LocalFiles(), str(tmp_path))
    assert raised.value.code == code


def test_the_command_loads_no_slow_library(tmp_path):
    saved(tmp_path)
    request = {"model": str(tmp_path), "itemNames": None, "items": ["1", "2"], "k": 3, "excludeSeen": True}
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "recloom_jobs.serving"],
        input=json.dumps(request),
        cwd=Path(recloom_jobs.__file__).parents[1],
        capture_output=True,
        text=True,
        check=True,
    )
    assert len(json.loads(done.stdout)["items"]) == 3
    packages = {line.split("|")[-1].strip().partition(".")[0] for line in done.stderr.splitlines() if "." in line}
    assert "pyarrow" in packages
    assert not packages & {"numba", "pyspark", "scipy", "pandas"}
