"""The stored tables that trials read. Each is known by its key, and its output is asked for only when it is needed."""

from collections.abc import Callable
from dataclasses import dataclass, field

from recloom_jobs.core.arrays import Size
from recloom_jobs.store.keys import Key
from recloom_jobs.store.store import Output
from recloom_jobs.tuning.protocol import Protocol


@dataclass(frozen=True)
class StoredData:
    key: Key
    output: Callable[[], Output] = field(compare=False)

    @property
    def path(self) -> str:
        return f"{self.output().folder}/rows"


class IdMaps(StoredData):
    """Rows of (user or item, index, partners)."""

    @property
    def users(self) -> int:
        return int(self.output().facts["users"])

    @property
    def items(self) -> int:
        return int(self.output().facts["items"])


@dataclass(frozen=True)
class TrainingMatrix(StoredData):
    """Rows of (user, item, value) by index. Features are rows of (id, feature, weight)."""

    ids: IdMaps
    is_weighted: bool
    user_features: StoredData | None
    item_features: StoredData | None

    @property
    def size(self) -> Size:
        return Size(self.output().rows, self.ids.users, self.ids.items)


@dataclass(frozen=True)
class HeldOutLists(StoredData):
    """A row for each held-out user, with the lists that `scoring.held_out` describes."""

    ids: IdMaps
    protocol: Protocol
    merge: str
