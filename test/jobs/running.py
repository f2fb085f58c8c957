"""Runs steps as a compiled job would, on the tests' own Spark session."""

from recloom_jobs.api import Holdout, Ids, Matrix, Protocol, Read, Rows
from recloom_jobs.run.outbox import Outbox
from recloom_jobs.run.report import Report
from recloom_jobs.run.runner import Runner
from recloom_jobs.runtimes.spark.runtime import SparkRuntime
from recloom_jobs.stages.step import lineage
from recloom_jobs.store.files import LocalFiles
from recloom_jobs.store.ledger import Ledger
from recloom_jobs.store.store import Store
from recloom_jobs.tuning.fit_plan import FitPlan
from recloom_jobs.tuning.fold_run import FoldRun
from recloom_jobs.tuning.schedule import Scheduler

PAIRS = "SELECT user, item, sum(value) AS value, count(*) AS events FROM input GROUP BY user, item"


def run_of(stages, root, worker_memory=4 << 30, force=()):
    steps = lineage(stages)
    report = Report(Outbox(LocalFiles(), f"{root}/outbox"), pipeline="test", run="test", params={}, steps=steps)
    return Runner(
        steps, SparkRuntime("test", {}, worker_memory), report, store_in(root), scratch=f"{root}/scratch", force=force
    )


def store_in(root):
    return Store(
        LocalFiles(),
        str(root),
        Ledger(LocalFiles(), f"{root}/outbox", "test"),
        SparkRuntime("test", {}).confirm_results,
    )


def interactions(name, rows):
    return Read(name, at="here:1", source=Rows({"user": "string", "item": "string", "value": "double"}, rows))


def matrix_of(rows):
    train = interactions("train", rows)
    ids = Ids("ids", at="here:1", rows=train)
    return Matrix("matrix", at="here:1", inputs={"input": train}, sql=PAIRS, ids=ids, merge="sum")


def holdout_of(matrix, rows):
    inputs, protocol = {"input": interactions("held", rows)}, Protocol(exclude_seen=True, candidates="all")
    return Holdout("holdout", at="here:1", inputs=inputs, sql=PAIRS, ids=matrix.ids, merge="sum", protocol=protocol)


def outcome_of(run, model, matrix, holdout, metrics, *, forced=False):
    run.output(holdout)
    fold_run = FoldRun(FitPlan.of(run, model, matrix.data(run)), holdout.data(run), metrics)
    [(_, outcome)] = Scheduler(run, "test", forced, announce=None).run([fold_run])
    return outcome
