"""The task that lays out a sample of vectors, and describes its labels."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recloom_jobs.analysis.embedding.agreement import agreement
from recloom_jobs.analysis.embedding.layout import by_pca, by_umap
from recloom_jobs.analysis.embedding.packed import pack_points
from recloom_jobs.analysis.labels import by_frequency
from recloom_jobs.analysis.one_task import Summary

_MAX_LABELS = 100


@dataclass(frozen=True)
class EmbeddingTask:
    side: str
    method: Literal["umap", "pca"]
    seed: int
    by: str | None
    threads: int

    def __call__(self, rows: pa.Table) -> tuple[pa.Table, Summary]:
        """Takes rows of the id, its `text`, `draw`, `features`, `name` and `label`, in any order."""
        rows = rows.sort_by([("draw", "ascending"), ("text", "ascending")])
        factors = pc.list_flatten(rows["features"]).to_numpy().astype(np.float64).reshape(len(rows), -1)
        points, variance = (
            by_pca(factors) if self.method == "pca" else (by_umap(factors, self.seed, self.threads), None)
        )

        labels = rows["label"]
        listed = by_frequency(labels, _MAX_LABELS)
        known = labels.is_valid().to_numpy()
        codes = labels.drop_null().combine_chunks().dictionary_encode().indices.to_numpy()
        described = {
            "by": self.by,
            "values": [{"label": label, "points": count} for label, count in listed.items()],
            "other": len(codes) - sum(listed.values()),
            "unlabelled": labels.null_count,
            "agreement": agreement(points[known], factors[known], codes, self.threads),
        }
        x, y = points.T
        return pa.table({self.side: rows[self.side], "x": x, "y": y, "name": rows["name"], "label": labels}), {
            "explainedVariance": variance,
            "labels": None if self.by is None else described,
            "points": pack_points(points, pc.coalesce(rows["name"], rows["text"]), labels, list(listed)),
        }
