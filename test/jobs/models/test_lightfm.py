from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import coo_matrix

from models.cases import lightfm, packed, scores_of, sparse_ratings
from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.scoring.estimates import value_of
from recloom_jobs.scoring.metrics import Metric


@pytest.mark.parametrize("loss", ["warp", "bpr"])
def test_our_precision_is_the_librarys_own(lastfm, loss):
    from lightfm import LightFM
    from lightfm.evaluation import precision_at_k

    train, test = lastfm.train, lastfm.test[lastfm.test["user"].isin(lastfm.train["user"])]
    users, items = np.unique(train["user"]), np.unique(train["item"])

    def as_matrix(rows):
        rows = rows[rows["item"].isin(items)]
        places = np.searchsorted(users, rows["user"]), np.searchsorted(items, rows["item"])
        return coo_matrix((rows["value"].to_numpy(np.float32), places), shape=(len(users), len(items)))

    own = LightFM(loss=loss, no_components=12, learning_rate=0.04, user_alpha=1e-5, item_alpha=1e-6, random_state=3)
    own.fit(as_matrix(train), epochs=4)
    expected = precision_at_k(own, as_matrix(test), as_matrix(train), k=10)
    model = lightfm(loss=loss, rank=12, learning_rate=0.04, user_penalty=1e-5, item_penalty=1e-6, epochs=4, seed=3)

    accumulator = lastfm.trial(model, ["precision@10"])[1].accumulator

    precision = value_of(accumulator, Metric.parse("precision@10"))
    # The library passes over users whose held-out items are all cold. Here they count, with no hit.
    assert accumulator.users == test["user"].nunique()
    assert precision == pytest.approx(expected.sum(dtype=np.float64) / accumulator.users, rel=1e-6)


def test_logistic_loss_takes_given_negatives_and_scores_as_the_library_does():
    from lightfm import LightFM

    votes = np.sign(sparse_ratings() - 2.5) * (sparse_ratings() > 0)
    own = LightFM(loss="logistic", random_state=0).fit(coo_matrix(votes), epochs=10)
    users, items = votes.nonzero()

    scores = scores_of(lightfm(loss="logistic").fit_in_task(packed(votes), 1))

    np.testing.assert_allclose(scores[users, items], own.predict(users, items), atol=1e-6)


@pytest.mark.parametrize("loss", ["warp", "logistic"])
def test_features_find_the_tastes_that_one_row_a_user_cannot(loss):
    user_taste, item_taste = np.arange(400) % 2, np.arange(200) % 2
    liked = np.eye(200)[np.arange(400) % 200]
    plain = packed(liked)
    features = {"user_features": packed(np.eye(2)[user_taste]), "item_features": packed(np.eye(2)[item_taste])}
    described = replace(plain, **{name: matrix.by_user for name, matrix in features.items()})

    def share_to_taste(matrix):
        scores = scores_of(lightfm(loss=loss, epochs=30).fit_in_task(matrix, 1))
        return np.mean(item_taste[np.where(liked, -np.inf, scores).argmax(axis=1)] == user_taste)

    assert share_to_taste(plain) < 0.6 < 0.95 < share_to_taste(described)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_divergence_and_nothing_to_learn_are_explained():
    with pytest.raises(JobError, match="no longer finite"):
        lightfm(learning_rate=1e30).fit_in_task(packed(sparse_ratings()), 1)
    with pytest.raises(InputError, match="no positive pair"):
        lightfm().fit_in_task(packed(-sparse_ratings()), 1)
