"""PageRank and components, of a matrix with users as rows and items as columns. Nodes are users, then items."""

import math
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from recloom_jobs.core.arrays import Float64s, Int32s

DAMPING = 0.85

# Each iteration shrinks the total error by DAMPING², whatever the graph's shape.
_ITERATIONS = math.ceil(math.log(1e-12) / math.log(DAMPING**2))


def page_rank(weights: Any, *, two_way: bool) -> Float64s:
    """As in networkx, a node without outgoing weight spreads its rank evenly over all nodes.

    Random jumps do the same, so the ranks are proportional to the solution of x = 1 + DAMPING Pᵀx, in which such a
    node passes on nothing. Without edges back to the users, the first half of an iteration solves it.
    """
    from_user, from_item = _damped_inverse(weights.sum(axis=1)), _damped_inverse(weights.sum(axis=0))
    users = np.ones(weights.shape[0])
    items = 1 + weights.T @ (users * from_user)
    for _ in range(_ITERATIONS if two_way else 0):
        users = 1 + weights @ (items * from_item)
        items = 1 + weights.T @ (users * from_user)
    ranks: Float64s = np.concatenate([users, items])
    return ranks / float(ranks.sum())


def _damped_inverse(totals: Float64s) -> Float64s:
    return np.divide(DAMPING, totals, out=np.zeros(len(totals)), where=totals > 0)


def components(edges: Any) -> Int32s:
    """Each node's connected component. They are numbered from the largest down, and then by their first user."""
    users, items = edges.shape
    indptr = np.pad(edges.indptr, (0, items), mode="edge")
    square = csr_array((edges.data, edges.indices + users, indptr), shape=(users + items, users + items))
    _, labels = connected_components(square, directed=False)
    _, first, sizes = np.unique(labels, return_index=True, return_counts=True)
    numbers: Int32s = np.argsort(np.lexsort((first, -sizes))).astype(np.int32)[labels]
    return numbers
