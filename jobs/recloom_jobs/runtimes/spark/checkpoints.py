from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.spark.paths import for_writing
from recloom_jobs.runtimes.spark.sql import spark_sql


def enable_checkpoints(context: Context) -> None:
    """An iterative fit needs them: its lineage would overflow the stack near 30 iterations."""
    spark_sql(context).session().sparkContext.setCheckpointDir(for_writing(f"{context.scratch}/checkpoints"))
