from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from recloom_jobs.api import Holdout, Ids, Matrix, Parquet, Protocol, Read
from recloom_jobs.tuning.fit_plan import FitPlan
from running import PAIRS, outcome_of, run_of

COLUMNS = ["user", "item", "value"]


@pytest.fixture(scope="session")
def movielens(spark, shared_data, tmp_path_factory):
    """Ratings, in the reference split. Its rule misleads rankings, so only errors are judged on it."""
    rows = pd.read_csv(shared_data / "ml-latest-small" / "ratings.csv", header=0, names=[*COLUMNS, "time"])
    return _bench(rows, (rows["user"] + rows["item"]) % 5 == 0, tmp_path_factory.mktemp("movielens"))


@pytest.fixture(scope="session")
def lastfm(spark, shared_data, tmp_path_factory):
    """Log play counts, with a random fifth held out."""
    rows = pd.read_csv(shared_data / "lastfm-2k" / "user_artists.dat", sep="\t", header=0, names=COLUMNS)
    rows["value"] = np.log1p(rows["value"])
    return _bench(rows, np.random.RandomState(0).random(len(rows)) < 0.2, tmp_path_factory.mktemp("lastfm"))


@pytest.fixture(scope="session")
def low_rank_ratings(spark, tmp_path_factory):
    """A quarter of all pairs, each rated by a mean, two biases, a product of rank 4 and noise."""
    random = np.random.default_rng(0)
    tastes = _tastes(random)
    biases = random.normal(0, 0.5, (len(tastes), 1)) + random.normal(0, 0.5, tastes.shape[1])
    ratings = 3.5 + biases + 0.8 * tastes + random.normal(0, 0.3, tastes.shape)
    return _generated(ratings, random.random(tastes.shape) < 0.25, random, tmp_path_factory.mktemp("ratings"))


@pytest.fixture(scope="session")
def low_rank_plays(spark, tmp_path_factory):
    """Each user draws 30 items, with log odds made of the item's popularity and a product of rank 4."""
    random = np.random.default_rng(0)
    tastes = _tastes(random)
    appeal = 2.5 * tastes + random.normal(0, 1, tastes.shape[1]) + random.gumbel(size=tastes.shape)
    drawn = appeal >= np.sort(appeal)[:, [-30]]
    return _generated(random.uniform(1, 3, tastes.shape), drawn, random, tmp_path_factory.mktemp("plays"))


def _tastes(random):
    """400 users × 200 items, of rank 4 and variance 1."""
    return random.normal(size=(400, 4)) @ random.normal(size=(4, 200)) / 2


def _generated(values, present, random, folder):
    rows = pd.DataFrame(dict(zip(COLUMNS, (*present.nonzero(), values[present]), strict=True)))
    return _bench(rows, random.random(len(rows)) < 0.2, folder)


def _bench(rows, is_test, folder):
    """The two parts, and a way to run a model on them as a search would."""

    def read(name, part):
        part.to_parquet(folder / f"{name}.parquet")
        source = Parquet(str(folder / f"{name}.parquet"), {"user": "long", "item": "long", "value": "double"})
        return Read(name, at="here:1", source=source)

    train, test = read("train", rows[~is_test]), read("test", rows[is_test])
    common = {"at": "here:1", "sql": PAIRS, "ids": Ids("ids", at="here:1", rows=train), "merge": "sum"}
    matrix = Matrix("matrix", inputs={"input": train}, **common)
    holdout = Holdout("holdout", inputs={"input": test}, protocol=Protocol(True, "all"), **common)
    runs = {True: run_of([matrix, holdout], folder), False: run_of([matrix, holdout], folder, worker_memory=1)}

    def trial(model, metrics, *, has_room=True):
        run = runs[has_room]
        outcome = outcome_of(run, model, matrix, holdout, metrics)
        if isinstance(outcome, Exception):
            raise outcome
        return FitPlan.of(run, model, matrix.data(run)).choice.engine, outcome

    return SimpleNamespace(train=rows[~is_test], test=rows[is_test], trial=trial)
