"""SQL samples a model's vectors, and one task lays them out."""

from collections.abc import Iterator, Mapping

from recloom_jobs.analysis.embedding.task import EmbeddingTask
from recloom_jobs.analysis.one_task import Summary, check_memory, in_one_task
from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import id_text
from recloom_jobs.runtimes.context import Context
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.store.store import Note

_BYTES_PER_FACTOR = 40
_BYTES_PER_POINT = 2000


def embed(
    context: Context, task: EmbeddingTask, size: int, rank: int, tables: Mapping[str, Relation]
) -> tuple[Relation, Summary]:
    """Gives `size` points, from the first `rank` factors, and the figures for the report.

    `tables` has the model's `ids` and `factors`, and may have `names` and `labels`.
    """
    if not rank:
        raise InputError("no-factors", "This model has no learnt factors to draw.", "Use als, sgd or lightfm.")
    needed = size * (_BYTES_PER_POINT + _BYTES_PER_FACTOR * rank)
    check_memory(context, f"A plot of {size:,} points", needed, "Lower sample")

    side, id_type = task.side, context.sql.columns(tables["ids"])[task.side]
    annotations = ", ".join(each if f"{each}s" in tables else f"string(NULL) AS {each}" for each in ("name", "label"))
    joins = " ".join(f"LEFT JOIN {table} USING ({side})" for table in ("names", "labels") if table in tables)
    # The ids are drawn before their vectors are joined, so that only small rows are sorted.
    sample = f"""
        WITH drawn AS (
          SELECT id, {side}, {id_text(side, id_type)} AS text, xxhash64('embed', {task.seed}, string({side})) AS draw
          FROM ids LEFT SEMI JOIN factors USING (id)
          ORDER BY draw, text LIMIT {size}
        )
        SELECT {side}, text, draw, slice(features, 1, {rank}) AS features, {annotations}
        FROM drawn JOIN factors USING (id) {joins}
    """
    schema = {side: id_type, "x": "double", "y": "double", "name": "string", "label": "string"}
    return in_one_task(context, query(sample, **tables), task, schema)


def embedding_warnings(task: EmbeddingTask, summary: Summary) -> Iterator[Note]:
    if task.by is not None and not summary["labels"]["values"]:
        message = f"No point has a value for '{task.by}'. Check that both tables have the same {task.side} ids."
        yield Note("no-labels", message)
