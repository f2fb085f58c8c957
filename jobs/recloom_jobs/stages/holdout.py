"""Who is scored, on what. It comes from the split alone, so every model and every preparation meets the same."""

from typing import Any

from recloom_jobs.core.errors import InputError
from recloom_jobs.runtimes.relations import query
from recloom_jobs.stages.matrix import Pairs
from recloom_jobs.stages.step import Run, step
from recloom_jobs.stages.tables import Table
from recloom_jobs.store.store import Note, Output
from recloom_jobs.tuning.data import HeldOutLists
from recloom_jobs.tuning.protocol import Protocol

MANY_COLD_USERS = 0.1

# One row for each user with held-out rows. A cold user's index is null, and a cold item's is -1.
_LISTS = """
    WITH history AS (
      SELECT user, item FROM train SEMI JOIN (SELECT DISTINCT user FROM held_rows) USING (user)
    ), listed AS (
      SELECT DISTINCT user, item
      FROM negatives ANTI JOIN held_rows USING (user, item) ANTI JOIN excluded USING (user, item)
    ), entries AS (
      SELECT user, item_index AS seen, NULL AS held, NULL AS negative, NULL AS events
      FROM history JOIN items USING (item)
      UNION ALL SELECT user, NULL, struct(coalesce(item_index, -1) AS item, value), NULL, events
      FROM held LEFT JOIN items USING (item)
      UNION ALL SELECT user, NULL, NULL, coalesce(item_index, -1), NULL
      FROM listed LEFT JOIN items USING (item)
      DISTRIBUTE BY user
    ), lists AS (
      SELECT user,
        sort_array(array_distinct(collect_list(seen))) AS seen,
        sort_array(collect_list(held)) AS held,
        sort_array(collect_list(negative)) AS negatives,
        count_if(events > 1) AS repeated
      FROM entries
      GROUP BY user
    )
    SELECT user_index AS user, seen, held.item AS items, held.value AS values,
      transform(held, pair -> {relevant}) AS relevant, negatives, size(shared) AS shared, repeated
    FROM (SELECT *, array_intersect(seen, held.item) AS shared FROM lists) LEFT JOIN users USING (user)
    WHERE size(held) > 0
"""

_IS_EVALUATED = "user IS NOT NULL AND array_contains(relevant, true)"

_COUNTS = {
    "users": f"count_if({_IS_EVALUATED})",
    "coldUsers": "count_if(user IS NULL)",
    "pairs": "sum(size(items))",
    "coldPairs": "sum(size(items) - if(user IS NULL, 0, size(array_remove(items, -1))))",
    "sharedPairs": "sum(shared)",
    "repeated": "sum(repeated)",
    "nonPositivePairs": "sum(size(filter(values, value -> value <= 0)))",
    "knownUsersWithUnseen": "count_if(user IS NOT NULL AND size(items) > shared)",
    "unlisted": f"count_if({_IS_EVALUATED} AND size(negatives) = 0)",
}

_FACTS = ("users", "coldUsers", "pairs", "coldPairs", "sharedPairs", "nonPositivePairs")


