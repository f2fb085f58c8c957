import os
import signal
from dataclasses import dataclass

import numpy as np
import pytest

from recloom_jobs.api import Grid, Popularity, Round, Search
from running import holdout_of, matrix_of, run_of


@pytest.mark.usefixtures("spark")
def test_trials_that_die_or_diverge_are_recorded_and_the_others_go_on(tmp_path):
    # Declared here, so that Spark sends the class itself to its workers.
    @dataclass(frozen=True, kw_only=True)
    class Unlucky(Popularity):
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
