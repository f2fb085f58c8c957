import os
import time
from dataclasses import dataclass, replace

from recloom_jobs.api import ModelSpec, Popularity, Scaling, ScalingSize
from running import holdout_of, matrix_of, run_of


def test_each_repeat_is_run_alone_and_once_in_a_worker_that_has_warmed_up(spark, tmp_path):
    log = tmp_path / "fits"

    # Declared here, so that it travels to the workers by value.
    @dataclass(frozen=True, kw_only=True)
    class Logged(Popularity):
        kind = "Logged"

        iterations: int
        seed: int

        def reseeded(self, offset):
            return replace(self, seed=self.seed + offset)

        @property
        def shortened(self):
            return replace(self, iterations=2, seed=0)

        def fit_in_task(self, matrix, threads):
            began = time.time_ns()
            time.sleep(0.05)
            with log.open("a") as file:
                print(os.getpid(), self.iterations, self.seed, began, time.time_ns(), file=file)
            return Popularity.fit_in_task(self, matrix, threads)

    matrix = matrix_of([["a", "x", 1], ["b", "x", 1], ["b", "y", 1]])
    models = {"logged": ModelSpec(Logged(by="users", iterations=9, seed=5), matrix)}
    sizes = [ScalingSize(1, holdout=holdout_of(matrix, [["a", "y", 1]]), models=models)]

    def reused(repeats):
        stage = Scaling("scaling", at="here:1", sizes=sizes, repeats=repeats, metrics=["ndcg@1"])
        run = run_of([stage], tmp_path)
        return stage.result(run, run.output(stage))["models"]["logged"]["points"][0]["reused"]

    assert [reused(3), reused(3), reused(4)] == [0, 3, 3]

    fits = [tuple(map(int, line.split())) for line in log.read_text().splitlines()]
    assert [seed for _, iterations, seed, *_ in fits if iterations == 9] == [5, 6, 7, 8]
    for worker in {fit[0] for fit in fits}:
        first, *later = (iterations for pid, iterations, *_ in fits if pid == worker)
        assert (first, set(later)) == (2, {9})
    moments = [moment for fit in fits for moment in fit[3:]]
    assert moments == sorted(moments)
