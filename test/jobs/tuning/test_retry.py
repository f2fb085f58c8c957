"""Workers are really killed. The models are declared inside functions, so that Spark sends the classes themselves."""

import os
import signal
import time
from dataclasses import dataclass, replace

import pytest

from recloom_jobs.api import Fit, Grid, ModelSpec, Popularity, Round, Search
from recloom_jobs.core.errors import JobError
from recloom_jobs.runtimes.spark.explain import explain
from running import holdout_of, matrix_of, run_of

pytestmark = pytest.mark.usefixtures("spark")

MATRIX = matrix_of([["ann", "a", 1.0], ["bob", "a", 1.0], ["bob", "b", 1.0]])
ROUNDS = [Round(holdout_of(MATRIX, [["ann", "b", 1.0]]), MATRIX)]


def mortal(log, **settings):
    """Its worker is killed in the first `deaths` fits that reach `fatal_step`. Fits log when they begin and end."""

    def record(*words):
        with log.open("a") as file:
            print(*words, file=file)

    def die_if_due(model):
        if model.steps >= model.fatal_step and log.read_text().count(f"died {model.name}") < model.deaths:
            record("died", model.name)
            os.kill(os.getpid(), signal.SIGKILL)

    @dataclass(frozen=True, kw_only=True)
    class Mortal(Popularity):
        kind = "Mortal"
        name: str = "frail"
        deaths: int = 0
        steps: int = 1
        fatal_step: int = 1

        @property
        def cost(self):
            return self.steps

        @property
        def shared_fit_key(self):
            return replace(self, steps=0)

        @property
        def miniature(self):
            return Popularity(by="users")

        def fit_in_task(self, matrix, threads):
            record("began", self.name)
            if self.name == "frail":
                die_if_due(self)
            time.sleep(1 if self.name == "slow" else 0)
            record("ended", self.name)
            return Popularity.fit_in_task(self, matrix, threads)

        def fit_distributed(self, run, rows, size):
            run.executor.run(lambda: die_if_due(self))
            return Popularity.fit_distributed(self, run, rows, size)

    log.touch()
    return Mortal(by="users", **settings)


def trials_of(model, grid, root, **settings):
    stage = Search("s", at="here:1", model=model, strategy=Grid(grid), rounds=ROUNDS, select="mrr@1", metrics=["mrr@1"])
    return run_of([stage], root, **settings).output(stage).facts["trials"]


def test_a_trial_whose_worker_died_runs_again_once_the_others_have_ended(tmp_path):
    log = tmp_path / "log"

    frail, slow = trials_of(mortal(log, deaths=1), {"name": ["frail", "slow"]}, tmp_path)

    assert [(each["status"], each["metrics"]["mrr@1"]["value"]) for each in (frail, slow)] == [("ran", 1)] * 2
    assert frail["threads"] == slow["threads"] == 1
    *first, began, ended = log.read_text().splitlines()
    assert sorted(first) == ["began frail", "began slow", "died frail", "ended slow"]
    assert (began, ended) == ("began frail", "ended frail")


def test_a_second_death_fails_the_trial_and_not_those_that_shared_its_fit(tmp_path):
    log = tmp_path / "log"

    trials = trials_of(mortal(log, deaths=99, fatal_step=3), {"steps": [1, 3, 2]}, tmp_path)

    assert [each["status"] for each in trials] == ["ran", "failed", "ran"]
    assert trials[1]["error"]["code"] == "worker-died"
    assert log.read_text().count("died") == 2


def test_a_trial_that_spark_spreads_runs_again(tmp_path):
    log = tmp_path / "log"

    [trial] = trials_of(mortal(log, deaths=1), {"steps": [1]}, tmp_path, worker_memory=1)

    assert (trial["status"], trial["engine"], "threads" in trial) == ("ran", "spark", False)
    assert log.read_text().count("died") == 1


@pytest.mark.parametrize("worker_memory", [4 << 30, 1])
def test_the_final_fit_is_tried_twice(tmp_path, worker_memory):
    log = tmp_path / "log"
    stage = Fit("model", at="here:1", entrant=ModelSpec(mortal(log, deaths=3), MATRIX))

    def fit():
        try:
            return run_of([stage], tmp_path, worker_memory).output(stage)
        except Exception as error:
            raise explain(error) from error

    with pytest.raises(JobError, match="worker was killed"):
        fit()
    assert log.read_text().count("died") == 2
    assert fit().rows == 4
    assert log.read_text().count("died") == 3
