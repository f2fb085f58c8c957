"""What is known of users or items beside their interactions."""

from recloom_jobs.core.errors import InputError
from recloom_jobs.runtimes.relations import query
from recloom_jobs.stages.ids import Ids, Side
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import Query
from recloom_jobs.store.store import Note, Output

# A repeated feature of one id counts once. Each feature is scaled to lie between -1 and 1.
_WEIGHTS = """
    WITH weights AS (
      SELECT {side}_index AS id, feature, max(weight) AS weight
      FROM input JOIN ids USING ({side})
      WHERE feature IS NOT NULL AND weight != 0 AND abs(weight) < double('inf')
      GROUP BY {side}_index, feature
    )
    SELECT id, feature, float(weight / largest) AS weight
    FROM weights JOIN (SELECT feature, max(abs(weight)) AS largest FROM weights GROUP BY feature) USING (feature)
"""

_FEW_DESCRIBED = 0.5


@step
class Features(Query):
    """From SQL that gives (user or item, feature, weight) to (id, feature, weight), with indexes for ids."""

    kind = "Features"

    ids: Ids
    side: Side

    def compute(self, run: Run, folder: str) -> Output:
        side, ids = self.side, self.ids.indexes(run, self.side)
        weights = query(_WEIGHTS.format(side=side), input=self.evaluated(run), ids=ids)
        rows = run.sql.write(weights, f"{folder}/rows")["rows"]
        if not rows:
            message = f"The table of {side} features describes none of the training {side}s."
            raise InputError("no-features", message, f"Check that both spell {side} ids the same way.")
        [counts] = run.sql.collect(run.rows(f"{folder}/rows").select("count(DISTINCT id) AS ids"))
        described, known = counts["ids"], self.ids.count(run, side)
        few = Note("few-features", f"Only {described:,} of {known:,} training {side}s have any feature.")
        return Output(folder, rows, notes=[few] if described < _FEW_DESCRIBED * known else [])