@step
class Holdout(Pairs):
    kind = "Holdout"

    protocol: Protocol
    negatives: Table | None = None

    def stored(self, run: Run) -> Output | None:
        """Lists that did not count values of 0 or less took them as relevant, and are right only if they have none."""
        output = super().stored(run)
        if output is None or "nonPositivePairs" in output.facts or self.protocol.relevant_from is not None:
            return output
        if _all_positive(run, output.folder):
            return output
        run.store.rejections.append(Note("corrected", "an earlier release took values of 0 or less as relevant"))
        return None

    def data(self, run: Run) -> HeldOutLists:
        return HeldOutLists(*self.key_and_output(run), self.ids.data(run), self.protocol, self.merge)

    def has_repeats(self, run: Run) -> bool:
        """Whether any held-out pair has several rows. If none has, every merge rule gives the same lists."""
        return any(note.code == "merged-pairs" for note in run.output(self).notes)

    def compute(self, run: Run, folder: str) -> Output:
        threshold = self.protocol.relevant_from
        unseen = "NOT array_contains(shared, pair.item)" if self.protocol.exclude_seen else "true"
        enough = "pair.value > 0" if threshold is None else f"pair.value >= {float(threshold)!r}D"
        train = self.ids.rows.relation(run)
        lists = query(
            _LISTS.format(relevant=f"{unseen} AND {enough}"),
            held=self.evaluated(run),
            held_rows=self.inputs["input"].relation(run),
            train=train,
            excluded=train if self.protocol.exclude_seen else train.where("false"),
            negatives=self.negatives.relation(run) if self.negatives else train.where("false"),
            users=self.ids.indexes(run, "user"),
            items=self.ids.indexes(run, "item"),
        )
        counts = {name: count or 0 for name, count in run.sql.write(lists, f"{folder}/rows", _COUNTS).items()}
        if threshold is not None:
            counts["nonPositivePairs"] = 0
        if not counts["users"] and not self._lacks_only_positives(counts):
            raise self._nobody_to_score(counts)
        return Output(folder, counts["pairs"], {name: counts[name] for name in _FACTS}, self._notes(counts))

    def _lacks_only_positives(self, counts: dict[str, int]) -> bool:
        """Error metrics need no relevant pair, so values that are all 0 or less can still be scored."""
        known = counts["knownUsersWithUnseen"] if self.protocol.exclude_seen else counts["rows"] - counts["coldUsers"]
        return counts["nonPositivePairs"] > 0 and known > 0

    def _nobody_to_score(self, counts: dict[str, int]) -> InputError:
        if not counts["pairs"]:
            cause, fix = "the held-out part has no rows", "Check the filters before it."
        elif counts["coldUsers"] == counts["rows"]:
            cause, fix = "no held-out user has a training row", "Check that both parts spell user ids the same way."
        elif self.protocol.exclude_seen and counts["sharedPairs"] == counts["pairs"]:
            cause, fix = "every held-out pair is also in training", "If repeats should count, set excludeSeen: false."
        else:
            cause, fix = "no known user has a relevant held-out row", "Check relevantFrom and excludeSeen."
        return InputError("empty-split", f"There is nobody to score: {cause}.", fix)

    def _notes(self, counts: dict[str, int]) -> list[Note]:
        notes = self.merge_notes(counts["repeated"], "held-out")
        if counts["nonPositivePairs"]:
            low = f"{counts['nonPositivePairs']:,} of {counts['pairs']:,} held-out pairs have a value of 0 or less"
            effect = "so they are not relevant, though error metrics cover them. To choose, set relevantFrom."
            notes.append(Note("non-positive-pairs", f"{low}, {effect}"))
        if counts["sharedPairs"]:
            shared = f"{counts['sharedPairs']:,} of {counts['pairs']:,} held-out pairs are also in training"
            effect = (
                "so they do not count as relevant. If repeats should count, set excludeSeen: false."
                if self.protocol.exclude_seen
                else "so a model earns hits by repeating a user's history."
            )
            notes.append(Note("shared-pairs", f"{shared}, {effect}"))
        if counts["coldUsers"] > MANY_COLD_USERS * counts["rows"]:
            cold = f"{counts['coldUsers']:,} of {counts['rows']:,} held-out users have no training row"
            notes.append(Note("many-cold-users", f"{cold}. They are not scored, so the figures say nothing of them."))
        if self.negatives is not None and counts["unlisted"]:
            unlisted = f"{counts['unlisted']:,} of {counts['users']:,} users have no negatives among the candidates"
            notes.append(Note("no-negatives", f"{unlisted}, so only their held-out items are ranked."))
        return notes


def _all_positive(run: Run, folder: str) -> bool:
    """Reads the stored lists without Spark. Those that cannot be read are not vouched for."""
    try:
        batches = run.batches(f"{folder}/rows", ["values"])
        return all((batch["values"].flatten().to_numpy() > 0).all() for batch in batches)
    except (OSError, ValueError):
        return False


def describe_protocol(run: Run, holdouts: list[Holdout]) -> dict[str, Any]:
    """The protocol as the report gives it. Over folds, the counts are totals."""
    facts = [run.output(holdout).facts for holdout in holdouts]
    counts = {name: sum(each.get(name, 0) for each in facts) for name in _FACTS}
    non_positive = counts.pop("nonPositivePairs")
    protocol = holdouts[0].protocol
    return {
        **protocol.describe(),
        "merge": holdouts[0].merge,
        **counts,
        **({"nonPositivePairs": non_positive} if non_positive else {}),
        "rules": protocol.rules(non_positive),
    }
