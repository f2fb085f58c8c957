"""MLlib's random forest, through either of its APIs."""

from collections.abc import Callable, Mapping
from typing import Any

from pyspark.ml.functions import array_to_vector
from pyspark.ml.regression import RandomForestRegressor
from pyspark.mllib.regression import LabeledPoint
from pyspark.mllib.tree import RandomForest
from pyspark.sql import DataFrame

from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import Relation
from recloom_jobs.runtimes.spark.sql import FrameRows, spark_sql

_Predict = Callable[[DataFrame], DataFrame]


def fit_forest(
    context: Context,
    train: Relation,
    categories: Mapping[int, int],
    options: Mapping[str, Any],
    api: str,
    inputs: int,
    partitions: int,
) -> Callable[[Relation], Relation]:
    """`options` are MLlib's, which both APIs name alike."""
    sql = spark_sql(context)
    # Spark draws each tree's sample by partition and position, so both must follow from the rows alone.
    rows = sql.frame(train).repartition(partitions, "row").sortWithinPartitions("row").persist()
    try:
        predict = (
            _fit_frame(rows, categories, inputs, options) if api == "dataframe" else _fit_rdd(rows, categories, options)
        )
    finally:
        rows.unpersist()
    return lambda examples: FrameRows(predict(sql.frame(examples)))


def _fit_frame(train: DataFrame, categories: Mapping[int, int], inputs: int, options: Mapping[str, Any]) -> _Predict:
    nominal = [{"idx": index, "num_vals": count} for index, count in categories.items()]
    numeric = [{"idx": index} for index in range(inputs) if index not in categories]
    attributes = {kind: each for kind, each in {"nominal": nominal, "numeric": numeric}.items() if each}
    metadata = {"ml_attr": {"attrs": attributes, "num_attrs": inputs}}
    features = array_to_vector(train["inputs"]).alias("features", metadata=metadata)
    fitted = RandomForestRegressor(**options).fit(train.select("label", features))
    return lambda rows: fitted.transform(rows.withColumn("features", array_to_vector(rows["inputs"])))


def _fit_rdd(train: DataFrame, categories: Mapping[int, int], options: Mapping[str, Any]) -> _Predict:
    points = train.select("label", "inputs").rdd.map(lambda row: LabeledPoint(*row))
    fitted = RandomForest.trainRegressor(points, dict(categories), **options)

    def predict(rows: DataFrame) -> DataFrame:
        records = rows.select("variant", "row", "label", "inputs").rdd
        pairs = records.map(lambda row: row[:3]).zip(fitted.predict(records.map(lambda row: row.inputs)))
        schema = "variant int, row long, label double, prediction double"
        return rows.sparkSession.createDataFrame(pairs.map(lambda pair: (*pair[0], pair[1])), schema)

    return predict
