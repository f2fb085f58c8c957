import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from models.cases import als
from recloom_jobs.api import Grid, Popularity, Round, Search
from recloom_jobs.core.arrays import Size
from recloom_jobs.store.manifest import _checksum, decode
from recloom_jobs.tuning.fit_plan import Candidate
from recloom_jobs.tuning.outdated import summary_may_be_wrong
from running import holdout_of, matrix_of, outcome_of, run_of

IMPLICIT = {"feedback": "implicit", "rank": 2, "reg": 0.1, "alpha": 1}


@pytest.mark.usefixtures("spark")
def test_an_interval_over_folds_rests_on_the_real_row_counts(tmp_path):
    random = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([list("abcdefghijkl"), list("stuvwxyz")], names=["user", "item"]).to_frame(False)
    rows["value"] = random.uniform(1, 5, len(rows)).astype(np.float32)
    # Two folds of users, each of whom returns half of their rows: a third as many held-out rows as training rows.
    numbers = np.arange(len(rows))
    folds = [(numbers // 48 == fold) & ((numbers + numbers // 8) % 2 == 0) for fold in range(2)]
    matrices = [matrix_of(rows[~held].to_numpy().tolist()) for held in folds]
    rounds = [
        Round(holdout_of(each, rows[held].to_numpy().tolist()), each)
        for each, held in zip(matrices, folds, strict=True)
    ]
    model, grid = Popularity(by="rating"), Grid({"damping": [0]})
    stage = Search("search", at="here:1", model=model, strategy=grid, rounds=rounds, select="mae", metrics=["mae"])

    found = run_of([stage], tmp_path).output(stage).facts["best"]["metrics"]["mae"]

    errors = [
        (rows[held]["item"].map(rows[~held].groupby("item")["value"].mean()) - rows[held]["value"]).abs().mean()
        for held in folds
    ]
    scale = np.sqrt(np.var(errors, ddof=1) * (1 / 2 + 24 / 72))
    assert found["interval"]["high"] == pytest.approx(stats.t.interval(0.95, 1, np.mean(errors), scale)[1], rel=1e-4)


@pytest.mark.usefixtures("spark")
def test_a_trial_of_the_first_release_runs_again_only_if_it_may_have_ranked_for_a_zero_vector(tmp_path):
    matrix = matrix_of([["ann", "b", -1.0], ["bob", "a", 1.0], ["bob", "b", 1.0], ["cy", "a", 0.0], ["cy", "c", 2.0]])
    holdout = holdout_of(matrix, [["ann", "a", 1.0]])
    explicit = {**IMPLICIT, "feedback": "explicit"}
    cases = {
        (als(**IMPLICIT), "mrr@1"): False,
        (als(**explicit, nonnegative=True), "mrr@1"): False,
        (als(**IMPLICIT), "rmse"): True,
        (als(**explicit), "mrr@1"): True,
        (Popularity(by="value"), "mrr@1"): True,
    }
    run = run_of([matrix, holdout], tmp_path)

    def reused():
        return {(model, metric): outcome_of(run, model, matrix, holdout, [metric]).reused for model, metric in cases}

    reused()
    for path in tmp_path.glob("stages/*/manifest.json"):
        manifest = decode(path.read_bytes())
        if manifest["facts"].pop("skipsZeroVectors", None):
            path.write_text(json.dumps({**manifest, "checksum": _checksum(manifest)}))

    assert reused() == cases
    assert all(reused().values())
    # Ann's vector is zero, and her held-out item has the lowest id.
    sums = outcome_of(run, als(**IMPLICIT), matrix, holdout, ["mrr@1"]).accumulator.overall.sums["mrr@1"]
    assert sums.sum(1).tolist() == [0, 1]


@pytest.mark.usefixtures("spark")
def test_a_summary_of_the_first_release_is_doubted_for_folds_and_for_what_gives_zero_vectors(tmp_path):
    positive, with_zero = (matrix_of([["ann", "a", value], ["bob", "b", 1.0]]) for value in (0.5, 0.0))

    def doubted(model, matrix, engine="native", **facts):
        run = run_of([matrix], tmp_path)
        return summary_may_be_wrong(run, [matrix.data(run)], [Candidate(model)], facts, [{"engine": engine}])

    assert doubted(Popularity(by="users"), positive, folds=2)
    assert doubted(als(**IMPLICIT), with_zero)
    assert doubted(als(**IMPLICIT), positive, "mllib", varied=["nonnegative"])
    assert not doubted(als(**IMPLICIT), positive, "mllib", folds=None)
    assert not doubted(als(**IMPLICIT, nonnegative=True), positive)
    assert not doubted(Popularity(by="users"), with_zero)


@pytest.mark.parametrize("penalty", ["plain", "frequency"])
def test_a_penalty_that_only_the_native_engine_has_is_checked_against_the_memory(penalty):
    model, size = als(**IMPLICIT, penalty=penalty), Size(pairs=1 << 28, users=1000, items=1000)

    tight, ample = model.choose_engine(size, 4 << 30), model.choose_engine(size, 6 << 30)

    assert [(plan.engine, plan.lacks_memory) for plan in (tight, ample)] == [("native", True), ("native", False)]
    assert "needs about 5.29 GB, and an executor has 4.00 GB" in tight.reason


@pytest.mark.usefixtures("spark")
def test_a_fit_that_lacks_memory_says_so_first_and_still_runs(tmp_path):
    matrix = matrix_of([["ann", "a", 1.0], ["bob", "a", 1.0], ["bob", "b", 1.0]])
    rounds, grid = [Round(holdout_of(matrix, [["ann", "b", 1.0]]), matrix)], Grid({"reg": [0.1, 1]})
    model = als(**IMPLICIT, penalty="plain")
    stage = Search("search", at="here:1", model=model, strategy=grid, rounds=rounds, select="mrr@1", metrics=["mrr@1"])

    run_of([stage], tmp_path, worker_memory=1).output(stage)

    events = [json.loads(line) for line in (tmp_path / "outbox" / "events.jsonl").read_text().splitlines()]
    told = [each for each in events if each["event"] == "trialFinished" or "out of memory" in each.get("message", "")]
    assert [each.get("status") for each in told] == [None, "ran", "ran"]
