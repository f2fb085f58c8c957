import os
import signal
import tracemalloc
from dataclasses import dataclass

import numpy as np
import pytest

from recloom_jobs.api import Als, Grid, Holdout, Ids, Matrix, Popularity, Protocol, Round, Search, View
from recloom_jobs.models.model import shared_bytes
from running import PAIRS, holdout_of, matrix_of, outcome_of, run_of


@pytest.mark.usefixtures("spark")
def test_trials_that_die_or_diverge_are_recorded_and_the_others_go_on(tmp_path):
    # Declared here, so that Spark sends the class itself to its workers.
    @dataclass(frozen=True, kw_only=True)
    class Unlucky(Popularity):
        kind = "Unlucky"

        fate: str = "fine"

        def fit_in_task(self, matrix, threads):
            fitted = Popularity.fit_in_task(self, matrix, threads)
            if self.fate == "killed":
                os.kill(os.getpid(), signal.SIGKILL)
            if self.fate == "greedy":
                np.empty(1 << 60, np.uint8)
            if self.fate == "nan":
                fitted.items.vectors[:] = np.nan
            return fitted

    matrix = matrix_of([["ann", "a", 1.0], ["bob", "a", 1.0], ["bob", "b", 1.0]])
    stage = Search(
        "search",
        at="here:1",
        model=Unlucky(by="users"),
        strategy=Grid({"fate": ["nan", "killed", "greedy", "fine"]}),
        rounds=[Round(holdout_of(matrix, [["ann", "b", 1.0]]), matrix)],
        select="recall@1",
        metrics=["recall@1"],
    )

    result = run_of([stage], tmp_path).output(stage).facts

    causes = [trial["error"]["code"] if trial["status"] == "failed" else None for trial in result["trials"]]
    assert causes == ["diverged", "worker-died", "out-of-memory", None]
    # Failures are never stored, so a later run tries them again.
    assert sum('"Trial"' in path.read_text() for path in tmp_path.glob("stages/*/manifest.json")) == 1
    assert result["best"]["params"]["fate"] == "fine"
    assert result["best"]["metrics"]["recall@1"]["value"] == 1


@pytest.mark.parametrize(("feedback", "rank"), [("implicit", 32), ("explicit", 3)])
def test_trials_that_differ_only_in_iterations_share_a_fit_and_lose_nothing(spark, tmp_path, feedback, rank):
    random = np.random.default_rng(0)
    pairs = random.choice(40 * 60, 700, replace=False).tolist()
    rows = [[f"u{pair // 60}", f"i{pair % 60}", float(random.integers(1, 6))] for pair in pairs]
    matrix = matrix_of(rows[:600])
    rounds = [Round(holdout_of(matrix, rows[600:]), matrix)]
    settings = {"reg": 0.1, "alpha": 1, "penalty": "count", "nonnegative": False, "seed": 0, "engine": "native"}
    model = Als(feedback=feedback, rank=rank, iterations=1, **settings)
    tracker = spark.sparkContext.statusTracker()

    def searched(name, iterations):
        grid = Grid({"iterations": iterations, "reg": [0.1, 1]})
        stage = Search(name, at="here:1", model=model, strategy=grid, rounds=rounds, select="rmse", metrics=["rmse"])
        run = run_of([stage], tmp_path, force=[name])
        run.output(rounds[0].holdout), run.output(matrix)
        before = max(tracker.getJobIdsForGroup())
        trials = run.output(stage).facts["trials"]
        return [(trial["params"], trial["metrics"]) for trial in trials], max(tracker.getJobIdsForGroup()) - before

    together, jobs = searched("together", [5, 1, 2])

    assert jobs == 2
    assert together == [trial for count in (5, 1, 2) for trial in searched("alone", [count])[0]]
    assert len({metrics["rmse"]["value"] for _, metrics in together}) == 6


@pytest.mark.usefixtures("spark")
def test_the_driver_holds_the_packed_matrix_for_the_native_engine_and_no_rows_for_mllib(tmp_path):
    def generated(name, count, items):
        sql = f"SELECT string(id % 500) AS user, string({items}) AS item, 1D AS value FROM range({count})"
        return View(name, at="here:1", inputs={}, sql=sql)

    train, held = generated("train", 400_000, "id div 500 + id % 7"), generated("held", 500, "(id % 7 + 805) % 806")
    common = {"at": "here:1", "sql": PAIRS, "ids": Ids("ids", at="here:1", rows=train), "merge": "sum"}
    matrix = Matrix("matrix", inputs={"input": train}, **common)
    holdout = Holdout("holdout", inputs={"input": held}, protocol=Protocol(False, "all"), **common)
    settings = {"feedback": "implicit", "reg": 0.1, "alpha": 1, "penalty": "count", "nonnegative": False, "seed": 0}
    run = run_of([matrix, holdout], tmp_path)
    run.output(matrix), run.output(holdout)

    def peak(engine):
        model = Als(rank=2, iterations=1, engine=engine, **settings)
        tracemalloc.start()
        try:
            scored = outcome_of(run, model, matrix, holdout, ["ndcg@10"], forced=True)
            assert scored.accumulator.users == 500
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak("mllib")  # Imports are not the data's.
    budget = shared_bytes(matrix.data(run).size)
    assert peak("mllib") < budget / 5
    assert budget / 2 < peak("native") < budget * 1.5
