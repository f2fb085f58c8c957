import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from recloom_jobs.core.errors import InputError
from recloom_jobs.scoring.accumulator import Group, MetricAccumulator, buckets_of
from recloom_jobs.scoring.statistics import difference, difference_over_folds, holm, summarise, summarise_folds
from scoring.cases import every_metric, factors, random_case

CASE = random_case(2, user_count=60, item_count=300, rank=4)


def accumulator_of(terms):
    """From each user's (numerator, denominator) for each metric."""
    count = len(next(iter(terms.values()))[0])
    buckets, size = buckets_of(np.arange(count, dtype=np.int32), count)
    sums = {
        metric: np.array([np.bincount(buckets, np.broadcast_to(part, count), size) for part in parts])
        for metric, parts in terms.items()
    }
    return MetricAccumulator(tuple(terms), Group({}, count, sums), (), (), {}, 0, 0)


def recalls(values):
    return accumulator_of({"recall@5": (values, 1)})


def covers(result, truth):
    return result["interval"]["low"] <= truth <= result["interval"]["high"]


# With 400 runs, a true rate of 0.95 lies within 0.03 of the observed one more than 99 times in 100.
@pytest.mark.parametrize("users", [40, 1000, 12_000])
def test_intervals_cover_95_percent_and_p_is_uniform(users):
    random = np.random.default_rng(users)
    truths = {"recall@5": 0.2, "hits@5": 1.0 * users, "rmse": np.sqrt(2)}
    covered, p_values = [], []
    for _ in range(400):
        ease, pairs = random.beta(2, 8, users), random.geometric(0.2, users)
        hits, rival_hits = random.binomial(5, ease, (2, users))
        # A user's errors are alike, so resampling pairs would give intervals that are too narrow.
        squares = random.uniform(0.5, 3.5, users) * random.chisquare(pairs)
        accumulator = accumulator_of({"recall@5": (hits / 5, 1), "hits@5": (hits, 1), "rmse": (squares, pairs)})
        summaries, gap = (
            summarise(accumulator, seed=1),
            difference(accumulator, recalls(rival_hits / 5), "recall@5", seed=1),
        )
        covered.append([covers(gap, 0), *(covers(summaries[metric], truth) for metric, truth in truths.items())])
        p_values.append(gap["p"])
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.03)
    # Ties in so few whole hits put a lump at p = 1, so compare rates instead of the whole distribution.
    assert np.mean(np.array(p_values) < 0.05) == pytest.approx(0.05, abs=0.03)
    assert [np.mean(np.array(p_values) < level) for level in (0.25, 0.5, 0.75)] == pytest.approx(
        [0.25, 0.5, 0.75], abs=0.07
    )


@pytest.mark.parametrize("users", [30, 3000])
def test_a_difference_agrees_with_the_paired_t_test(users):
    random = np.random.default_rng(1)
    a = random.uniform(0.2, 0.8, users)
    b = a + random.normal(-0.005, 0.05, users)
    ours, theirs = difference(recalls(a), recalls(b), "recall@5", seed=1), stats.ttest_rel(a, b)
    low, high = theirs.confidence_interval()
    assert (ours["value"], ours["p"]) == pytest.approx(((a - b).mean(), theirs.pvalue), rel=1e-6)
    assert ours["interval"] == pytest.approx({"low": low, "high": high}, abs=0.06 * (high - low))


def test_differences_without_spread():
    same = difference(recalls([0.1, 0.7, 0.4]), recalls([0.1, 0.7, 0.4]), "recall@5", seed=1)
    assert same == {"value": 0, "interval": {"low": 0, "high": 0}, "p": 1}
    assert difference(recalls([0.2, 0.8, 0.5]), recalls([0.1, 0.7, 0.4]), "recall@5", seed=1)["p"] == 0.25


def test_every_metric_gives_plain_seeded_json():
    a = CASE.score(every_metric(10))
    b = replace(CASE, users=factors(CASE.users.vectors[::-1], unknown=[3])).score(every_metric(10))
    summaries = summarise(a, seed=1)
    assert json.loads(json.dumps(summaries, allow_nan=False)) == summarise(a, seed=1) != summarise(a, seed=-1)
    assert list(summaries) == every_metric(10)
    for metric, summary in summaries.items():
        gap = difference(a, b, metric, seed=1)
        if metric.startswith(("coverage", "gini")):
            assert summary["interval"] is gap is summarise_folds([a, b], ratio=1)[metric]["interval"] is None
            assert difference_over_folds([a, b], [b, a], metric, ratio=1) is None
        else:
            json.dumps(gap, allow_nan=False)
            assert covers(summary, summary["value"])
            assert gap["value"] == summary["value"] - summarise(b, seed=1)[metric]["value"]
            assert covers(gap, gap["value"])


def test_no_interval_without_two_users_to_rest_on():
    none, one, two = (
        accumulator_of({"hitPosition@5": (np.multiply(hits, 0.5), hits)}) for hits in ([0, 0], [0, 1], [1, 1])
    )
    assert summarise(none, seed=1) == {"hitPosition@5": {"value": 1, "interval": None}}
    assert summarise(one, seed=1) == {"hitPosition@5": {"value": 0.5, "interval": None}}
    assert difference(two, one, "hitPosition@5", seed=1) is difference(none, two, "hitPosition@5", seed=1) is None


@pytest.mark.parametrize(("users", "metric"), [([], "ndcg@5"), ([], "coverage@5"), ([], "rmse"), ([0, 1], "auc")])
def test_nothing_to_score(users, metric):
    with pytest.raises(InputError, match=metric) as raised:
        summarise(CASE.only(users).score([metric], candidates="heldOut"), seed=1)
    assert raised.value.code == "nothing-to-score"


@pytest.mark.parametrize("stride", [1, 4096])
def test_many_users_spread_evenly_over_4096_buckets(stride):
    buckets, count = buckets_of(np.arange(100_000, dtype=np.int32) * stride, 10**9)
    assert count == 4096
    assert stats.chisquare(np.bincount(buckets, minlength=count)).pvalue > 0.01


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.7, 0.6]) == [1, 1]
    assert holm([]) == []


@pytest.mark.parametrize(("ratio", "factor"), [(1 / 2, 5 / 6), (1 / 5, 8 / 15)])
def test_folds_by_hand(ratio, factor):
    a, b = ([recalls([value] * 2) for value in values] for values in ([0.4, 0.5, 0.6], [0.35, 0.44, 0.53]))
    # t with 2 degrees of freedom is 4.302653, and the variance is multiplied by 1/3 + the ratio.
    margin = 4.302653 * np.sqrt(factor)
    summary, gap = summarise_folds(a, ratio)["recall@5"], difference_over_folds(a, b, "recall@5", ratio)
    assert (summary["value"], summary["sd"], gap["value"]) == pytest.approx((0.5, 0.1, 0.06))
    assert summary["interval"] == pytest.approx({"low": 0.5 - 0.1 * margin, "high": 0.5 + 0.1 * margin})
    assert gap["interval"] == pytest.approx({"low": 0.06 - 0.01 * margin, "high": 0.06 + 0.01 * margin})
    assert gap["p"] == pytest.approx(2 * stats.t.sf(6 / np.sqrt(factor), 2))


def test_a_fold_interval_stays_within_the_metric_s_range():
    assert summarise_folds([recalls([0.2]), recalls([0.7])], ratio=1)["recall@5"]["interval"] == {"low": 0, "high": 1}
