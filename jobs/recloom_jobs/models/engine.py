"""Where a fit runs, and the estimates of memory that decide it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from recloom_jobs.core.arrays import Size
    from recloom_jobs.runtimes.context import Context

# The packed matrix by user and by item, and the seen lists. Packing it takes the driver no more than that.
_SHARED_BYTES_PER_PAIR = 20


@dataclass(frozen=True)
class EngineChoice:
    """How a model will be fitted: within one task, or distributed over many."""

    engine: str
    in_task: bool
    reason: str
    lacks_memory: bool = False
    """The fit is in one task although the estimate says that it needs more memory than an executor has."""

    @staticmethod
    def requested(engine: str) -> EngineChoice:
        return EngineChoice(engine, engine == "native", "It was asked for.")

    def announce(self, context: Context) -> None:
        """Warns of a lack of memory before the fit, since a worker that runs out of it cannot."""
        if self.lacks_memory:
            message = f"A native fit may run out of memory. {self.reason} Raise workerMemory or lower the rank"
            context.once(("announced", message), lambda: context.send("status", message=message))


def shared_bytes(size: Size) -> int:
    """The memory of the arrays that all trials on one executor map together."""
    return _SHARED_BYTES_PER_PAIR * size.pairs + 16 * (size.users + size.items)
