from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from recloom_jobs.models.estimator import Estimator

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

Predict = Callable[["DataFrame"], "DataFrame"]
"""From rows of (variant, row, label, inputs) to rows of (variant, row, label, prediction)."""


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

    def fit(self, train: DataFrame, categories: Mapping[int, int]) -> Predict:
        """`train` has (row, label, inputs). `categories` gives their number for the inputs that are indexes."""
        # Spark draws each tree's sample by partition and position, so both must follow from the rows alone.
        placed = train.repartition(self.partitions, "row").sortWithinPartitions("row").persist()
        try:
            return (self._fit_frame if self.api == "dataframe" else self._fit_rdd)(placed, categories)
        finally:
            placed.unpersist()

    def _fit_frame(self, train: DataFrame, categories: Mapping[int, int]) -> Predict:
        from pyspark.ml.functions import array_to_vector
        from pyspark.ml.regression import RandomForestRegressor

        nominal = [{"idx": index, "num_vals": count} for index, count in categories.items()]
        numeric = [{"idx": index} for index in range(len(self.features)) if index not in categories]
        attributes = {kind: each for kind, each in {"nominal": nominal, "numeric": numeric}.items() if each}
        metadata = {"ml_attr": {"attrs": attributes, "num_attrs": len(self.features)}}
        features = array_to_vector(train["inputs"]).alias("features", metadata=metadata)
        forest = RandomForestRegressor(numTrees=self.trees, maxDepth=self.depth, maxBins=self.bins, seed=self.seed)
        fitted = forest.fit(train.select("label", features))
        return lambda rows: fitted.transform(rows.withColumn("features", array_to_vector(rows["inputs"])))

    def _fit_rdd(self, train: DataFrame, categories: Mapping[int, int]) -> Predict:
        from pyspark.mllib.regression import LabeledPoint
        from pyspark.mllib.tree import RandomForest as Forest

        points = train.select("label", "inputs").rdd.map(lambda row: LabeledPoint(*row))
        fitted = Forest.trainRegressor(
            points, dict(categories), self.trees, maxDepth=self.depth, maxBins=self.bins, seed=self.seed
        )

        def predict(rows: DataFrame) -> DataFrame:
            records = rows.select("variant", "row", "label", "inputs").rdd
            pairs = records.map(lambda row: row[:3]).zip(fitted.predict(records.map(lambda row: row.inputs)))
            schema = "variant int, row long, label double, prediction double"
            return rows.sparkSession.createDataFrame(pairs.map(lambda pair: (*pair[0], pair[1])), schema)

        return predict
