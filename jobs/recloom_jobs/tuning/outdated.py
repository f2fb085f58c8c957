"""Finds the results of the first release that must not be reused.

It ranked the lowest item ids for a zero user vector, and its intervals over folds did not rest on the row counts.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from recloom_jobs.core.arrays import Bools
from recloom_jobs.models.capabilities import MayGiveZeroVectors
from recloom_jobs.runtimes.context import Context
from recloom_jobs.scoring.metrics import Metric
from recloom_jobs.tuning.data import TrainingMatrix
from recloom_jobs.tuning.fit_plan import Candidate, FitPlan


def summary_may_be_wrong(
    context: Context,
    matrices: Sequence[TrainingMatrix],
    candidates: Sequence[Candidate],
    facts: dict[str, Any],
    trials: Iterable[dict[str, Any]],
) -> bool:
    """This reads no rows, as every rerun asks it. A false alarm only makes the summary again from its stored trials."""
    if facts.get("folds"):
        return True
    models = [each.model for each in candidates if isinstance(each.model, MayGiveZeroVectors)]
    engines, varied = {each["engine"] for each in trials}, facts.get("varied", ())
    if any(model.engine_gives_zero_vectors(engine, varied) for model in models for engine in engines):
        return True
    return bool(models) and any(_least_value(context, matrix) <= 0 for matrix in matrices)


def may_rank_zero_vectors(context: Context, plan: FitPlan, metrics: Sequence[str]) -> bool:
    model, matrix = plan.model, plan.matrix
    if not isinstance(model, MayGiveZeroVectors) or all(Metric.parse(metric).is_error for metric in metrics):
        return False
    if model.engine_gives_zero_vectors(plan.choice.engine):
        return True
    signs = context.once(("signs", matrix), lambda: _signs(context, matrix))
    return model.values_give_zero_vectors(*signs.T)


def _least_value(context: Context, matrix: TrainingMatrix) -> float:
    import pyarrow.parquet as pq

    files, least = context.files(matrix.path), np.inf
    for file in files.below(matrix.path):
        with files.open(file.uri) as stream:
            footer = pq.ParquetFile(stream).metadata
        for group in map(footer.row_group, range(footer.num_row_groups)):
            least = min(least, group.column(footer.schema.names.index("value")).statistics.min)
    return least


def _signs(context: Context, matrix: TrainingMatrix) -> Bools:
    """For each user, whether they have a negative value, a zero and a positive one."""
    signs = np.zeros((matrix.size.users, 3), np.bool_)
    for batch in context.batches(matrix.path, ["user", "value"]):
        signs[np.asarray(batch["user"]), np.sign(np.asarray(batch["value"])).astype(np.int64) + 1] = True
    return signs
