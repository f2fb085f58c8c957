"""What every kind of index provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from recloom_jobs.core.arrays import Factors, Float32s, Int32s

Searcher = Callable[[Float32s, int], Int32s]
"""For each query, up to so many item indexes, best first. A short row ends in -1. It uses one thread."""


@dataclass(frozen=True, kw_only=True)
class Index(ABC):
    """The fields are the build parameters. The search effort is chosen later, so one build serves several efforts."""

    version: ClassVar[int] = 1
    file_name: ClassVar[str]
    libraries: ClassVar[tuple[str, ...]]

    @abstractmethod
    def build(self, items: Factors, file: Path, threads: int) -> None:
        """Indexes the known items, each under its own index."""

    @abstractmethod
    def open(self, file: Path, rank: int, effort: int | None) -> Searcher:
        """`effort` is the library's own setting for the breadth of a search."""
