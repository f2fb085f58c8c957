import operator
import pickle
import tracemalloc
from dataclasses import replace
from functools import reduce
from unittest.mock import patch

import numpy as np
import pyarrow as pa
import pytest

from recloom_jobs.core.arrays import Factors
from recloom_jobs.core.errors import JobError
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import HeldOut
from recloom_jobs.scoring.score import score
from recloom_jobs.scoring.source import FactorScores
from recloom_jobs.scoring.statistics import summarise, summarise_groups
from scoring.cases import SCHEMA, Case, every_metric, factors, random_case, row

CASE = random_case(5, user_count=450, item_count=1000, rank=24)
METRICS = every_metric(3, 50)


def assert_same(a, b):
    assert (a.metrics, a.pairs, a.dropped_pairs) == (b.metrics, b.pairs, b.dropped_pairs)
    np.testing.assert_equal(a.exposure, b.exposure)
    for ours, theirs in zip(*([t.overall, *t.by_activity, *t.by_popularity] for t in (a, b)), strict=True):
        assert (ours.label, ours.users, list(ours.sums)) == (theirs.label, theirs.users, list(theirs.sums))
        np.testing.assert_allclose(list(ours.sums.values()), list(theirs.sums.values()), rtol=1e-13)


def mapped(array, file):
    np.save(file, array)
    return np.load(file, mmap_mode="r")


@pytest.mark.parametrize("user_count", [450, 100_000])
@pytest.mark.parametrize("candidates", ["all", "listed"])
def test_blocks_order_and_threads_change_nothing(candidates, user_count):
    case = replace(CASE, catalog=replace(CASE.catalog, user_count=user_count))
    case.protocol = {"candidates": candidates, "breakdown": True}
    whole = case.score(METRICS)
    blocks = np.split(np.random.default_rng(1).permutation(450), [1, 1, 8, 230])
    assert_same(reduce(operator.add, [case.only(block).score(METRICS, threads=3) for block in blocks]), whole)
    with patch("recloom_jobs.scoring.score._BATCH_USERS", 200):
        assert_same(case.score(METRICS), whole)


def test_reads_batches_slices_and_chunks_of_arrow():
    table = pa.Table.from_pylist(CASE.rows, SCHEMA)
    expected = vars(HeldOut.from_arrow(table).block(10, 30))
    for source in (table.to_batches()[0].slice(10, 20), pa.concat_tables([table.slice(10, 5), table.slice(15, 15)])):
        for name, array in vars(HeldOut.from_arrow(source)).items():
            np.testing.assert_array_equal(array, expected[name], strict=True)
    assert len(HeldOut.from_arrow(pa.Table.from_batches([], SCHEMA))) == 0


def test_scores_from_mapped_files_without_copying_the_items(tmp_path):
    case = replace(CASE.only(range(5)), items=factors(np.random.default_rng(1).normal(size=(200_000, 24))))
    case.catalog = replace(CASE.catalog, item_users=np.ones(200_000, np.int32))
    options = {"exclude_seen": True, "candidates": "all", "breakdown": False, "threads": 2}
    expected = case.score(["ndcg@50", "auc", "rmse"], **options)
    held_out, users, items = (
        type(part)(**{name: mapped(array, tmp_path / f"{index}{name}.npy") for name, array in vars(part).items()})
        for index, part in enumerate(
            [HeldOut.from_arrow(pa.Table.from_pylist(case.rows, SCHEMA)), case.users, case.items]
        )
    )
    tracemalloc.start()
    try:
        accumulator = score(held_out, FactorScores(users, items), case.catalog, metrics=expected.metrics, **options)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert_same(accumulator, expected)
    assert peak < items.vectors.nbytes / 4


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("broken", [np.nan, np.inf, -np.inf, 1e30, -1e30])
@pytest.mark.parametrize(
    ("metric", "candidates"), [("ndcg@1", "all"), ("auc", "all"), ("rmse", "all"), ("ndcg@1", "heldOut")]
)
def test_a_score_that_is_not_finite_is_divergence(broken, metric, candidates):
    vectors = np.ones((2000, 2))
    vectors[1500, 0] = broken
    case = Case([row(0, [1500])], factors([[1e30, 1]]), factors(vectors), Catalog(np.ones(2000, np.int32), 1, ()))
    with pytest.raises(JobError) as raised:
        case.score([metric], candidates=candidates, threads=2)
    assert raised.value.code == "diverged"


def test_refuses_factors_of_the_wrong_length():
    with pytest.raises(ValueError, match="a row for each"):
        replace(CASE, users=Factors(CASE.users.vectors[1:], CASE.users.known[1:])).score(["auc"])


@pytest.mark.parametrize("metrics", [METRICS, ["coverage@5"], []], ids=len)
def test_an_accumulator_survives_storage(metrics):
    accumulator = CASE.score(metrics, breakdown=True)
    for copy in (MetricAccumulator.from_bytes(accumulator.to_bytes()), pickle.loads(pickle.dumps(accumulator))):
        assert_same(copy, accumulator)
        assert summarise(copy, seed=1) == summarise(accumulator, seed=1)


def test_an_accumulator_of_another_format_is_refused():
    with patch("recloom_jobs.scoring.accumulator._FORMAT", 2):
        content = CASE.score(["mae"]).to_bytes()
    with pytest.raises(JobError, match="have format 2"):
        MetricAccumulator.from_bytes(content)


def test_groups_hold_a_third_of_the_training_pairs_each():
    item_users = np.array([1, 6, 3, 1, 1, 3, 2, 1], np.int32)
    rows = [row(0, [-1, 1, 3], seen=[0]), row(1, [1], seen=[0, 2]), row(2, [6], seen=[0, 1, 2, 3, 4])]
    case = Case(rows, factors([[1]] * 3), factors(item_users[:, None]), Catalog(item_users, 6, (2, 4)))
    groups = summarise_groups(case.score(["recall@1"], breakdown=True), seed=1)
    for group in [*groups["byUserActivity"], *groups["byItemPopularity"]]:
        group["recall"] = group.pop("metrics")["recall@1"]["value"]
    assert groups["byUserActivity"] == [
        {"minItems": 1, "maxItems": 2, "users": 2, "recall": pytest.approx((1 / 3 + 1) / 2)},
        {"minItems": 5, "maxItems": None, "users": 1, "recall": 0},
    ]
    # Nobody held out items 2 or 5, which are the middle.
    assert groups["byItemPopularity"] == [
        {"group": "head", "minUsers": 6, "maxUsers": 6, "items": 1, "users": 2, "recall": 1},
        {"group": "tail", "minUsers": 1, "maxUsers": 2, "items": 5, "users": 2, "recall": 0},
    ]
