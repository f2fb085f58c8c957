"""Walks over graphs. They do not recurse, since a loop in a pipeline can chain thousands of steps."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node")
Value = TypeVar("Value")


def post_order(starts: Iterable[Node], before: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    """Each node once, after all that come `before` it. A node's edges are followed one at a time, as it goes."""
    seen: set[Node] = set()
    path: list[tuple[Node | None, Iterator[Node]]] = [(None, iter(starts))]
    while path:
        node, rest = path[-1]
        if (following := next(rest, None)) is None:
            path.pop()
            yield from [] if node is None else [node]
        elif following not in seen:
            seen.add(following)
            path.append((following, iter(before(following))))


def memoised(
    known: dict[Node, Value], node: Node, before: Callable[[Node], Iterable[Node]], work: Callable[[Node], Value]
) -> Value:
    """The node's value, after working out those of all that come `before` it and are not known yet."""
    for each in post_order([node], lambda each: [] if each in known else before(each)):
        if each not in known:
            known[each] = work(each)
    return known[node]
