"""A saved model: MLlib's ALSModel, and beside it what serving needs. Reading one takes neither Spark nor numba.

recloom.json              the manifest, written last
metadata                  MLlib's own
userFactors, itemFactors  (id, features), for those that had something to fit
userIds, itemIds          (id, user) and (id, item)
itemUsers                 (id, users): each item's number of users in the fitted rows, if it has any
seenItems                 (id, seen): each user's items, ascending
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from recloom_jobs.core.arrays import Factors, Float32s, Int32s
from recloom_jobs.core.errors import InputError
from recloom_jobs.models.model import FactorModel
from recloom_jobs.models.registry import restore_model
from recloom_jobs.store.files import Files
from recloom_jobs.store.parquet import read_batches

if TYPE_CHECKING:
    import pyarrow as pa

FORMAT = 1
MANIFEST = "recloom.json"

_PARTS = ("userFactors", "itemFactors", "userIds", "itemIds", "itemUsers", "seenItems")
_WHICH_FOLDER = "Give the path that a report shows for a fit, or a whole copy of that folder."


@dataclass(frozen=True)
class SavedModel:
    files: Files
    folder: str
    manifest: dict[str, Any]

    @staticmethod
    def open(files: Files, folder: str) -> SavedModel:
        try:
            with files.open(f"{folder}/{MANIFEST}") as stream:
                manifest = json.load(stream)
            found = manifest["format"]
            sizes = manifest["fileSizes"] if found == FORMAT else {}
        except (FileNotFoundError, NotADirectoryError):
            raise InputError("no-model", f"There is no model saved by recloom in {folder}.", _WHICH_FOLDER) from None
        except (ValueError, KeyError, TypeError):
            raise InputError("damaged-model", f"{folder}/{MANIFEST} cannot be read.", _WHICH_FOLDER) from None
        if found != FORMAT:
            message = f"The model in {folder} has format {found}, and this recloom reads format {FORMAT}."
            raise InputError("unknown-format", message, "Use the recloom that saved it, or fit it again.")
        for part, present in file_sizes(files, folder).items():
            if present != sizes.get(part):
                message = f"Files in {folder}/{part} are missing or changed."
                raise InputError("damaged-model", message, _WHICH_FOLDER)
        return SavedModel(files, folder, manifest)

    @cached_property
    def estimator(self) -> FactorModel:
        """The model as it was declared, which says what it can do."""
        return restore_model(self.manifest["model"], self.manifest["params"])

    @property
    def rank(self) -> int:
        return int(self.manifest["rank"])

    @property
    def latent_rank(self) -> int:
        return self.estimator.latent_rank

    def batches(self, part: str, columns: list[str]) -> Iterator[pa.RecordBatch]:
        return read_batches(self.files, f"{self.folder}/{part}", columns)

    def item_vectors(self) -> Iterator[tuple[Int32s, Float32s]]:
        """Batches of indexes with their vectors."""
        for batch in self.batches("itemFactors", ["id", "features"]):
            yield np.asarray(batch["id"]), np.asarray(batch["features"].flatten()).reshape(-1, self.rank)

    def item_factors(self, backing: Path | None = None) -> Factors:
        """With `backing`, the vectors are kept in that file rather than in memory."""
        shape = (self.manifest["itemIndexes"], self.rank)
        vectors = np.asarray(np.memmap(backing, np.float32, "w+", shape=shape)) if backing else np.zeros(shape, "f4")
        known = np.zeros(len(vectors), np.bool_)
        for indexes, batch in self.item_vectors():
            vectors[indexes], known[indexes] = batch, True
        return Factors(vectors, known)

    def item_users(self) -> Int32s:
        users = np.zeros(self.manifest["itemIndexes"], np.int32)
        for batch in self.batches("itemUsers", ["id", "users"]):
            users[np.asarray(batch["id"])] = batch["users"]
        return users


def file_sizes(files: Files, folder: str) -> dict[str, list[int]]:
    """The sizes in the manifest, without which a copy that lost a file would pass for a smaller model."""
    return {part: sorted(file.size for file in files.below(f"{folder}/{part}")) for part in _PARTS}
