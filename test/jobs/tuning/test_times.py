import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numba
import pytest

from recloom_jobs.api import Evaluate, Grid, ModelSpec, Popularity, Round, Search
from recloom_jobs.tuning.warm_up import clock
from running import holdout_of, matrix_of, run_of

MATRIX = matrix_of([["ann", "a", 1.0], ["bob", "a", 1.0], ["bob", "b", 1.0]])
HOLDOUT = holdout_of(MATRIX, [["ann", "b", 1.0]])

# Prints each piece of real work that still imports a module, or loads or compiles a kernel, after its warm-up.
AFTER_WARM_UP = """
import sys
from numba.core.event import install_recorder
from models.cases import als, lightfm, packed, sgd, sparse_ratings
from scoring.cases import every_metric, random_case
from recloom_jobs.api import Protocol
from recloom_jobs.tuning.fold_run import Scoring
from recloom_jobs.tuning.warm_up import warm_up

def check(name, work):
    modules = set(sys.modules)
    with install_recorder("numba:compiler_lock") as recorder:
        work()
    if recorder.buffer or any(name.startswith(("recloom", "lightfm", "scipy")) for name in set(sys.modules) - modules):
        print(name)

matrix, case = packed(sparse_ratings()), random_case(0, 30, 80, 4)
implicit = {"feedback": "implicit", "reg": 0.1, "alpha": 2}
for model in [als(**implicit), als(**implicit, rank=40), als(**implicit, nonnegative=True), sgd(), lightfm()]:
    warm_up(model)
    check(model, lambda: model.fit_in_task(matrix, 2))
for metrics in [["rmse"], ["ndcg@10"], every_metric(5)]:
    warm_up(model, Scoring(metrics, Protocol(True, "all")))
    check(metrics, lambda: case.score(metrics, threads=2))
print("checked")
"""


@pytest.mark.services  # One of its models is LightFM.
def test_after_its_warm_up_a_new_process_has_nothing_left_to_load():
    tests = Path(__file__).parents[1]
    env = {**os.environ, "PYTHONPATH": f"{tests}:{tests.parents[1] / 'jobs'}"}
    assert subprocess.check_output([sys.executable, "-c", AFTER_WARM_UP], env=env, text=True) == "checked\n"


def test_the_clock_stands_still_while_a_kernel_compiles():
    began, began_on_the_wall = clock(), time.perf_counter()
    numba.njit(lambda count: sum([n * n for n in range(count)]))(3)
    assert clock() - began < (time.perf_counter() - began_on_the_wall) / 2

    began = clock()
    time.sleep(0.05)
    assert clock() - began >= 0.05


@pytest.mark.usefixtures("spark")
def test_what_is_slow_the_first_time_is_in_no_trial_s_time_and_happens_once_a_worker(tmp_path):
    log = tmp_path / "warm-ups"
    log.touch()

    # Declared here, so that it travels to the workers by value.
    @dataclass(frozen=True, kw_only=True)
    class SlowAtFirst(Popularity):
        kind = "SlowAtFirst"

        @property
        def miniature(self):
            return type(self)(by="users")

        def fit_in_task(self, matrix, threads):
            if self.damping is None or str(os.getpid()) not in log.read_text().split():
                with log.open("a") as file:
                    print(os.getpid(), file=file)
                time.sleep(1)
            return Popularity.fit_in_task(self, matrix, threads)

    trials = searched(SlowAtFirst(by="users"), list(range(8)), tmp_path)

    assert max(trial["seconds"]["fit"] for trial in trials) < 1
    workers = log.read_text().split()
    assert len(workers) == len(set(workers)) > 0


@pytest.mark.usefixtures("spark")
def test_a_trial_keeps_the_threads_that_it_ran_with(tmp_path):
    model = Popularity(by="rating")
    searched(model, [1, 2], tmp_path)

    trials = searched(model, [1, 2, 3], tmp_path)

    assert [(each["status"], each["threads"]) for each in trials] == [("reused", 1), ("reused", 1), ("ran", 2)]
    stage = Evaluate("test", at="here:1", models={"one": ModelSpec(model, MATRIX)}, holdout=HOLDOUT, metrics=["mrr@1"])
    assert run_of([stage], tmp_path).output(stage).facts["models"]["one"]["threads"] == 2


def searched(model, dampings, root):
    grid, rounds = Grid({"damping": dampings}), [Round(HOLDOUT, MATRIX)]
    stage = Search("search", at="here:1", model=model, strategy=grid, rounds=rounds, select="mrr@1", metrics=["mrr@1"])
    return run_of([stage], root).output(stage).facts["trials"]
