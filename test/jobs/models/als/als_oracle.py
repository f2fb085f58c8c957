"""ALS written straight from its formulas, dense and in float64. A missing entry is NaN."""

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from recloom_jobs.core.packing import pack


def random_table(values, users=60, items=90, seed=0):
    """Rows from nearly empty to nearly full; user 3 and item 5 have none."""
    random = np.random.default_rng(seed)
    table = random.choice(np.array(values, float), (users, items))
    table[random.random(table.shape) > np.linspace(0.03, 0.9, users)[:, None]] = np.nan
    table[3] = table[:, 5] = np.nan
    return table


def packed(table):
    users, items = np.nonzero(~np.isnan(table))
    return pack(users.astype(np.int32), items.astype(np.int32), table[users, items].astype(np.float32), *table.shape)


def terms(table, *, implicit, reg, alpha, penalty, **_):
    """Each cell's confidence and wanted score, and each row's λ."""
    present, values = ~np.isnan(table), np.nan_to_num(table)
    scales = {
        "count": (values > 0 if implicit else present).sum(axis=1),
        "plain": np.ones(len(table)),
        "frequency": present.any(axis=0).sum() + alpha * np.abs(values).sum(axis=1),
    }
    confidence, wanted = (1 + alpha * np.abs(values), values > 0) if implicit else (present, values)
    return confidence, wanted, reg * scales[penalty]


def best_vectors(table, fixed, settings):
    fixed = fixed.astype(float)
    vectors = np.zeros((len(table), fixed.shape[1]))
    for row, (confidence, wanted, ridge) in enumerate(zip(*terms(table, **settings), strict=True)):
        matrix = (fixed.T * confidence) @ fixed + ridge * np.eye(fixed.shape[1])
        right = fixed.T @ (confidence * wanted)
        if right.any() and settings["nonnegative"]:
            root = cholesky(matrix)
            vectors[row] = nnls(root, solve_triangular(root, right, trans="T"), maxiter=10_000)[0]
        elif right.any():
            vectors[row] = np.linalg.solve(matrix, right)
    return vectors


def loss(table, users, items, settings):
    users, items = users.astype(float), items.astype(float)
    confidence, wanted, user_ridges = terms(table, **settings)
    item_ridges = terms(table.T, **settings)[2]
    penalties = user_ridges @ (users**2).sum(axis=1) + item_ridges @ (items**2).sum(axis=1)
    return (confidence * (wanted - users @ items.T) ** 2).sum() + penalties


def worst_error(vectors, expected):
    """The largest relative error of any row. A row that should be zero must be."""
    return (np.linalg.norm(vectors - expected, axis=1) / (np.linalg.norm(expected, axis=1) + 1e-30)).max()


OBJECTIVES = [
    {"implicit": implicit, "penalty": penalty, "nonnegative": nonnegative, "reg": 0.1, "alpha": 4.0}
    for implicit, penalty in [(True, "count"), (True, "plain"), (True, "frequency"), (False, "count"), (False, "plain")]
    for nonnegative in (False, True)
]


def describe(settings):
    feedback = "implicit" if settings["implicit"] else "explicit"
    return f"{feedback}-{settings['penalty']}{'-nonnegative' * settings['nonnegative']}"
