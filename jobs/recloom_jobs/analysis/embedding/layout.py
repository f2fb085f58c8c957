"""Reduces vectors to two dimensions, by PCA or by UMAP."""

import warnings

import numpy as np

from recloom_jobs.analysis.embedding.neighbours import by_cosine, unit_vectors
from recloom_jobs.core.arrays import Float64s
from recloom_jobs.core.errors import InputError

_UMAP_NEIGHBOURS = 15
_MIN_UMAP_POINTS = 5


def by_pca(vectors: Float64s) -> tuple[Float64s, list[float]]:
    """The first two principal components, each with its largest loading positive, and their shares of the variance."""
    centred = vectors - vectors.mean(axis=0)
    if centred.shape[1] == 1:
        centred = np.pad(centred, ((0, 0), (0, 1)))
    variances, axes = np.linalg.eigh(centred.T @ centred)
    first = axes[:, [-1, -2]]
    first *= np.sign(first[np.abs(first).argmax(axis=0), [0, 1]])
    return centred @ first, (variances[[-1, -2]].clip(0) / (variances.sum() or 1)).tolist()


def by_umap(vectors: Float64s, seed: int, threads: int) -> Float64s:
    """Uses cosine distance. The layout runs on one thread, since on more it is not reproducible."""
    if len(vectors) < _MIN_UMAP_POINTS:
        message = f"UMAP needs at least {_MIN_UMAP_POINTS} points, and there are {len(vectors)}."
        raise InputError("too-few-points", message, "Use method: 'pca'.")
    from umap import UMAP

    # The library's own search is approximate, and takes minutes to compile.
    others, cosines = by_cosine(vectors, min(_UMAP_NEIGHBOURS, len(vectors) - 1) - 1, threads)
    neighbours = np.column_stack([np.arange(len(vectors), dtype=np.int32), others])
    distances = np.pad((1 - cosines).clip(0), ((0, 0), (1, 0)))
    # UMAP's spectral initialisation is slow on large samples, and scatters the parts of a graph that is not connected.
    start = by_pca(unit_vectors(vectors))[0] + np.random.default_rng(seed).normal(0, 1e-4, (len(vectors), 2))
    umap = UMAP(
        n_neighbors=neighbours.shape[1],
        metric="cosine",
        precomputed_knn=(neighbours, distances),
        # Otherwise a point that is opposite to all others would get no place.
        disconnection_distance=np.inf,
        init=start,
        random_state=seed,
        n_jobs=1,
        compatibility_layout=True,
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"precomputed_knn\[2\]")
        return np.asarray(umap.fit_transform(vectors), np.float64)
