"""The rules by which held-out rows are scored."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Protocol:
    kind = "Protocol"

    exclude_seen: bool
    candidates: Literal["all", "heldOut", "listed"]
    relevant_from: float | None = None

    def describe(self) -> dict[str, Any]:
        return {"excludeSeen": self.exclude_seen, "relevantFrom": self.relevant_from, "candidates": self.candidates}

    def rules(self, non_positive_pairs: int = 0) -> list[str]:
        ranked = {
            "all": "Every item known to training is ranked.",
            "heldOut": "Only each user's own held-out items are ranked.",
            "listed": "Each user's held-out items are ranked together with the listed negatives.",
        }
        if self.relevant_from is not None:
            relevance = f"A held-out item is relevant from a value of {self.relevant_from:g}."
        elif non_positive_pairs:
            relevance = "A held-out item is relevant if its value is above 0."
        else:
            relevance = "Every held-out item is relevant."
        return [
            ranked[self.candidates],
            "Items that a user has in training are left out of the ranking and are not relevant."
            if self.exclude_seen
            else "Items that a user has in training are ranked like any other.",
            relevance,
            "Evaluated users have a training row and a relevant held-out row; all models are scored on the same ones.",
            "A user who gets no recommendation scores 0, and a relevant item unknown to training is a miss.",
            "Error metrics cover all held-out pairs but those whose user or item the model does not know.",
            "Users, seen items, candidates and relevance come from the split, before any preparation of training rows.",
        ]
