"""Cuts users by activity and items by popularity. A group is a label for the report and a mask."""

from collections.abc import Iterator

import numpy as np

from recloom_jobs.core.arrays import Bools
from recloom_jobs.scoring.accumulator import Label
from recloom_jobs.scoring.catalog import Catalog
from recloom_jobs.scoring.held_out import COLD, HeldOut

_POPULARITIES = ("head", "middle", "tail")


def activity_groups(held_out: HeldOut, catalog: Catalog) -> Iterator[tuple[Label, Bools]]:
    """Masks over users. Only users with a training row are scored, so the first group starts at 1."""
    edges = [int(edge) for edge in catalog.activity_edges]
    groups = np.searchsorted(edges, np.diff(held_out.seen_starts))
    for index, (below, most) in enumerate(zip([0, *edges], [*edges, None], strict=True)):
        yield {"minItems": below + 1, "maxItems": most}, groups == index


def popularity_groups(held_out: HeldOut, catalog: Catalog) -> Iterator[tuple[Label, Bools]]:
    """Masks over held-out pairs. Cold items are in no group.

    With training pairs laid out from the most popular item down, equally popular items go together to the third in
    which their middle pair lies.
    """
    counts, level, items = np.unique(catalog.item_users, return_inverse=True, return_counts=True)
    pairs = counts * items
    twice_middle = 2 * (pairs.sum() - np.cumsum(pairs)) + pairs
    thirds = np.minimum(3 * twice_middle // max(2 * pairs.sum(), 1), 2)
    pair_thirds = np.where(held_out.items == COLD, -1, thirds[level[held_out.items]])
    for third in np.unique(thirds):
        members = thirds == third
        label: Label = {
            "group": _POPULARITIES[third],
            "minUsers": int(counts[members].min()),
            "maxUsers": int(counts[members].max()),
            "items": int(items[members].sum()),
        }
        yield label, pair_thirds == third
