import numpy as np
import pytest

from models.cases import packed, scores_of
from recloom_jobs.api import Biases, Popularity
from recloom_jobs.scoring.estimates import value_of
from recloom_jobs.scoring.metrics import Metric

# The mean is 3.
RATINGS = np.array([[5, 4, 0], [0, 2, 0], [0, 3, 1]])


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (Popularity(by="users"), [1, 3, 1]),
        (Popularity(by="value"), [5, 9, 1]),
        (Popularity(by="rating", damping=0), [5, 3, 1]),
        (Popularity(by="rating", damping=3), [3.5, 3, 2.5]),
    ],
)
def test_popularity_by_hand(model, expected):
    np.testing.assert_array_equal(scores_of(model.fit_in_task(packed(RATINGS), 1)), [expected] * 3)


def test_an_item_whose_values_cancel_is_still_known():
    assert Popularity(by="value").fit_in_task(packed(np.array([[1], [-1]])), 1).items.known.all()


@pytest.mark.parametrize("has_room", [True, False])
def test_damped_means_and_biases_equal_pandas_on_each_engine(movielens, has_room):
    def offsets(deviations, ids):
        return deviations.groupby(ids).sum() / (ids.value_counts() + 5)

    def rmse_of(model):
        return value_of(movielens.trial(model, ["rmse"], has_room=has_room)[1].accumulator, Metric.parse("rmse"))

    train, test = movielens.train, movielens.test
    mean = train["value"].mean()
    items = offsets(train["value"] - mean, train["item"])
    users = offsets(train["value"] - mean - train["item"].map(items), train["user"])
    errors = test["value"] - mean - test["item"].map(items)

    assert rmse_of(Popularity(by="rating", damping=5)) == pytest.approx((errors**2).mean() ** 0.5, rel=1e-6)
    assert rmse_of(Biases(damping=5)) == pytest.approx(
        ((errors - test["user"].map(users)) ** 2).mean() ** 0.5, rel=1e-6
    )
