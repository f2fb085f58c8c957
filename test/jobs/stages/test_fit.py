import numpy as np
import pytest
from pyspark.ml.recommendation import ALSModel

from recloom_jobs.api import Als, Fit, ModelSpec
from running import matrix_of, run_of

# Ratings of rank 1, which a fit with almost no penalty must give back.
GENEROSITY = {"007": 1.0, "7": 1.5, "zoë": 2.0}
QUALITY = {"b": 1.0, "a": 2.5, "c'": 2.0}
RATINGS = {(user, item): g * q for user, g in GENEROSITY.items() for item, q in QUALITY.items()}


@pytest.mark.parametrize("engine", ["native", "mllib"])
def test_spark_loads_the_saved_model_and_predicts_for_the_users_own_ids(spark, tmp_path_factory, engine):
    settings = {"rank": 2, "reg": 1e-4, "iterations": 6, "penalty": "count", "nonnegative": False, "seed": 0}
    model = Als(feedback="explicit", engine=engine, **settings)
    stage = Fit("model", at="here:1", entrant=ModelSpec(model, matrix_of([[*pair, r] for pair, r in RATINGS.items()])))
    run = run_of([stage], tmp_path_factory.getbasetemp() / "fit root")

    result = stage.result(run, run.output(stage))

    loaded = ALSModel.load(result["path"])
    users, items = (dict(spark.read.parquet(f"{result['path']}/{side}Ids").collect()) for side in ("user", "item"))
    pairs = spark.createDataFrame([(user, item) for user in users for item in items], "user int, item int")
    predicted = {(users[row.user], items[row.item]): row.prediction for row in loaded.transform(pairs).collect()}
    assert (loaded.rank, result["engine"], result["users"], result["items"]) == (2, engine, 3, 3)
    assert items == {0: "a", 1: "b", 2: "c'"}
    np.testing.assert_allclose([predicted[pair] for pair in RATINGS], list(RATINGS.values()), atol=0.02)
