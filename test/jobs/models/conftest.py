from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from recloom_jobs.api import Holdout, Ids, Matrix, Parquet, Protocol, Read
from recloom_jobs.trials.entrant import Candidate, Fitting
from recloom_jobs.trials.schedule import run_trials
from recloom_jobs.trials.trial import Trial
from running import PAIRS, run_of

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
        fitting = Fitting.of(run, Candidate(model), matrix)
        run.output(holdout)
        [(_, outcome)] = run_trials(run, [Trial(fitting, holdout, metrics)], forced=False)
        if isinstance(outcome, Exception):
            raise outcome
        return fitting.plan.engine, outcome

    return SimpleNamespace(train=rows[~is_test], test=rows[is_test], trial=trial)
