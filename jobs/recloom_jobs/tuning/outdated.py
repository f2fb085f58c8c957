"""Finds the results of the first release that must not be reused.

It ranked the lowest item ids for a zero user vector, and its intervals over folds did not rest on the row counts.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from recloom_jobs.core.arrays import Bools
from recloom_jobs.models.als.model import Als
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
    models = [each.model for each in candidates if isinstance(each.model, Als)]
    nonnegative = any(model.nonnegative for model in models) or "nonnegative" in facts.get("varied", ())
    if nonnegative and any(each["engine"] == "mllib" for each in trials):
        return True
    return bool(models) and any(_least_value(context, matrix) <= 0 for matrix in matrices)


def may_rank_zero_vectors(context: Context, plan: FitPlan, metrics: Sequence[str]) -> bool:
    """Every model but ALS has a constant 1 in each user's vector."""
    model, matrix = plan.model, plan.matrix
    if not isinstance(model, Als) or all(Metric.parse(metric).is_error for metric in metrics):
        return False
    # The constraint can hold a whole vector at zero only against negative values, or MLlib's negative starts.
    if model.nonnegative and not plan.choice.in_task:
        return True
    signs = context.once(("signs", matrix), lambda: _signs(context, matrix))
    has_negative, has_zero, has_positive = signs.T
    if model.feedback == "implicit":
        return bool((~has_positive & (has_negative | has_zero)).any())
    return bool((has_zero & ~has_negative & ~has_positive).any() or (model.nonnegative and has_negative.any()))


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
