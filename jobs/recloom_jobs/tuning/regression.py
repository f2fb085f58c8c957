"""A regressor's fit and scoring, and its comparison with predicting the mean."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from recloom_jobs.models.forest.encoding import with_inputs
from recloom_jobs.models.forest.model import RandomForest
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.scoring.accumulator import MetricAccumulator
from recloom_jobs.scoring.regression import score_predictions
from recloom_jobs.scoring.statistics import difference
from recloom_jobs.store.keys import Key, key_of
from recloom_jobs.store.store import Note, Output
from recloom_jobs.tuning.advice import describe_gap
from recloom_jobs.tuning.comparison import compare, estimates
from recloom_jobs.tuning.data import StoredData
from recloom_jobs.tuning.fold_run import BOOTSTRAP_SEED, ExclusiveRun, Scored
from recloom_jobs.tuning.schedule import Scheduler

VERSION = 1
"""Part of every such trial's key. Raise it when the same forest comes to get other figures."""

_ROWS_PER_RING = 10_000

# Permutation importance: in variant n, each row takes its n-th input from the row before it in a ring, ordered by hash.
_PERMUTED = """
    SELECT variant, row, label, transform(inputs, (own, index) -> if(index + 1 = variant, other[index], own)) AS inputs
    FROM (
      SELECT *, coalesce(
        lag(inputs) OVER (PARTITION BY ring ORDER BY row),
        last(inputs) OVER (PARTITION BY ring ORDER BY row ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
      ) AS other
      FROM (SELECT *, pmod(row, {rings}) AS ring FROM held_out)
    ) LATERAL VIEW explode(sequence(0, size(inputs))) variants AS variant
"""


@dataclass(frozen=True)
class RegressionFoldRun(ExclusiveRun):
    forest: RandomForest
    examples: StoredData
    metrics: Sequence[str]
    with_importance: bool = False

    @property
    def estimator(self) -> RandomForest:
        return self.forest

    @property
    def key(self) -> Key:
        """Every error metric is summed, so asking for another fits nothing again."""
        return key_of(["RegressionTrial", VERSION, self.forest, self.examples.key, self.with_importance])

    def describe_engine(self) -> dict[str, str]:
        return {"engine": "mllib", "engineReason": "It is this model's only engine."}

    def execute(self, context: Context) -> Scored:
        facts = self.examples.output().facts
        # Spark needs a bin for each category. A column with more is target-encoded.
        counts = dict(enumerate(facts["categories"]))
        indexed = {index: count for index, count in counts.items() if count and count <= self.forest.bins}
        encoded = [self.forest.features[index] for index, count in counts.items() if count and index not in indexed]
        rows = with_inputs(context.rows(self.examples.path), len(counts), indexed)
        context.sql.columns(rows)  # Starts the session, which is no part of the fit's time.

        began = time.perf_counter()
        predict = self.forest.fit(context, rows.where("NOT held_out"), indexed)
        fitted = time.perf_counter()
        variants = self._variants(rows.where("held_out"), facts["heldOut"])
        errors, *permuted = score_predictions(context.sql, predict(variants))
        details: dict[str, Any] = {"targetEncoded": encoded}
        if permuted:
            rises = [_importance(errors, each) for each in permuted]
            details["importance"] = dict(zip(self.forest.features, rises, strict=True))
        return Scored(errors, fitted - began, time.perf_counter() - fitted, details)

    def _variants(self, held_out: Relation, count: int) -> Relation:
        if not self.with_importance:
            return held_out.select("0 AS variant", "*")
        return query(_PERMUTED.format(rings=count // _ROWS_PER_RING + 1), held_out=held_out)


def evaluate(
    scheduler: Scheduler, runs: Mapping[str, RegressionFoldRun], of_mean: MetricAccumulator, metrics: Sequence[str]
) -> Output:
    """Its facts are `models` and `comparisons`. `of_mean` holds the errors of predicting the mean."""
    scored = scheduler.evaluate_models(runs)
    errors = {name: scored[name].accumulator for name in runs}
    models = {
        name: {
            "params": run.forest.params,
            **run.describe(scored[name]),
            "droppedPairs": 0,
            "metrics": estimates(errors[name], metrics),
            **scored[name].details,
        }
        for name, run in runs.items()
    }
    facts = {"models": models, "comparisons": compare(errors, metrics)}
    notes = [note for name in runs for note in _on_mean(name, errors[name], of_mean, metrics[0])]
    return Output(rows=len(runs), facts=facts, notes=notes, reused=all(each.reused for each in scored.values()))


def _importance(errors: MetricAccumulator, permuted: MetricAccumulator) -> dict[str, Any]:
    # There is no difference for a single held-out row, which has no other to take a value from.
    gap = difference(permuted, errors, "mse", BOOTSTRAP_SEED)
    return {"value": gap["value"], "interval": gap["interval"]} if gap else {"value": 0, "interval": None}


def _on_mean(name: str, errors: MetricAccumulator, of_mean: MetricAccumulator, metric: str) -> list[Note]:
    gap = difference(errors, of_mean, metric, BOOTSTRAP_SEED)
    if gap is None or gap["interval"]["high"] < 0:
        return []
    return [Note("no-better-than-mean", f"'{name}' does not beat predicting the mean: {describe_gap(metric, gap)}.")]
