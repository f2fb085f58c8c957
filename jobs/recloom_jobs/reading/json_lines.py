"""JSON Lines: one object on each line."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import identifier, literal
from recloom_jobs.reading.bad_rows import flawed_row
from recloom_jobs.reading.columns import (
    Column,
    check_column_count,
    folded,
    nearest,
    position_of,
    quoted,
    unknown_column,
)
from recloom_jobs.reading.contract import Notice
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.text.layout import Splitting
from recloom_jobs.reading.values.json_text import as_text, parse_object
from recloom_jobs.reading.values.sql import STRICT_JSON, whole_match

Path = tuple[str, ...]

FLAW = "it is not one JSON object"
# Comments and a code fence cannot be data.
_BLANK = re.compile(r"[ \t\x1a]*+(?://[^\n]*|```[a-z]*)?")


def records(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    return (entry for entry in enumerate(lines, 1) if not _BLANK.fullmatch(entry[1]))


def value_at(value: object, path: Path) -> object:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


@dataclass(frozen=True)
class JsonLayout:
    provided: tuple[Column, ...]
    paths: tuple[tuple[Path, ...], ...]
    """For each column, the places to look, in order."""

    separator: ClassVar[None] = None
    multiline: ClassVar[bool] = False
    ignored: ClassVar[tuple[str, ...]] = ()
    row_like: ClassVar[tuple[str, ...]] = ()
    totals: ClassVar[None] = None
    warnings: ClassVar[tuple[Notice, ...]] = ()

    def records(self, lines: Iterable[str]) -> Iterator[tuple[int, str]]:
        return records(lines)

    def cells(self, record: str) -> list[str | None] | None:
        row = parse_object(record)
        if row is None:
            return None
        found = ((value_at(row, path) for path in paths) for paths in self.paths)
        return [as_text(next((value for value in values if value is not None), None)) for values in found]

    def splitting(self) -> Splitting:
        keys = dict.fromkeys(path[0] for paths in self.paths for path in paths)
        # Spark stops after a line's first value. In brackets, whatever follows it shows as an error.
        rows = literal(f"array<{_struct(keys)}>")
        return Splitting(
            parts=f"from_json(concat('[', line, ',{{}}]'), {rows}, {STRICT_JSON})",
            cells=[f"coalesce({', '.join(map(_extract, paths))})" for paths in self.paths],
            blank=f"line RLIKE {whole_match(_BLANK.pattern)}",
            flaw=f"if(size(parts) = 2 AND get(parts, 0) IS NOT NULL, null, {literal(FLAW)})",
        )


def _struct(keys: Iterable[str]) -> str:
    return f"struct<{', '.join(f'{identifier(key)}: string' for key in keys)}>"


def _extract(path: Path) -> str:
    value = f"get(parts, 0).{identifier(path[0])}"
    for key in path[1:]:
        value = f"from_json({value}, {literal(_struct([key]))}).{identifier(key)}"
    return value


class JsonFormat:
    def detect(self, file: TextFile, columns: Sequence[Column]) -> JsonLayout | None:
        rows = sample_rows(file)
        if not rows:
            return None
        known = field_paths(rows)
        paths: dict[Column, tuple[Path, ...]] = {}
        for column in columns:
            exact = ((column.name,), tuple(column.name.split(".")))
            position = position_of(column.name, list(known), file.uri)
            if position is not None:
                paths[column] = tuple(dict.fromkeys([*exact, list(known.values())[position]]))
            elif position_of(column.name, list(file.partition.values), file.uri) is None:
                paths[column] = tuple(dict.fromkeys(exact))
        return JsonLayout(tuple(paths), tuple(paths.values()))

    def confirm(self, files: Sequence[TextFile], columns: Sequence[Column]) -> None:
        """Writers leave out nulls, so a field need only be in one of the files."""
        unseen, known = [column.name for column in columns], dict[str, object]()
        for file in files:
            if unseen:
                known |= field_paths(sample_rows(file)) | file.partition.values
                unseen = [name for name in unseen if folded(name) not in set(map(folded, known))]
        for name in unseen:
            # A name that is close to a known one is a slip, and not worth going through all the data for.
            is_slip = nearest(name, known) and not any(c.nullable for c in columns if c.name == name)
            if is_slip or not any(_comes_later(file, name) for file in files):
                raise unknown_column(name, list(known), files[0].uri)


def sample_rows(file: TextFile) -> list[dict[str, object]]:
    found = list(islice(records(file.head), 1_000))
    rows = [row for _, record in found if (row := parse_object(record)) is not None]
    if found and (not rows or found[0][1].strip() in ("[", "{")):
        number, first = found[0]
        if first.lstrip().startswith("[") or first.strip() == "{":
            fix = "Write one object on each line. For an array, jq -c '.[]' does that."
            raise InputError("wrong-format", f"{file.uri} is a JSON document, not JSON Lines.", fix)
        if first.lstrip().startswith("{"):
            raise flawed_row(f"line {number} of {file.uri}", FLAW, first)
        message = f"{file.uri} is not JSON Lines: it starts with {quoted(first)}."
        raise InputError("wrong-format", message, "If it is a table, read it with csv().")
    check_column_count(max(map(len, rows), default=0), file.uri)
    return rows


def field_paths(rows: Iterable[dict[str, object]]) -> dict[str, Path]:
    """Every field by its dotted name, outer ones first."""
    known: dict[str, Path] = {}
    level: list[tuple[Path, dict[str, object]]] = [((), row) for row in rows]
    while level:
        fields = [((*path, key), value) for path, row in level for key, value in row.items()]
        for path in dict.fromkeys(path for path, _ in fields):
            known.setdefault(".".join(path), path)
        level = [(path, value) for path, value in fields if isinstance(value, dict)]
    return known


def _comes_later(file: TextFile, name: str) -> bool:
    """A rare field may be absent from the sample."""
    key = name.rpartition(".")[2]
    spellings = {json.dumps(key)[1:], json.dumps(key, ensure_ascii=False)[1:]}
    rows = (parse_object(line) for line in file.lines() if any(spelled in line for spelled in spellings))
    return any(row and name in field_paths([row]) for row in rows)
