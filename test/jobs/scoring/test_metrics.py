"""Each metric against a case worked out by hand."""

import subprocess
import sys
from dataclasses import replace
from math import log2, sqrt
from pathlib import Path

import numpy as np
import pytest

import recloom_jobs
from recloom_jobs.core.errors import InputError
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.scoring.statistics import summarise
from recloom_jobs.serving.queries import Queries
from scoring.cases import Case, every_metric, factors, row

# Items 0 to 5 score 6 to 1 for user 0, and -6 to -1 for user 1. The model does not know user 2.
#   user 0 has seen 0 and ranks 1* 2 3* 4 5 cold*    (* relevant)
#   user 1 has seen 5 and ranks 4 3* 2 1 0
CASE = Case(
    rows=[
        row(0, [-1, 1, 3, 4], seen=[0], values=[3, 4, 5, 1], relevant=[True, True, True, False], negatives=[0, 2]),
        row(1, [3], seen=[5], values=[2], negatives=[-1, 0]),
        row(2, [2], seen=[0], values=[4], negatives=[1]),
    ],
    users=factors([[1], [-1], [0]], unknown=[2]),
    items=factors([[6], [5], [4], [3], [2], [1]]),
    catalog=Catalog(np.array([8, 4, 2, 2, 1, 1], np.int32), 8, ()),
)

BY_HAND = {
    "precision@3": (2 / 3 + 1 / 3 + 0) / 3,
    "precision@100": (2 / 100 + 1 / 100 + 0) / 3,
    "recall@3": (2 / 3 + 1 + 0) / 3,
    "ndcg@3": ((1 + 1 / 2) / (1 + 1 / log2(3) + 1 / 2) + 1 / log2(3) + 0) / 3,
    "map@2": (1 / 2 + 1 / 2 + 0) / 3,
    "map@3": ((1 + 2 / 3) / 3 + 1 / 2 + 0) / 3,
    "mapAll@2": (1 / 3 + 1 / 2 + 0) / 3,
    "mrr@3": (1 + 1 / 2 + 0) / 3,
    "hitRate@1": 1 / 3,
    "hitRate@3": 2 / 3,
    "hits@3": 3,
    "hitPosition@1": 0,
    "hitPosition@5": (0 / 4 + 2 / 4 + 1 / 4) / 3,
    "mpr": (4 * 0 / 5 + 5 * 2 / 5 + 3 * 5 / 5 + 2 * 1 / 4 + 4 * 1) / (4 + 5 + 3 + 2 + 4),
    "auc": ((3 + 2 + 0) / 9 + 3 / 4 + 0) / 3,
    # The errors are 5 − 4, 3 − 5 and 2 − 1 for user 0, and −3 − 2 for user 1.
    "mse": (1 + 4 + 1 + 25) / 4,
    "rmse": sqrt(31 / 4),
    "mae": (1 + 2 + 1 + 5) / 4,
    "rmse@2": sqrt((1 + 4 + 25) / 3),
    "coverage@2": 4 / 6,
    # The items are in 0, 0, 1, 1, 2 and 2 lists.
    "gini@3": (-1 * 1 + 1 * 1 + 3 * 2 + 5 * 2) / (6 * 6),
    "novelty@2": ((1 + 2) / 2 + (3 + 2) / 2 + 0) / 3,
}


def values(case, metrics, **options):
    return {text: summary["value"] for text, summary in summarise(case.score(metrics, **options), seed=1).items()}


@pytest.mark.parametrize("metric", BY_HAND)
def test_a_metric_asked_for_alone(metric):
    assert values(CASE, [metric]) == pytest.approx({metric: BY_HAND[metric]}, abs=1e-14)


def test_all_metrics_from_one_pass():
    assert {Metric.parse(text).name for text in BY_HAND} == {Metric.parse(text).name for text in every_metric(1)}
    assert values(CASE, list(BY_HAND)) == pytest.approx(BY_HAND, abs=1e-14)


@pytest.mark.parametrize(
    ("protocol", "mrr", "auc"),
    [
        # 0 1* 2 3* 4 5 cold*, and 5 4 3* 2 1 0
        ({"exclude_seen": False}, (1 / 2 + 1 / 3 + 0) / 3, ((3 + 2 + 0) / 12 + 3 / 5 + 0) / 3),
        # 1* 3* 4 cold*, and 3*; only user 0 has an item that is not relevant
        ({"candidates": "heldOut"}, (1 + 1 + 0) / 3, (1 + 1 + 0) / 3),
        # 1* 2 3* 4 cold*, and 3* 0 cold
        ({"candidates": "listed"}, (1 + 1 + 0) / 3, ((2 + 1 + 0) / 6 + 1 + 0) / 3),
    ],
)
def test_other_protocols(protocol, mrr, auc):
    assert values(CASE, ["mrr@3", "auc"], **protocol) == pytest.approx({"mrr@3": mrr, "auc": auc})


def test_counts_users_and_pairs():
    accumulator = CASE.score(["rmse"])
    assert (accumulator.users, accumulator.pairs, accumulator.dropped_pairs) == (3, 4, 2)


def test_a_model_that_recommends_nothing_gets_the_worst_values():
    case = replace(CASE, users=factors([[0]] * 3, unknown=[0, 1, 2]))
    worst = {"ndcg@3": 0, "coverage@3": 0, "novelty@3": 0, "auc": 0, "hitPosition@3": 1, "gini@3": 1, "mpr": 1}
    assert values(case, list(worst)) == worst


def test_a_zero_vector_ranks_nothing_as_in_serving_but_its_errors_count():
    zero, unknown = (replace(CASE, users=factors([[0]] * 3, unknown=each)) for each in ([], [0, 1, 2]))
    ranking = ["ndcg@3", "coverage@3", "auc", "mpr"]
    assert not Queries.of(zero.users, None).factors.known.any()
    assert values(zero, ranking) == values(unknown, ranking)
    assert (zero.score(["rmse"]).pairs, unknown.score(["rmse"]).pairs) == (5, 0)


def test_parses_name_k_and_direction():
    metric = Metric.parse("mapAll@500")
    assert (metric.name, metric.k, str(metric), Metric.parse("auc").k) == ("mapAll", 500, "mapAll@500", None)
    metrics = [Metric.parse(text) for text in every_metric(7)]
    errors = {"rmse", "rmse@7", "mse", "mae"}
    assert {str(m) for m in metrics if m.is_error} == errors
    assert {str(m) for m in metrics if not m.higher_is_better} == errors | {"mpr", "hitPosition@7", "gini@7"}


@pytest.mark.parametrize(
    "text", ["ndcg", "ndcg@", "ndcg@0", "ndcg@k", "ndcg@01", "ndcg@1.5", "ndcg@100001", "auc@5", "NDCG@5", ""]
)
def test_refuses_what_is_not_a_metric(text):
    with pytest.raises(InputError) as raised:
        Metric.parse(text)
    assert raised.value.code == "unknown-metric"


def test_reading_results_needs_no_heavy_import():
    script = (
        "import sys, recloom_jobs.scoring.metrics, recloom_jobs.scoring.statistics;"
        "print(sorted({'numba', 'pyarrow', 'pandas', 'pyspark'} & set(sys.modules)))"
    )
    jobs = Path(recloom_jobs.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=jobs, text=True) == "[]\n"
