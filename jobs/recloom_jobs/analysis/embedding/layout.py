"""Two ways from many dimensions to two."""

import numpy as np

from recloom_jobs.arrays import Float64s
from recloom_jobs.errors import InputError

_UMAP_NEIGHBOURS = 15
_FEWEST_FOR_UMAP = 5


def directions(vectors: Float64s) -> Float64s:
    """Scaled to length 1, so that the nearest by distance are the nearest by cosine."""
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


def by_pca(vectors: Float64s) -> tuple[Float64s, list[float]]:
    """The first two principal components, each with its largest loading positive, and their shares of the variance."""
    centred = vectors - vectors.mean(axis=0)
    if centred.shape[1] == 1:
        centred = np.pad(centred, ((0, 0), (0, 1)))
    variances, axes = np.linalg.eigh(centred.T @ centred)
    first = axes[:, [-1, -2]]
    first *= np.sign(first[np.abs(first).argmax(axis=0), [0, 1]])
    return centred @ first, (variances[[-1, -2]].clip(0) / (variances.sum() or 1)).tolist()


def by_umap(vectors: Float64s, seed: int) -> Float64s:
    """By cosine. With a seed the library works on one thread, and repeats itself."""
    if len(vectors) < _FEWEST_FOR_UMAP:
        message = f"UMAP needs at least {_FEWEST_FOR_UMAP} points, and there are {len(vectors)}."
        raise InputError("too-few-points", message, "Use method: 'pca'.")
    from umap import UMAP

    unit = directions(vectors)
    # The library's spectral start is slow on large samples, and scatters the parts of a graph that is not connected.
    start = by_pca(unit)[0]
    start += np.random.default_rng(seed).normal(0, 1e-4, start.shape)
    umap = UMAP(n_neighbors=min(_UMAP_NEIGHBOURS, len(unit) - 1), init=start, random_state=seed, n_jobs=1)
    return np.asarray(umap.fit_transform(unit), np.float64)
