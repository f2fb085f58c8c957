from collections import deque
from collections.abc import Callable, Iterable
from typing import TypeVar

from recloom_jobs.core.kernels import in_parallel

Chunk = TypeVar("Chunk")


def parallel_for(chunks: Iterable[Chunk], threads: int, work: Callable[[Chunk], None]) -> None:
    """Calls `work` on every chunk. A thread takes the next chunk as soon as it is free."""
    waiting = deque(chunks)

    def drain(_thread: int) -> None:
        while True:
            try:
                chunk = waiting.popleft()
            except IndexError:
                return
            work(chunk)

    if waiting:
        in_parallel(min(threads, len(waiting)), drain)
