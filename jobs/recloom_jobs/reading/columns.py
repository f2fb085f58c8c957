"""Declared columns, and how their names are matched with those in the data."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from recloom_jobs.core.errors import InputError

MAX_COLUMNS = 10_000


@dataclass(frozen=True)
class Column:
    name: str
    scalar: str
    """The column's type, or that of a map's values."""
    nullable: bool = False
    is_map: bool = False
    nullable_values: bool = False


def declared(columns: Mapping[str, str]) -> tuple[Column, ...]:
    return tuple(_column(name, type) for name, type in columns.items())


def _column(name: str, type: str) -> Column:
    scalar = type.removeprefix("map<").rstrip("?>")
    return Column(name, scalar, type.endswith("?"), type.startswith("map<"), "?>" in type)


def normalised(name: str) -> str:
    """A name without case, spaces and dashes, so that `user_id`, `User ID` and `userId` are equal."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold()).lstrip("#\ufeff")


def match_name(name: str, names: Collection[str], label: str) -> str | None:
    """The one of `names` that `name` stands for. An exact match wins over one that differs in case or spacing."""
    found = {number: other for number, other in enumerate(names, 1) if other == name}
    found = found or {number: other for number, other in enumerate(names, 1) if normalised(other) == normalised(name)}
    if len(found) > 1:
        numbers = " and ".join(map(str, found))
        raise InputError("ambiguous-column", f"Columns {numbers} of {label} are each named '{name}'.", "Rename one.")
    return next(iter(found.values()), None)


def nearest(name: str, names: Iterable[str]) -> str | None:
    by_normalised = {normalised(other): other for other in names}
    return next((by_normalised[match] for match in difflib.get_close_matches(normalised(name), by_normalised, 1)), None)


def unknown_column(name: str, names: Sequence[str], label: str) -> InputError:
    near = nearest(name, names)
    listed = ", ".join(map(quoted, names[:30])) + (", …" if len(names) > 30 else "")
    fix = f"Did you mean {quoted(near)}?" if near else f"Its columns are {listed}."
    return InputError("unknown-column", f"{label} has no column '{name}'.", fix)


def check_column_count(count: int, label: str) -> None:
    if count > MAX_COLUMNS:
        message = f"{label} has {count:,} columns, and the limit is {MAX_COLUMNS:,}."
        raise InputError("too-many-columns", message, "Give one row for each user and item, not a wide matrix.")


def quoted(text: str) -> str:
    """Quotes data for a message: shortened, and with control characters escaped."""
    return repr(text if len(text) <= 80 else text[:80] + "…")
