"""Warnings about a graph's figures."""

from collections.abc import Iterator

from recloom_jobs.analysis.one_task import Summary
from recloom_jobs.store.store import Note


def graph_warnings(summary: Summary) -> Iterator[Note]:
    if summary["pageRank"]["directed"]["weighted"] is None:
        message = "Some pairs have a negative total value, so there is no weighted PageRank."
        yield Note("negative-weights", f"{message} Filter those rows out, or shift the values.")
    if not (pairs := summary["pairs"]):
        return
    if cap := pairs["cap"]:
        who = "1 user has" if cap["users"] == 1 else f"{cap['users']:,} users have"
        cause = f"{who} more than {cap['maxPerUser']:,} items, and {cap['edges']:,} that could matter were left out"
        yield Note("pairs-capped", f"{cause}, so the counts of pairs may be too low. Raise pairs.maxPerUser.")
    empty = ", ".join(f"'{group['value']}'" for group in pairs["groups"] if not group["users"])
    if pairs["by"] is not None and (empty or not pairs["groups"]):
        message = f"No user in the graph has {f'{empty} as' if empty else 'a value for'} '{pairs['by']}'."
        yield Note("empty-group", f"{message} Check the spelling, and that both tables have the same user ids.")
