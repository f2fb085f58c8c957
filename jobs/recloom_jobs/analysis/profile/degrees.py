"""The distributions of items per user and of users per item."""

from typing import Any

import numpy as np

from recloom_jobs.analysis.profile.distributions import PERCENTS
from recloom_jobs.runtimes.relations import Relation, query
from recloom_jobs.runtimes.sql import SqlSession

_MAX_POINTS = 200

# Distinct degrees add up to no more than the pairs, so a side has fewer than √(2 × pairs) rows here.
_DEGREES = """
    SELECT of_user, degree, count(*) AS ids
    FROM (
      SELECT user IS NOT NULL AS of_user, count(*) AS degree
      FROM (SELECT DISTINCT user, item FROM input)
      GROUP BY GROUPING SETS (user, item)
    )
    GROUP BY of_user, degree
"""


def describe_interactions(sql: SqlSession, rows: Relation) -> dict[str, Any]:
    found = sql.collect(query(_DEGREES, input=rows))
    by_user, by_item = (
        {row["degree"]: row["ids"] for row in found if row["of_user"] == side} for side in (True, False)
    )
    users, items = sum(by_user.values()), sum(by_item.values())
    pairs = sum(degree * ids for degree, ids in by_user.items())
    return {
        "users": users,
        "items": items,
        "pairs": pairs,
        "density": pairs / (users * items) if pairs else 0,
        "itemsPerUser": describe_degrees(by_user) if pairs else None,
        "usersPerItem": describe_degrees(by_item) if pairs else None,
    }


def describe_degrees(ids_by_degree: dict[int, int]) -> dict[str, Any]:
    degrees, ids = np.array(sorted(ids_by_degree.items())).T
    cumulative, total = ids.cumsum(), int(ids.sum())
    shown = np.arange(len(degrees))
    if len(degrees) > _MAX_POINTS:
        shown = np.unique(degrees.searchsorted(np.geomspace(degrees[0], degrees[-1], _MAX_POINTS)))
    return {
        "mean": int(degrees @ ids) / total,
        "quantiles": {
            name: int(degrees[(100 * cumulative).searchsorted(each * total)]) for name, each in PERCENTS.items()
        },
        "cumulative": [
            {"degree": int(degrees[position]), "share": int(cumulative[position]) / total} for position in shown
        ],
    }
