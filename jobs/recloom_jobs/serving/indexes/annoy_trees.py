"""Annoy's own `dot` metric finds few of the best items, so the search is made one by angle.

Each item gets one more coordinate, which brings all to the same length, and a query gets 0 there. The nearest by
angle are then exactly those with the greatest inner product (Bachrach et al. 2014).
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from recloom_jobs.core.arrays import Factors, Float32s, Int32s
from recloom_jobs.serving.indexes.index import Index, Searcher


@dataclass(frozen=True, kw_only=True)
class Annoy(Index):
    kind = "Annoy"
    file_name = "index.ann"
    libraries = ("annoy",)

    trees: int
    seed: int

    def build(self, items: Factors, file: Path, threads: int) -> None:
        from annoy import AnnoyIndex

        squares = np.einsum("ij,ij->i", items.vectors, items.vectors, dtype=np.float64)
        padding = np.sqrt(squares.max() - squares)
        index = AnnoyIndex(items.vectors.shape[1] + 1, "angular")
        index.set_seed(self.seed + 1)  # Its generator must not start from 0.
        for item in np.flatnonzero(items.known).tolist():
            index.add_item(item, [*items.vectors[item].tolist(), padding[item]])
        index.build(self.trees, n_jobs=threads)
        index.save(str(file))

    def open(self, file: Path, rank: int, effort: int | None) -> Searcher:
        from annoy import AnnoyIndex

        index = AnnoyIndex(rank + 1, "angular")
        index.load(str(file))

        def search(queries: Float32s, depth: int) -> Int32s:
            found = np.full((len(queries), depth), -1, np.int32)
            for row, query in zip(found, queries.tolist(), strict=True):
                nearest = index.get_nns_by_vector([*query, 0.0], depth, search_k=effort or -1)
                row[: len(nearest)] = nearest
            return found

        return search
