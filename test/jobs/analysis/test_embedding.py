import base64
from itertools import permutations

import numpy as np
import pyarrow as pa
import pytest
from sklearn.decomposition import PCA
from sklearn.neighbors import NearestNeighbors

from recloom_jobs.analysis.embedding.agreement import agreement
from recloom_jobs.analysis.embedding.layout import by_pca, by_umap
from recloom_jobs.analysis.embedding.neighbours import in_plane
from recloom_jobs.analysis.embedding.task import EmbeddingTask
from recloom_jobs.core.errors import InputError

random = np.random.default_rng(0)
LABELS = random.choice(6, 300, p=[0.4, 0.2, 0.1, 0.1, 0.1, 0.1]).astype(np.int32)
# Six directions, at lengths that say nothing of the label.
VECTORS = (np.eye(8)[LABELS] + random.normal(0, 0.15, (300, 8))) * random.lognormal(0, 1, (300, 1))


def test_pca_is_scikit_learn_s():
    points, variance = by_pca(VECTORS)
    oracle = PCA(2)
    np.testing.assert_allclose(points, oracle.fit_transform(VECTORS), atol=1e-9)
    np.testing.assert_allclose(variance, oracle.explained_variance_ratio_)


def test_pca_of_too_little_is_flat():
    points, variance = by_pca(np.array([[1.0], [3.0]]))
    assert (points.tolist(), variance) == ([[-1, 0], [1, 0]], [1, 0])
    points, variance = by_pca(np.array([[1.0, 2.0]]))
    assert (points.tolist(), variance) == ([[0, 0]], [0, 0])


def test_umap_keeps_directions_together_and_follows_its_seed():
    points = by_umap(VECTORS, 1, threads=1)
    assert agreement(points, VECTORS, LABELS, 1)["plot"] > 0.95
    np.testing.assert_array_equal(by_umap(VECTORS, 1, threads=2), points)
    assert not np.allclose(by_umap(VECTORS, 2, threads=1), points)
    assert np.isfinite(by_umap(np.array([[1.0], [1.0], [2.0], [0.0], [-1.0]]), 0, threads=1)).all()
    with pytest.raises(InputError, match="at least 5 points"):
        by_umap(VECTORS[:4], 0, threads=1)


def test_agreement_is_the_share_of_neighbours_with_the_same_label():
    plot, factors = VECTORS[:, :2], VECTORS[:, 3:]

    def share(points, metric):
        found = NearestNeighbors(n_neighbors=10, metric=metric).fit(points).kneighbors(return_distance=False)
        return (LABELS[found] == LABELS[:, None]).mean()

    assert agreement(plot, factors, LABELS, 1) == {
        "neighbours": 10,
        "plot": share(plot, "euclidean"),
        "factors": share(factors, "cosine"),
        "chance": pytest.approx(np.mean([a == b for a, b in permutations(LABELS, 2)])),
    }


def test_a_point_is_not_its_own_neighbour_among_equal_points():
    assert not (in_plane(np.zeros((30, 2)), 10) == np.arange(30)[:, None]).any()


def test_packed_points_tell_listed_other_and_missing_labels_apart():
    labels = ["z", "z", None, *(f"{number:03}" for number in range(297))]
    names = ["two\nlines", "é" * 99, *[None] * 298]
    ids = {"item": range(300), "text": map(str, range(300)), "draw": range(300)}
    rows = pa.table({**ids, "features": list(VECTORS), "name": names, "label": labels})

    table, found = EmbeddingTask("item", "pca", 0, "genre", 1)(rows.take(np.arange(300)[::-1]))

    packed, described = found["points"], found["labels"]
    assert list(base64.b64decode(packed["label"])) == [0, 0, 255, *range(1, 100), *[254] * 198]
    assert described["values"][:2] == [{"label": "z", "points": 2}, {"label": "000", "points": 1}]
    assert (described["other"], described["unlabelled"]) == (198, 1)
    assert packed["names"].split("\n") == ["two lines", "é" * 80, *map(str, range(2, 300))]
    assert table["name"].to_pylist() == names
