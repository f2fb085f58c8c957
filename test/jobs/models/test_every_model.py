"""What every recommender must do. A new one joins by adding a line to `FLOORS`, and one to `test_margins.py`."""

import json

import numpy as np
import pytest

from models.cases import als, lightfm, packed, sgd, sparse_ratings
from recloom_jobs.api import Biases, Popularity
from recloom_jobs.core.errors import InputError
from recloom_jobs.models.model import DistributedModel, FactorModel, Model
from recloom_jobs.models.registry import ESTIMATORS, restore_model
from recloom_jobs.scoring.estimates import value_of
from recloom_jobs.scoring.metrics import Metric

# RMSE is on ml-latest-small and NDCG on lastfm-2k.
FLOORS = {
    "implicit ALS": (als(feedback="implicit", rank=32, reg=0.1, alpha=1), "ndcg@10", 0.24),
    "explicit ALS": (als(feedback="explicit", reg=0.15), "rmse", 0.88),
    "most users": (Popularity(by="users"), "ndcg@10", 0.08),
    "most value": (Popularity(by="value"), "ndcg@10", 0.08),
    "best rated": (Popularity(by="rating", damping=5), "rmse", 0.97),
    "biases": (Biases(damping=5), "rmse", 0.88),
    "SGD": (sgd(epochs=5, learning_rate=0.02), "rmse", 0.88),
    "LightFM, WARP": (lightfm(loss="warp"), "ndcg@10", 0.14),
    "LightFM, BPR": (lightfm(loss="bpr"), "ndcg@10", 0.14),
    "LightFM, logistic": (lightfm(loss="logistic"), "ndcg@10", 0.1),
}
DISTRIBUTED = [name for name, (model, *_) in FLOORS.items() if isinstance(model, DistributedModel)]
WITH_FACTORS = [name for name, (model, *_) in FLOORS.items() if isinstance(model, FactorModel)]


def scores_of(fitted, shape):
    """The source of all users' scores, and those scores."""
    source, (users, items) = fitted.scores(np.arange(shape[0], dtype=np.int32)), np.indices(shape).reshape(2, -1)
    return source, source.pairs(users, items.astype(np.int32)).reshape(shape)


def test_no_recommender_is_left_out():
    offered = {each for each in ESTIMATORS.values() if issubclass(each, Model)}
    assert {type(model) for model, *_ in FLOORS.values()} == offered


@pytest.mark.parametrize(("name", "has_room"), [*((name, True) for name in FLOORS), *((n, False) for n in DISTRIBUTED)])
def test_quality_on_real_data_on_each_engine(movielens, lastfm, name, has_room):
    model, metric, floor = FLOORS[name]
    data = movielens if metric == "rmse" else lastfm
    warm = data.test["item"].isin(data.train["item"]) & data.test["user"].isin(data.train["user"])

    engine, scored = data.trial(model, [metric], has_room=has_room)

    value = value_of(scored.accumulator, Metric.parse(metric))
    assert (engine == "native") == has_room
    assert model.predicts_values == (metric == "rmse")
    assert value <= floor if metric == "rmse" else value >= floor
    assert scored.accumulator.pairs == warm.sum()


@pytest.mark.parametrize("name", FLOORS)
def test_scores_repeat_whatever_the_threads_and_tiles_agree_with_pairs(name):
    model, ratings = FLOORS[name][0], sparse_ratings()

    (source, first), (_, second) = (scores_of(model.fit_in_task(packed(ratings), n), ratings.shape) for n in (1, 3))

    np.testing.assert_array_equal(first, second)
    np.testing.assert_array_equal(source.known_users, ratings.any(axis=1))
    np.testing.assert_array_equal(source.known_items, ratings.any(axis=0))
    [(_, tile)] = source.tiles(np.arange(len(ratings)))
    np.testing.assert_allclose(tile[:, : ratings.shape[1]], first, atol=1e-5)


@pytest.mark.parametrize("name", WITH_FACTORS)
def test_factors_repeat_whatever_the_threads_and_know_only_what_was_fitted(name):
    model, ratings = FLOORS[name][0], sparse_ratings()

    first, second = (model.fit_in_task(packed(ratings), threads) for threads in (1, 3))

    assert first.details == second.details
    for own, again, rows in ((first.users, second.users, ratings), (first.items, second.items, ratings.T)):
        np.testing.assert_array_equal(own.vectors, again.vectors)
        np.testing.assert_array_equal(own.known, rows.any(axis=1))
        assert (own.vectors.dtype, own.vectors.flags.c_contiguous) == (np.float32, True)
        assert np.isfinite(own.vectors).all()
        assert not own.vectors[~own.known].any()


@pytest.mark.parametrize("name", [name for name, (model, *_) in FLOORS.items() if "seed" in model.params])
def test_the_seed_counts(name):
    model, matrix = FLOORS[name][0], packed(sparse_ratings())
    first, second = (scores_of(model.reseeded(n).fit_in_task(matrix, 1), (41, 30))[1] for n in (1, 2))
    assert not np.array_equal(first, second)
    assert model.with_params({"seed": 2**31 - 1}).reseeded(2) == model.with_params({"seed": 1})
    assert model.reseeded(1).shortened == model.shortened
    assert "seed" in model.incidental_params


@pytest.mark.parametrize("name", FLOORS)
def test_a_single_pair_can_be_fitted(name):
    fitted = FLOORS[name][0].fit_in_task(packed(np.array([[4.0]])), 2)
    assert np.isfinite(scores_of(fitted, (1, 1))[1]).all()


@pytest.mark.parametrize("name", FLOORS)
def test_it_declares_only_parameters_that_it_has(name):
    model = FLOORS[name][0]
    assert model.incidental_params | model.params_from_one <= set(model.params)


@pytest.mark.parametrize("name", WITH_FACTORS)
def test_it_comes_back_from_its_saved_kind_and_params(name):
    model = FLOORS[name][0]
    assert repr(restore_model(model.kind, json.loads(json.dumps(model.params)))) == repr(model)


@pytest.mark.parametrize("kind", ["FromALaterRelease", "RandomForest"])
def test_a_kind_that_is_never_saved_is_refused(kind):
    with pytest.raises(InputError, match=f"of the kind {kind}, which this recloom cannot read"):
        restore_model(kind, {})
