"""Declared columns, and how their names find those in the data."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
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
    return tuple(_column(name, spelled) for name, spelled in columns.items())


def _column(name: str, spelled: str) -> Column:
    scalar = spelled.removeprefix("map<").rstrip("?>")
    return Column(name, scalar, spelled.endswith("?"), spelled.startswith("map<"), "?>" in spelled)


def folded(name: str) -> str:
    """A name without its case and padding, and with `user_id`, `User ID` and `userId` alike."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold()).lstrip("#\ufeff")


def position_of(name: str, names: Sequence[str], place: str) -> int | None:
    """An exact match wins over one that differs in case or spacing."""
    found = [index for index, other in enumerate(names) if other == name]
    found = found or [index for index, other in enumerate(names) if folded(other) == folded(name)]
    if len(found) > 1:
        numbers = " and ".join(str(index + 1) for index in found)
        raise InputError("ambiguous-column", f"Columns {numbers} of {place} are each named '{name}'.", "Rename one.")
    return found[0] if found else None


def nearest(name: str, names: Iterable[str]) -> str | None:
    by_folded = {folded(other): other for other in names}
    return next((by_folded[match] for match in difflib.get_close_matches(folded(name), by_folded, 1)), None)


def unknown_column(name: str, names: Sequence[str], place: str) -> InputError:
    near = nearest(name, names)
    listed = ", ".join(map(quoted, names[:30])) + (", …" if len(names) > 30 else "")
    fix = f"Did you mean {quoted(near)}?" if near else f"Its columns are {listed}."
    return InputError("unknown-column", f"{place} has no column '{name}'.", fix)


def check_column_count(count: int, place: str) -> None:
    if count > MAX_COLUMNS:
        message = f"{place} has {count:,} columns, and the limit is {MAX_COLUMNS:,}."
        raise InputError("too-many-columns", message, "Give one row for each user and item, not a wide matrix.")


def quoted(text: str) -> str:
    """Data for a message: short, and with no control characters."""
    return repr(text if len(text) <= 80 else text[:80] + "…")
