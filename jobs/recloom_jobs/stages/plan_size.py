"""How large Spark's plan for a chain of views is. Planning takes more than linear time, so a large one is cut."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

# Below these, planning takes a few seconds at most, and a chain that someone wrote by hand stays whole.
_MOST_READS = 100
_MOST_EXPRESSIONS = 2000

_TOKEN = re.compile(r"""`(?:[^`]|``)*`|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|--.*|\w+|[(),]""")


@dataclass(frozen=True)
class PlanSize:
    reads: int = 0
    """How often a view reads an input. A view that is read twice counts twice, as Spark plans it twice."""
    expressions: Mapping[str, int] = field(default_factory=dict)
    """The expressions behind each derived column, which Spark writes out at each use to push a filter down."""

    @classmethod
    def of(cls, sql: str, inputs: Sequence[PlanSize]) -> PlanSize:
        before: dict[str, int] = {}
        for each in inputs:
            before.update({name: max(count, before.get(name, 0)) for name, count in each.expressions.items()})
        derived = {name: 1 + sum(before.get(word, 0) for word in words) for name, words in _derived_in(sql)}
        return cls(sum(1 + each.reads for each in inputs), before | derived)

    @property
    def is_too_large(self) -> bool:
        return self.reads > _MOST_READS or max(self.expressions.values(), default=0) > _MOST_EXPRESSIONS


def _derived_in(sql: str) -> Iterator[tuple[str, list[str]]]:
    """Each `expression AS name` outside brackets: the name, and the words of the expression."""
    depth = 0
    words: list[str] = []
    tokens = iter(_TOKEN.findall(sql))
    for token in tokens:
        depth += (token == "(") - (token == ")")
        if depth == 0 and token == "AS":
            yield next(tokens, "").strip("`"), words
        if depth == 0 and token in ("AS", ","):
            words = []
        else:
            words.append(token.strip("`"))
