from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from recloom_jobs.models.estimator import Estimator

if TYPE_CHECKING:
    from recloom_jobs.runtimes.context import Context
    from recloom_jobs.runtimes.relations import Relation


@dataclass(frozen=True, kw_only=True)
class RandomForest(Estimator):
    """Spark's random forest for regression, through either of its APIs."""

    kind = "RandomForest"
    libraries = ("pyspark",)
    incidental_params = frozenset({"seed", "partitions", "api"})
    params_from_one = frozenset({"trees", "depth"})

    target: str
    features: Sequence[str]
    trees: int
    depth: int
    bins: int
    partitions: int
    api: Literal["dataframe", "rdd"]
    seed: int

    @property
    def cost(self) -> float:
        return super().cost + self.trees * self.depth

    def fit(self, context: Context, train: Relation, categories: Mapping[int, int]) -> Callable[[Relation], Relation]:
        """`train` has (row, label, inputs). `categories` gives their number for the inputs that are indexes.

        The result takes rows of (variant, row, label, inputs), and gives (variant, row, label, prediction).
        """
        from recloom_jobs.models.forest.spark import fit_forest

        options = {"numTrees": self.trees, "maxDepth": self.depth, "maxBins": self.bins, "seed": self.seed}
        return fit_forest(context, train, categories, options, self.api, len(self.features), self.partitions)
