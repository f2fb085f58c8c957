"""The metrics straight from their definitions, one user and one item at a time."""

import math
from collections import Counter, defaultdict

HIT_FORMULAS = {
    "precision": lambda hits, size, k: len(hits) / k,
    "recall": lambda hits, size, k: len(hits) / size,
    "ndcg": lambda hits, size, k: dcg(hits) / dcg(range(1, min(size, k) + 1)),
    "map": lambda hits, size, k: precisions(hits) / min(size, k),
    "mapAll": lambda hits, size, k: precisions(hits) / size,
    "mrr": lambda hits, size, k: 1 / hits[0] if hits else 0,
    "hitRate": lambda hits, size, k: 1 if hits else 0,
    "hits": lambda hits, size, k: len(hits),
}


def dcg(positions):
    return sum(1 / math.log2(position + 1) for position in positions)


def precisions(positions):
    return sum(count / position for count, position in enumerate(positions, 1))


def beats(a, b):
    return 1 if a > b else 0.5 if a == b else 0


def naive_values(case, ks, item_group=None):
    """Every metric that has something to be computed from. `item_group` narrows the held-out items."""
    samples, lists = defaultdict(list), []
    for index in range(len(case.rows)):
        user = User(case, index, item_group)
        for metric, value, weight in user.error_samples(ks):
            samples[metric].append((value, weight))
        if user.relevant:
            lists.append(user.ranked)
            for metric, value, weight in [*user.list_samples(ks), *user.rank_samples()]:
                samples[metric].append((value, weight))

    values = {}
    for metric, pairs in samples.items():
        total, weight = sum(value * weight for value, weight in pairs), sum(weight for _, weight in pairs)
        if weight:
            values[metric] = (
                total if metric.startswith("hits@") else (total / weight) ** (0.5 if "rmse" in metric else 1)
            )
    for k in ks if lists else []:
        counter = Counter(item for ranked in lists for item in ranked[:k])
        counts = [counter[item] for item in range(len(case.items.known))]
        spread = sum(abs(a - b) for a in counts for b in counts)
        values[f"coverage@{k}"] = len(counter) / len(counts)
        values[f"gini@{k}"] = spread / (2 * len(counts) * sum(counts)) if counter else 1
    return values


class User:
    def __init__(self, case, index, item_group):
        row = case.rows[index]
        self.case, self.vector, self.known = case, case.users.vectors[index], case.users.known[index]
        self.in_group = lambda item: item_group is None or item in item_group
        self.held = list(zip(row["items"], row["values"], row["relevant"], strict=True))
        self.relevant = [(item, value) for item, value, relevant in self.held if relevant and self.in_group(item)]
        extra = {
            "all": [item for item in range(len(case.items.known)) if item not in row["items"]],
            "heldOut": [],
            "listed": row["negatives"],
        }[case.protocol["candidates"]]
        candidates = [(item, relevant) for item, _, relevant in self.held] + [(item, False) for item in extra]
        self.candidates = [
            pair for pair in candidates if not (case.protocol["exclude_seen"] and pair[0] in row["seen"])
        ]
        self.has_list = self.known and any(self.vector)
        self.ranked = self.best_first(item for item, _ in self.candidates) if self.has_list else []

    def score(self, item):
        if not self.known or item < 0 or not self.case.items.known[item]:
            return -math.inf
        return float(self.vector @ self.case.items.vectors[item])

    def best_first(self, items):
        return sorted((item for item in items if self.score(item) > -math.inf), key=lambda i: (-self.score(i), i))

    def error_samples(self, ks):
        values = {item: value for item, value, _ in self.held}
        for place, item in enumerate(self.best_first(values)):
            error = self.score(item) - values[item]
            if self.in_group(item):
                yield "mae", abs(error), 1
                for metric in ["rmse", "mse", *(f"rmse@{k}" for k in ks if place < k)]:
                    yield metric, error**2, 1

    def list_samples(self, ks):
        catalog = self.case.catalog
        for k in ks:
            top = self.ranked[:k]
            hits = [position for position, item in enumerate(top, 1) if item in dict(self.relevant)]
            for name, formula in HIT_FORMULAS.items():
                yield f"{name}@{k}", formula(hits, len(self.relevant), k), 1
            for position in hits:
                yield f"hitPosition@{k}", (position - 1) / (k - 1) if k > 1 else 0, 1
            bits = [-math.log2(catalog.item_users[item] / catalog.user_count) for item in top]
            yield f"novelty@{k}", sum(bits) / len(bits) if bits else 0, 1

    def rank_samples(self):
        everyone = [self.score(item) for item, _ in self.candidates]
        others = [self.score(item) for item, relevant in self.candidates if not relevant]
        for item, value in self.relevant if len(everyone) > 1 else []:
            above = sum(beats(rival, self.score(item)) for rival in everyone) - 0.5
            yield "mpr", above / (len(everyone) - 1) if self.has_list else 1, max(value, 0)
        if others:
            wins = [beats(self.score(item), other) for item, _ in self.relevant for other in others]
            yield "auc", sum(wins) / len(wins) if self.has_list else 0, 1
