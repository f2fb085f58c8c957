from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from recloom_jobs.core.arrays import PackedMatrix, Size, SparseRows
from recloom_jobs.core.errors import InputError, JobError
from recloom_jobs.models.model import SEEDS, WARM_UP_ITERATIONS, FactorModel, FittedFactors
from recloom_jobs.models.rows import stack_factors


@dataclass(frozen=True, kw_only=True)
class LightFm(FactorModel):
    """The LightFM library. A user is (embedding, bias, 1) and an item (embedding, 1, bias)."""

    kind = "LightFm"
    libraries = ("lightfm-next",)
    incidental_params = frozenset({"seed"})
    params_from_one = frozenset({"rank", "epochs"})

    loss: Literal["warp", "bpr", "logistic"]
    rank: int
    epochs: int
    learning_rate: float
    user_penalty: float
    item_penalty: float
    seed: int

    @property
    def cost(self) -> float:
        return super().cost + 5 * self.rank * self.epochs

    @property
    def latent_rank(self) -> int:
        return self.rank

    def reseeded(self, offset: int) -> Self:
        return replace(self, seed=(self.seed + offset) % SEEDS)

    @property
    def shortened(self) -> Self:
        return replace(self, epochs=min(self.epochs, WARM_UP_ITERATIONS), seed=0)

    @property
    def miniature(self) -> Self:
        return replace(self, rank=1, epochs=1, learning_rate=0.05, user_penalty=0, item_penalty=0, seed=0)

    def fit_bytes(self, size: Size) -> int:
        return (96 if self.loss == "logistic" else 48) * size.pairs + 24 * (self.rank + 2) * (size.users + size.items)

    def fit_in_task(self, matrix: PackedMatrix, threads: int) -> FittedFactors:
        """This uses one thread: the library's threads race each other, so no fit would repeat."""
        from lightfm import LightFM

        pairs = _as_scipy(matrix.by_user, len(matrix.by_item)).tocoo()
        if not (pairs.data > 0).any():
            fix = "It learns from the pairs with a value above 0. Check the value column and its weighting."
            raise InputError("no-positives", "LightFM has no positive pair to learn from.", fix)
        users, items = _with_identity(matrix.user_features), _with_identity(matrix.item_features)
        model = LightFM(
            loss=self.loss,
            no_components=self.rank,
            learning_rate=self.learning_rate,
            user_alpha=self.user_penalty,
            item_alpha=self.item_penalty,
            random_state=self.seed,
        )
        # Given hardly any negatives, the logistic loss would learn to say yes to everything.
        needs_negatives = self.loss == "logistic" and (pairs.data <= 0).mean() < 0.1
        random = np.random.default_rng(self.seed)
        for _ in range(self.epochs):
            examples = _with_negatives(pairs, random) if needs_negatives else pairs
            try:
                model.fit_partial(examples, user_features=users, item_features=items, num_threads=1)
            except ValueError as error:
                if "diverged" not in str(error):
                    raise
                fix = "Lower learningRate or the penalties."
                raise JobError("diverged", "LightFM's weights are no longer finite.", fix) from error
        user_biases, user_embeddings = model.get_user_representations(users)
        item_biases, item_embeddings = model.get_item_representations(items)
        return FittedFactors(
            stack_factors(matrix.by_user, user_embeddings, user_biases, 1),
            stack_factors(matrix.by_item, item_embeddings, 1, item_biases),
        )


def _as_scipy(rows: SparseRows, width: int) -> Any:
    from scipy.sparse import csr_matrix

    # This copies, as the library cannot take read-only arrays.
    return csr_matrix((rows.values, rows.indices, rows.indptr), shape=(len(rows), width), copy=True)


def _with_identity(features: SparseRows | None) -> Any:
    """Each id has a feature of its own, which weighs as much as all its others together at most."""
    from scipy.sparse import diags, hstack, identity

    if features is None:
        return None
    shared = _as_scipy(features, int(features.indices.max()) + 1)
    scaled = diags(1 / np.maximum(abs(shared).sum(axis=1).A1, 1)) @ shared
    return hstack([identity(len(features)), scaled], format="csr", dtype=np.float32).sorted_indices()


def _with_negatives(pairs: Any, random: np.random.Generator) -> Any:
    """Adds an item drawn at random for the user of each pair, unless the user has that item."""
    from scipy.sparse import coo_matrix

    width = pairs.shape[1]
    drawn = random.integers(width, size=pairs.nnz, dtype=np.int32)
    first = pairs.row.astype(np.int64) * width
    present = first + pairs.col
    unseen = present[np.minimum(np.searchsorted(present, first + drawn), pairs.nnz - 1)] != first + drawn
    values = np.concatenate([pairs.data, np.full(unseen.sum(), -1, np.float32)])
    coordinates = np.concatenate([pairs.row, pairs.row[unseen]]), np.concatenate([pairs.col, drawn[unseen]])
    return coo_matrix((values, coordinates), shape=pairs.shape)
