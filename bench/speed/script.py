"""The baseline: a grid search as a competent person would write it in plain PySpark, tuned for one machine.

python script.py FOLDER RANKS REGS ALPHAS, the last three as JSON lists. It prints a line of JSON for each trial.
"""

import itertools
import json
import os
import sys
import time

from pyspark.ml.recommendation import ALS, ALSModel
from pyspark.mllib.evaluation import RankingMetrics
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import collect_list

CORES = len(os.sched_getaffinity(0))


def start_spark() -> SparkSession:
    # Spark runs a task on each core, so the JVM's BLAS must not start threads of its own.
    os.environ.update(OPENBLAS_NUM_THREADS="1", SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    spark = (
        SparkSession.builder.master(f"local[{CORES}]")
        .config("spark.driver.memory", "8g")
        .config("spark.driver.extraJavaOptions", "-XX:+UseParallelGC")
        .config("spark.sql.shuffle.partitions", CORES)
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .getOrCreate()
    )
    # Without native libraries MLlib is up to 2.5 times slower, and a comparison with it would flatter.
    assert spark._jvm is not None
    netlib = spark._jvm.dev.ludovic.netlib
    for library in (netlib.blas.BLAS, netlib.lapack.LAPACK):
        if not library.getInstance().getClass().getSimpleName().startswith("JNI"):
            sys.exit("MLlib found no native BLAS and LAPACK. On Debian: apt install libopenblas0-pthread")
    return spark


def read(spark: SparkSession, path: str) -> DataFrame:
    return spark.read.csv(path, "user int, item int, value float", header=True).cache()


def relevant_items(train: DataFrame, held_out: DataFrame) -> DataFrame:
    lists = held_out.groupBy("user").agg(collect_list("item").alias("relevant"))
    return lists.join(train.select("user").distinct(), "user").cache()


def fit(train: DataFrame, *, implicit: bool, rank: int, reg: float, alpha: float = 1) -> ALSModel:
    return ALS(
        ratingCol="value",
        implicitPrefs=implicit,
        rank=rank,
        regParam=reg,
        alpha=alpha,
        maxIter=10,
        numUserBlocks=CORES,
        numItemBlocks=CORES,
        seed=0,
    ).fit(train)


def score(model: ALSModel, relevant: DataFrame, k: int) -> dict[str, float]:
    lists = model.recommendForUserSubset(relevant, k).join(relevant, "user")
    # Or each metric would make the recommendations again.
    pairs = lists.select("recommendations.item", "relevant").rdd.map(tuple).cache()
    metrics: RankingMetrics[int] = RankingMetrics(pairs)
    found = {"ndcg": metrics.ndcgAt(k), "precision": metrics.precisionAt(k), "map": metrics.meanAveragePrecision}
    pairs.unpersist()
    return found


def main(folder: str, *grid: str) -> None:
    spark = start_spark()
    train = read(spark, f"{folder}/train.csv")
    relevant = relevant_items(train, read(spark, f"{folder}/held_out.csv"))
    for rank, reg, alpha in itertools.product(*map(json.loads, grid)):
        began = time.perf_counter()
        model = fit(train, implicit=True, rank=rank, reg=reg, alpha=alpha)
        fitted = time.perf_counter()
        metrics = score(model, relevant, 100)
        seconds = {"fit": fitted - began, "score": time.perf_counter() - fitted}
        print(json.dumps({"params": [rank, reg, alpha], "seconds": seconds, **metrics}), flush=True)
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
