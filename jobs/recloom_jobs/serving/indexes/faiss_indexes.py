"""Faiss's HNSW and IVF indexes, both searched by inner product."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from recloom_jobs.core.arrays import Factors, Float32s, Int32s
from recloom_jobs.serving.indexes.index import Index, Searcher

_SAMPLE_PER_LIST = 64


@dataclass(frozen=True, kw_only=True)
class Hnsw(Index):
    kind = "Hnsw"
    file_name = "index.faiss"
    libraries = ("faiss-cpu",)

    m: int
    ef_construction: int

    def build(self, items: Factors, file: Path, threads: int) -> None:
        import faiss

        faiss.omp_set_num_threads(threads)
        graph = faiss.IndexHNSWFlat(items.vectors.shape[1], self.m, faiss.METRIC_INNER_PRODUCT)
        graph.hnsw.efConstruction = self.ef_construction
        index = faiss.IndexIDMap(graph)
        index.add_with_ids(items.vectors[items.known], np.flatnonzero(items.known))
        faiss.write_index(index, str(file))

    def open(self, file: Path, rank: int, effort: int | None) -> Searcher:
        import faiss

        return _searcher(file, lambda depth: faiss.SearchParametersHNSW(efSearch=max(effort or 0, depth)))


@dataclass(frozen=True, kw_only=True)
class Ivf(Index):
    """Items are clustered by distance, and clusters are probed by inner product.

    Long vectors win nearly all places, and a long tail of short ones few. Drawing the training sample by length gives
    the former many small lists, and leaves the latter in lists near the origin that are seldom probed.
    """

    kind = "Ivf"
    file_name = "index.faiss"
    libraries = ("faiss-cpu",)

    lists: int | None = None
    seed: int

    def build(self, items: Factors, file: Path, threads: int) -> None:
        import faiss
        from faiss.contrib.ivf_tools import add_preassigned

        faiss.omp_set_num_threads(threads)
        vectors, rank = items.vectors[items.known], items.vectors.shape[1]
        count = min(self.lists or round(math.sqrt(len(vectors))), len(vectors))
        means = faiss.Kmeans(rank, count, niter=10, seed=self.seed, min_points_per_centroid=1)
        means.train(self._sample(vectors, count * _SAMPLE_PER_LIST))
        centres = faiss.IndexFlatIP(rank)
        centres.add(means.centroids)
        index = faiss.IndexIVFFlat(centres, rank, count, faiss.METRIC_INNER_PRODUCT)
        # The labels need a name: Faiss keeps only a pointer to them, and a temporary would be freed too soon.
        labels = np.flatnonzero(items.known)
        add_preassigned(index, vectors, means.assign(vectors)[1], labels)
        faiss.write_index(index, str(file))

    def open(self, file: Path, rank: int, effort: int | None) -> Searcher:
        import faiss

        return _searcher(file, lambda _: faiss.SearchParametersIVF(nprobe=effort))

    def _sample(self, vectors: Float32s, size: int) -> Float32s:
        """Without replacement, in proportion to squared length (Efraimidis and Spirakis 2006)."""
        draws = np.random.default_rng(self.seed).exponential(size=len(vectors))
        return vectors[np.argsort(-np.einsum("ij,ij->i", vectors, vectors) / draws)[:size]]


def _searcher(file: Path, params: Callable[[int], Any]) -> Searcher:
    import faiss

    # The file is mapped, so that the workers of one host share its pages.
    index = faiss.read_index(str(file), faiss.IO_FLAG_MMAP_IFC)

    def search(queries: Float32s, depth: int) -> Int32s:
        faiss.omp_set_num_threads(1)
        return np.asarray(index.search(queries, depth, params=params(depth))[1], np.int32)

    return search
