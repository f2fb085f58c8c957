"""The rows of users whom a model was not fitted to, made ready for folding in."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from recloom_jobs.core.arrays import Float64s, Int32s, Int64s, SparseRows
from recloom_jobs.core.errors import InputError
from recloom_jobs.core.ragged import owners


def check_foldable(manifest: Mapping[str, Any]) -> None:
    if manifest["model"] != "Als":
        message = f"Only an ALS model can fold in new users, and this one is {manifest['model']}."
        raise InputError("cannot-fold-in", message, "Fit it again with their rows, or use als(…).")


def objective_of(manifest: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of the solver's `Objective`, which cannot be imported without numba."""
    params = manifest["params"]
    return {
        "implicit": params["feedback"] == "implicit",
        "reg": float(params["reg"]),
        "alpha": float(params.get("alpha", 0)),
        "penalty": params["penalty"],
        "nonnegative": params["nonnegative"],
    }


def weighed(
    starts: Int64s, items: Int32s, values: Float64s, manifest: Mapping[str, Any], item_users: Int32s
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
                    values = _bm25(owners(starts), values, item_users[items], manifest["users"], weighting)
        rounded = values.astype(np.float32)
    if not np.isfinite(rounded).all():
        raise InputError(
            "bad-weight",
            "After the model's weighting, some of the values to fold in are not finite 32-bit numbers.",
            "weigh('log') needs values above -1, and 'bm25' positive ones.",
        )
    return SparseRows(starts, items, rounded)


def _bm25(rows: Int64s, values: Float64s, item_users: Int32s, users: int, options: Mapping[str, float]) -> Float64s:
    k1, b = options["k1"], options["b"]
    lengths = np.bincount(rows, values)[rows] / options["meanLength"]
    rarity = np.log1p((users - item_users + 0.5) / (item_users + 0.5))
    return np.where(values == 0, 0, rarity * values * (k1 + 1) / (values + k1 * (1 - b + b * lengths)))
