"""A model needs no factors to be searched and evaluated."""

from dataclasses import dataclass

import numpy as np
import pytest

from recloom_jobs.api import Evaluate, Fit, Grid, ModelSpec, Round, Search
from recloom_jobs.core.errors import InputError
from recloom_jobs.core.ragged import owners
from recloom_jobs.models.model import Model
from recloom_jobs.scoring.source import TILE_ITEMS
from running import holdout_of, matrix_of, run_of

TRAIN = {"ann": "a", "bob": "ab", "cy": "ab", "di": "c", "ed": "cd", "flo": "ac"}
HELD_OUT = [["ann", "b", 1.0], ["di", "d", 1.0]]


def cooccurrence(**params):
    # Declared here, so that Spark sends the classes themselves to its workers.
    @dataclass(frozen=True)
    class DenseScores:
        scores: np.ndarray
        known_users: np.ndarray
        rankable_users: np.ndarray
        known_items: np.ndarray

        def tiles(self, rows):
            yield 0, np.pad(self.scores[rows], [(0, 0), (0, TILE_ITEMS - self.scores.shape[1])])

        def pairs(self, rows, items):
            return self.scores[rows, items]

    @dataclass(frozen=True)
    class Fitted:
        seen: np.ndarray
        similarity: np.ndarray
        details: dict

        def scores(self, users):
            scores = np.float32(self.seen[users] @ self.similarity)
            return DenseScores(scores, self.seen[users].any(axis=1), scores.any(axis=1), self.seen.any(axis=0))

    @dataclass(frozen=True, kw_only=True)
    class Cooccurrence(Model):
        """An item's score is the users it shares with the user's items, over a power of its own number of users."""

        kind = "Cooccurrence"

        power: float

        def fit_bytes(self, size):
            return 8 * size.items * (size.users + size.items)

        def fit_in_task(self, matrix, threads):
            seen = np.zeros((len(matrix.by_user), len(matrix.by_item)))
            seen[owners(matrix.by_user.indptr), matrix.by_user.indices] = 1
            return Fitted(seen, seen.T @ seen / seen.sum(axis=0) ** self.power, {})

    return Cooccurrence(**params)


@pytest.fixture
def search():
    matrix = matrix_of([[user, item, 1.0] for user, items in TRAIN.items() for item in items])
    rounds = [Round(holdout_of(matrix, HELD_OUT), matrix)]
    options = {"strategy": Grid({"power": [-2, 1]}), "rounds": rounds, "select": "mrr@3", "metrics": ["mrr@3"]}
    return Search("search", at="here:1", model=cooccurrence(power=0), **options), rounds[0].holdout, matrix


@pytest.mark.usefixtures("spark")
def test_it_is_searched_and_its_winner_is_evaluated(search, tmp_path):
    stage, holdout, matrix = search
    models = {"best": ModelSpec(stage.best, matrix), "worst": ModelSpec(cooccurrence(power=-2), matrix)}
    test = Evaluate("test", at="here:1", models=models, holdout=holdout, metrics=["auc", "mae"])
    run = run_of([test], tmp_path)

    evaluated, searched = run.output(test).facts["models"], run.output(stage).facts

    # At power −2, Ann's scores are c 9, b 8, d 0, and Di's a 16, d 1, b 0. At power 1 both hits come first.
    assert [trial["metrics"]["mrr@3"]["value"] for trial in searched["trials"]] == [0.5, 1]
    assert evaluated["best"]["params"] == {"power": 1}
    assert {name: each["value"] for name, each in evaluated["best"]["metrics"].items()} == {"auc": 1, "mae": 0}
    assert {name: each["value"] for name, each in evaluated["worst"]["metrics"].items()} == {"auc": 0.5, "mae": 3.5}


def test_saving_it_is_refused_before_its_search_runs(search, tmp_path):
    stage, _, matrix = search
    fit = Fit("model", at="here:1", entrant=ModelSpec(stage.best, matrix))

    with pytest.raises(InputError, match="can be saved, and Cooccurrence has none") as refused:
        fit.check(run_of([fit], tmp_path))

    assert refused.value.code == "no-factors"
