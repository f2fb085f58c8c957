"""The metrics against other people's implementations, and against published figures."""

import numpy as np
import pandas as pd
import pytest
import pytrec_eval
from scipy import stats
from sklearn import metrics as sklearn

from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.statistics import summarise
from scoring.cases import Case, factors, random_case, row

CASE = random_case(7, user_count=40, item_count=900, rank=8)
# Halves make every score exact in float32, and some of them ties.
CASE.users, CASE.items = (factors((side.vectors * 2).round() / 2) for side in (CASE.users, CASE.items))
SCORES = CASE.users.vectors.astype(float) @ CASE.items.vectors.T
UNSEEN = [np.setdiff1d(np.arange(900), row["seen"]) for row in CASE.rows]
RANKED = [
    items[np.argsort(-scores[items], kind="stable")].tolist() for scores, items in zip(SCORES, UNSEEN, strict=True)
]
RELEVANT = [[int(item) for item in row["items"]] for row in CASE.rows]
TRUTHS = np.concatenate([row["values"] for row in CASE.rows])
PREDICTIONS = np.concatenate([scores[items] for scores, items in zip(SCORES, RELEVANT, strict=True)])


def assert_scores(case, expected, tolerance=1e-12):
    summaries = summarise(case.score(list(expected)), seed=1)
    assert {text: summary["value"] for text, summary in summaries.items()} == pytest.approx(expected, abs=tolerance)


def test_equals_spark(spark):
    from pyspark.ml.evaluation import RegressionEvaluator
    from pyspark.mllib.evaluation import RankingMetrics

    lists = [(ranked[:50], relevant) for ranked, relevant in zip(RANKED, RELEVANT, strict=True)]
    ranking = RankingMetrics(spark.sparkContext.parallelize(lists, 1))
    pairs = spark.createDataFrame(pd.DataFrame({"prediction": PREDICTIONS, "label": TRUTHS}))
    expected = {name: RegressionEvaluator(metricName=name).evaluate(pairs) for name in ("rmse", "mse", "mae")}
    expected["mapAll@50"] = ranking.meanAveragePrecision
    for k in (5, 50):
        expected[f"precision@{k}"], expected[f"recall@{k}"] = ranking.precisionAt(k), ranking.recallAt(k)
        expected[f"ndcg@{k}"], expected[f"map@{k}"] = ranking.ndcgAt(k), ranking.meanAveragePrecisionAt(k)
    assert_scores(CASE, expected)


@pytest.mark.parametrize("k", [1, 10, 100])
def test_equals_trec_eval(k):
    names = {"precision": "P", "recall": "recall", "ndcg": "ndcg_cut", "mapAll": "map_cut", "hitRate": "success"}
    judgements = {str(user): dict.fromkeys(map(str, items), 1) for user, items in enumerate(RELEVANT)}
    run = {str(user): {str(item): -place for place, item in enumerate(items[:k])} for user, items in enumerate(RANKED)}
    measures = {f"{name}.{k}" for name in names.values()} | {"recip_rank", "num_rel_ret"}
    by_user = pd.DataFrame(pytrec_eval.RelevanceEvaluator(judgements, measures).evaluate(run)).T
    expected = {f"{ours}@{k}": by_user[f"{theirs}_{k}"].mean() for ours, theirs in names.items()}
    assert_scores(CASE, expected | {f"mrr@{k}": by_user.recip_rank.mean(), f"hits@{k}": by_user.num_rel_ret.sum()})


def test_equals_scikit_learn_and_scipy():
    aucs, percentiles = [], []
    for scores, unseen, relevant in zip(SCORES, UNSEEN, RELEVANT, strict=True):
        labels = np.isin(unseen, relevant)
        aucs.append(sklearn.roc_auc_score(labels, scores[unseen]))
        percentiles.extend((stats.rankdata(-scores[unseen])[labels] - 1) / (len(unseen) - 1))
    expected = {
        "auc": np.mean(aucs),
        "mpr": np.average(percentiles, weights=TRUTHS),
        "rmse": sklearn.root_mean_squared_error(TRUTHS, PREDICTIONS),
        "mse": sklearn.mean_squared_error(TRUTHS, PREDICTIONS),
        "mae": sklearn.mean_absolute_error(TRUTHS, PREDICTIONS),
    }
    assert_scores(CASE, expected)


def test_reproduces_popularity_on_gowalla(shared_data):
    train, test = (
        pd.read_csv(shared_data / "gowalla" / f"{part}.tsv.gz", sep="\t", names=["user", "item"])
        for part in ("train", "test")
    )

    def lists(pairs):
        pairs = pairs.sort_values(["user", "item"])
        return np.split(pairs.item.to_numpy(), np.flatnonzero(np.diff(pairs.user)) + 1)

    parts = enumerate(zip(lists(train), lists(test), strict=True))
    rows = [row(user, items.tolist(), seen=seen.tolist()) for user, (seen, items) in parts]
    item_users = np.bincount(train.item).astype(np.int32)
    case = Case(
        rows, factors(np.ones((len(rows), 1))), factors(item_users[:, None]), Catalog(item_users, len(rows), ())
    )
    assert len(rows) == 29_858
    assert_scores(case, {"recall@20": 0.04163, "ndcg@20": 0.03169}, tolerance=0.000005)
