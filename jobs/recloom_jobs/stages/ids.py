"""Users' own ids, ranked into dense indexes."""

from bisect import bisect_left
from collections import Counter
from itertools import accumulate
from typing import Literal

from recloom_jobs.core.errors import InputError
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import StoredTable, Table
from recloom_jobs.store.store import Output
from recloom_jobs.tuning.data import IdMaps

Side = Literal["user", "item"]

# Users and items are ranked in one sort, each row holding either. `partners` counts a user's items or an item's users.
_SORTED = """
    SELECT *, spark_partition_id() AS piece, monotonically_increasing_id() % shiftleft(1L, 33) AS place
    FROM (
      SELECT user, item, int(count(*)) AS partners
      FROM (SELECT DISTINCT user, item FROM (SELECT user, item FROM input DISTRIBUTE BY user))
      GROUP BY GROUPING SETS (user, item)
      ORDER BY user NULLS LAST, item
    )
"""

_COUNTS = """
    SELECT piece, if(user IS NULL, NULL, partners) AS activity, count(*) AS ids FROM ranked GROUP BY 1, 2
"""


@step
class Ids(StoredTable):
    """Indexes follow the order of the ids, so they depend on nothing but the set of ids, and break ties by id."""

    kind = "Ids"

    rows: Table

    def compute(self, run: Run, folder: str) -> Output:
        with run.sql.cached(query(_SORTED, input=self.rows.relation(run))) as ranked:
            sizes: Counter[int] = Counter()
            activity: Counter[int] = Counter()
            for row in run.sql.collect(query(_COUNTS, ranked=ranked)):
                sizes[row["piece"]] += row["ids"]
                if row["activity"] is not None:
                    activity[row["activity"]] += row["ids"]
            if not sizes:
                raise InputError("no-rows", "There are no training rows.", "Check the filters before this.")
            offsets = ", ".join(map(str, accumulate((sizes[piece] for piece in range(max(sizes))), initial=0)))
            index = f"int(array({offsets})[piece] + place - if(user IS NULL, {activity.total()}, 0)) AS index"
            run.sql.write(ranked.select("user", "item", index, "partners"), f"{folder}/rows")
        users = activity.total()
        return Output(
            folder, sizes.total(), {"users": users, "items": sizes.total() - users, "quartiles": _quartiles(activity)}
        )

    def indexes(self, run: Run, side: Side) -> Relation:
        """The columns `user` and `user_index`, or `item` and `item_index`."""
        return self.relation(run).where(f"{side} IS NOT NULL").select(side, f"index AS {side}_index")

    def data(self, run: Run) -> IdMaps:
        return IdMaps(*self.key_and_output(run))

    def count(self, run: Run, side: Side) -> int:
        return int(run.output(self).facts[f"{side}s"])


def _quartiles(histogram: Counter[int]) -> list[int]:
    """The distinct quartiles that lie below the maximum."""
    values = sorted(histogram)
    reached = list(accumulate(histogram[value] for value in values))
    return sorted({values[bisect_left(reached, reached[-1] * quarter / 4)] for quarter in (1, 2, 3)} - {values[-1]})
