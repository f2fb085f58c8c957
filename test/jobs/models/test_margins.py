"""Quality floors on generated low-rank data, which need no data set. Each is a margin over a simpler model."""

from dataclasses import dataclass

import numpy as np
import pytest

from models.cases import als, lightfm, sgd
from recloom_jobs.api import Biases, Popularity
from recloom_jobs.models.model import DistributedModel, Model
from recloom_jobs.models.registry import ESTIMATORS
from recloom_jobs.scoring.estimates import value_of
from recloom_jobs.scoring.metrics import Metric

# A model, its metric, its baseline, and the ratio to the baseline's value that it must beat.
MARGINS = {
    "implicit ALS": (als(feedback="implicit", rank=8, reg=0.1, alpha=1), "ndcg@10", "most users", 3),
    "implicit ALS, iterated": (als(feedback="implicit", rank=20, reg=0.3, alpha=1), "ndcg@10", "most users", 3),
    "explicit ALS": (als(feedback="explicit", rank=6, reg=0.03), "rmse", "biases", 0.5),
    "SGD": (sgd(rank=6, reg=0.02, epochs=5, learning_rate=0.08, blocks=1), "rmse", "biases", 0.5),
    "LightFM, WARP": (lightfm(loss="warp"), "ndcg@10", "most users", 3),
    "LightFM, BPR": (lightfm(loss="bpr", epochs=30), "ndcg@10", "most users", 3),
    "LightFM, logistic": (lightfm(loss="logistic", epochs=30), "ndcg@10", "most users", 3),
    "most users": (Popularity(by="users"), "ndcg@10", "chance", 2),
    "most value": (Popularity(by="value"), "ndcg@10", "chance", 2),
    "best rated": (Popularity(by="rating", damping=5), "rmse", "the mean", 0.95),
    "biases": (Biases(damping=5), "rmse", "best rated", 0.95),
}
DISTRIBUTED = [name for name, (model, *_) in MARGINS.items() if isinstance(model, DistributedModel)]


def test_no_recommender_is_left_out():
    offered = {each for each in ESTIMATORS.values() if issubclass(each, Model)}
    assert {type(model) for model, *_ in MARGINS.values()} == offered


@pytest.fixture
def clears_its_floor(low_rank_ratings, low_rank_plays):
    def clears(name, model, *, has_room=True):
        _, metric, baseline, ratio = MARGINS[name]
        data = low_rank_ratings if metric == "rmse" else low_rank_plays

        def value(model, *, has_room=True):
            engine, scored = data.trial(model, [metric], has_room=has_room)
            assert (engine == "native") == has_room
            return value_of(scored.accumulator, Metric.parse(metric))

        base = (
            value(MARGINS[baseline][0]) if baseline in MARGINS else {"chance": chance, "the mean": mean}[baseline](data)
        )
        own = value(model, has_room=has_room)
        print(f"{name}: {metric} {own:.3f}, and {base:.3f} for {baseline}")
        return own < ratio * base if metric == "rmse" else own > ratio * base

    return clears


@pytest.mark.parametrize(
    ("name", "has_room"), [*((name, True) for name in MARGINS), *((n, False) for n in DISTRIBUTED)]
)
def test_each_model_beats_its_baseline_on_each_engine(clears_its_floor, name, has_room):
    assert clears_its_floor(name, MARGINS[name][0], has_room=has_room)


@pytest.mark.parametrize("name", MARGINS)
def test_each_floor_fails_when_the_factors_are_noise(clears_its_floor, name):
    assert not clears_its_floor(name, with_noise(MARGINS[name][0]))


def with_noise(model):
    """Latent factors become faint noise, which leaves biases whole. A model without any has its rows shuffled."""

    # Declared here, so that it travels to the workers by value.
    @dataclass(frozen=True, kw_only=True)
    class Noisy(type(model)):
        kind = "Noisy"

        def staged_fit(self, checkpoints, matrix, threads):
            [fitted], random = model.staged_fit([model], matrix, threads), np.random.default_rng(0)
            for vectors in (fitted.users.vectors, fitted.items.vectors):
                if rank := model.latent_rank:
                    vectors[:, :rank] = random.normal(0, 0.01, (len(vectors), rank))
                else:
                    random.shuffle(vectors)
            yield fitted

    return Noisy(**vars(model))


def mean(data):
    return np.sqrt(((data.test["value"] - data.train["value"].mean()) ** 2).mean())


def chance(data):
    """The expected ndcg@10 of a random order."""
    gains, held = np.cumsum(1 / np.log2(np.arange(2, 12))), data.test.groupby("user").size()
    candidates = data.train["item"].nunique() - data.train.groupby("user").size()[held.index]
    return (held / candidates * gains[-1] / gains[np.minimum(held, 10) - 1]).mean()
