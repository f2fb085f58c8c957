"""What the scorer needs to know about the training data as a whole."""

from dataclasses import dataclass

from recloom_jobs.core.arrays import Int32s


@dataclass(frozen=True)
class Catalog:
    """`item_users` counts each item's training users, and `user_count` all of them.

    `activity_edges` rise, and cut users into groups by their number of training items. A group includes its upper
    edge, and one more group lies above the last.
    """

    item_users: Int32s
    user_count: int
    activity_edges: tuple[int, ...]
