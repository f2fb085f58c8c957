"""A new user's rows, merged and weighted as the fitted rows were.

The compiler writes the same rules as SQL for a fit. test/vectors/{merging,weighting}.json hold both to the same values.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from recloom_jobs.core.arrays import Float64s, Int32s, Int64s, SparseRows
from recloom_jobs.core.errors import InputError
from recloom_jobs.core.ragged import owners
from recloom_jobs.models.capabilities import FoldsIn
from recloom_jobs.serving.saved import SavedModel

# For each rule that a saved model can have, the aggregate of rows without times. SQL and numpy name it alike.
_AGGREGATES = {"sum": "sum", "mean": "mean", "latest": "mean"}


def fold_in_model(saved: SavedModel) -> FoldsIn:
    """Raises if the model cannot give a new user a vector."""
    if not isinstance(saved.estimator, FoldsIn):
        message = f"Only an ALS model can fold in new users, and this one is {saved.estimator.kind}."
        raise InputError("cannot-fold-in", message, "Fit it again with their rows, or use als(…).")
    return saved.estimator


def merged_value_sql(rule: str, *, has_times: bool) -> str:
    """The aggregate over a pair's rows. Among equally late rows the highest value wins."""
    return "max(struct(time, value)).value" if rule == "latest" and has_times else f"{_AGGREGATES[rule]}(value)"


def merged(rule: str, items: Int32s, values: Float64s) -> tuple[Int32s, Float64s]:
    """One user's distinct items, ascending, with their values. The rows have no times."""
    order = np.argsort(items, kind="stable")
    distinct, starts = np.unique(items[order], return_index=True)
    aggregate = getattr(np, _AGGREGATES[rule])
    return distinct, np.array([aggregate(pair) for pair in np.split(values[order], starts)[1:]], np.float64)


def weighted(
    indptr: Int64s, items: Int32s, values: Float64s, manifest: Mapping[str, Any], item_users: Int32s
) -> SparseRows:
    """Merged rows under the fit's weightings. BM25 takes its statistics from the fitted rows, not from these."""
    with np.errstate(all="ignore"):
        for weighting in manifest["weightings"]:
            match weighting["name"]:
                case "log":
                    values = np.log1p(values)
                case "binary":
                    values = (values > 0).astype(np.float64)
                case "clip":
                    values = np.clip(values, weighting.get("min"), weighting.get("max"))
                case name:
                    assert name == "bm25"
                    values = _bm25(owners(indptr), values, item_users[items], manifest["users"], weighting)
        rounded = values.astype(np.float32)
    if not np.isfinite(rounded).all():
        raise InputError(
            "bad-weight",
            "After the model's weighting, some of the values to fold in are not finite 32-bit numbers.",
            "weigh('log') needs values above -1, and 'bm25' positive ones.",
        )
    return SparseRows(indptr, items, rounded)


def _bm25(rows: Int64s, values: Float64s, item_users: Int32s, users: int, options: Mapping[str, float]) -> Float64s:
    k1, b = options["k1"], options["b"]
    lengths = np.bincount(rows, values)[rows] / options["meanLength"]
    idf = np.log1p((users - item_users + 0.5) / (item_users + 0.5))
    return np.where(values == 0, 0, idf * values * (k1 + 1) / (values + k1 * (1 - b + b * lengths)))
