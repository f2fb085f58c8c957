"""The task that computes all figures of a graph. Users and items are indexes here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse import csr_array

from recloom_jobs.analysis.graph.pairs import top_pairs
from recloom_jobs.analysis.graph.structure import DAMPING, components, page_rank
from recloom_jobs.analysis.labels import by_frequency
from recloom_jobs.analysis.one_task import Summary
from recloom_jobs.core.arrays import Float64s, Int32s, Int64s
from recloom_jobs.core.errors import InputError

NODE_FIGURES = {"degree": "bigint", "value": "double", "component": "int"}
NODE_FIGURES |= dict.fromkeys(["directed", "directedWeighted", "twoWay", "twoWayWeighted"], "double")

_MAX_GROUPS = 20
_EXAMPLES = 3


@dataclass(frozen=True)
class GraphTask:
    users: int
    items: int
    top: int
    max_per_user: int | None = None
    """None if no pairs are wanted."""
    by: str | None = None
    only: Sequence[str] | None = None

    def __call__(self, rows: pa.Table) -> tuple[pa.Table, Summary]:
        """Takes edges as (user, item, value), mixed with users' groups as (user, label)."""
        weights = self._matrix(rows)
        edges = csr_array((np.ones(weights.nnz), weights.indices, weights.indptr), shape=weights.shape)
        degree = np.concatenate([np.diff(edges.indptr), np.bincount(edges.indices, minlength=self.items)])
        value = np.concatenate([weights.sum(axis=1), weights.sum(axis=0)])
        if not np.isfinite(value).all():
            raise InputError("bad-weight", "The values add up to more than a double holds.", "Scale or clip them.")
        component = components(edges)
        columns = {
            "is_user": np.arange(len(degree)) < self.users,
            "index": np.concatenate([np.arange(count, dtype=np.int32) for count in (self.users, self.items)]),
            "degree": degree,
            "value": value,
            "component": component,
        }

        page_ranks: Summary = {"damping": DAMPING}
        for name, two_way in {"directed": False, "twoWay": True}.items():
            plain = page_rank(edges, two_way=two_way)
            weighted = page_rank(weights, two_way=two_way) if weights.data.min() >= 0 else None
            page_ranks[name] = {"unweighted": self._top_items(plain), "weighted": self._top_items(weighted)}
            columns |= {name: plain, f"{name}Weighted": pa.nulls(len(plain), "f8") if weighted is None else weighted}

        popular = np.argsort(-degree[self.users :], kind="stable")
        return pa.table(columns), {
            "edges": int(edges.nnz),
            "degree": [
                {"item": item, "users": int(degree[self.users + item]), "value": value[self.users + item]}
                for item in popular[: self.top].tolist()
            ],
            "pageRank": page_ranks,
            "components": self._components(component, popular),
            "pairs": self._pairs(edges, rows.filter(rows["label"].is_valid())),
        }

    def _matrix(self, rows: pa.Table) -> Any:
        is_edge = rows["item"].is_valid()
        user, item, value = (rows[name].filter(is_edge).to_numpy() for name in ("user", "item", "value"))
        return csr_array((value, (user, item)), shape=(self.users, self.items))

    def _top_items(self, ranks: Float64s | None) -> Summary | None:
        if ranks is None:
            return None
        scores = ranks[self.users :]
        best = np.argsort(-scores, kind="stable")[: self.top].tolist()
        return {"top": [{"item": item, "score": scores[item]} for item in best]}

    def _components(self, component: Int32s, popular: Int64s) -> Summary:
        users, items = np.bincount(component[: self.users]), np.bincount(component[self.users :])
        of_popular = component[self.users :][popular]
        largest = [
            {
                "users": int(users[number]),
                "items": int(items[number]),
                "examples": [{"item": item} for item in popular[of_popular == number][:_EXAMPLES].tolist()],
            }
            for number in range(min(self.top, len(users)))
        ]
        return {"count": len(users), "largest": largest}

    def _pairs(self, edges: Any, members: pa.Table) -> Summary | None:
        if (cap := self.max_per_user) is None:
            return None
        # Counting pairs needs no values, and booleans take the least memory.
        edges = edges.astype(np.bool_)
        lost = np.zeros(self.users, np.int64)

        def among(users: Int32s | slice) -> list[Summary]:
            found, losses = top_pairs(edges[users], self.top, cap)
            lost[users] = np.maximum(lost[users], losses)
            return [{"a": {"item": a}, "b": {"item": b}, "users": shared} for a, b, shared in found]

        groups = []
        for label in self.only or list(by_frequency(members["label"], _MAX_GROUPS)):
            users = members["user"].filter(pc.equal(members["label"], label)).to_numpy()
            groups.append({"value": label, "users": len(users), "top": among(users)})
        overall = among(slice(None))
        capped = {"maxPerUser": cap, "users": int(np.count_nonzero(lost)), "edges": int(lost.sum())}
        return {"top": overall, "groups": groups, "cap": capped if lost.any() else None, "by": self.by}
