"""Models with everyday settings, and small matrices."""

import numpy as np

from recloom_jobs.api import Als, LightFm, Sgd
from recloom_jobs.core.packing import pack


def als(**changes):
    settings = {"rank": 10, "iterations": 10, "penalty": "count", "nonnegative": False, "seed": 0, "engine": "auto"}
    return Als(**{**settings, **changes})


def sgd(**changes):
    settings = {"rank": 10, "reg": 0.1, "learning_rate": 0.01, "epochs": 20, "blocks": 2, "seed": 0, "engine": "auto"}
    return Sgd(**{**settings, **changes})


def lightfm(**changes):
    settings = {"loss": "warp", "rank": 10, "epochs": 10, "learning_rate": 0.05, "user_penalty": 0, "item_penalty": 0}
    return LightFm(**{**settings, "seed": 0, **changes})


def sparse_ratings():
    """Users × items, with 0 for no rating. The first and the last of each side have none."""
    random = np.random.default_rng(1)
    ratings = random.integers(1, 6, (41, 30)) * (random.random((41, 30)) < 0.3)
    ratings[[0, -1]] = ratings[:, [0, -1]] = 0
    return ratings.astype(np.float32)


def packed(dense):
    """Read-only, as in a task."""
    users, items = (indexes.astype(np.int32) for indexes in dense.nonzero())
    matrix = pack(users, items, dense[users, items].astype(np.float32), *dense.shape)
    for rows in (matrix.by_user, matrix.by_item):
        for array in vars(rows).values():
            array.flags.writeable = False
    return matrix


def scores_of(fitted):
    return fitted.users.vectors.astype(np.float64) @ fitted.items.vectors.T
