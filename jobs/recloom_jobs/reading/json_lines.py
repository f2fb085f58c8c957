"""JSON Lines: one object on each line."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from recloom_jobs.core.errors import InputError
from recloom_jobs.core.sql import identifier, literal
from recloom_jobs.reading.bad_rows import malformed_row
from recloom_jobs.reading.columns import (
    Column,
    check_column_count,
    match_name,
    nearest,
    normalised,
    quoted,
    unknown_column,
)
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.text.layout import Layout, LineSql
from recloom_jobs.reading.text.reader import TextReader
from recloom_jobs.reading.values.json_text import as_text, parse_object
from recloom_jobs.reading.values.sql import STRICT_JSON, full_match

Path = tuple[str, ...]

NOT_AN_OBJECT = "it is not one JSON object"
# Comments and code fences count as blank, since they cannot be data.
_BLANK = re.compile(r"[ \t\x1a]*+(?://[^\n]*|```[a-z]*)?")


def records(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    return (entry for entry in enumerate(lines, 1) if not _BLANK.fullmatch(entry[1]))


def _value_at(value: object, path: Path) -> object:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


@dataclass(frozen=True, kw_only=True)
class JsonLayout(Layout):
    paths: tuple[tuple[Path, ...], ...]
    """For each provided column, the paths to try, in order."""

    def records(self, lines: Iterable[str]) -> Iterator[tuple[int, str]]:
        return records(lines)

    def cells(self, record: str) -> list[str | None] | None:
        row = parse_object(record)
        if row is None:
            return None
        found = ((_value_at(row, path) for path in paths) for paths in self.paths)
        return [as_text(next((value for value in values if value is not None), None)) for values in found]

    def line_sql(self) -> LineSql:
        keys = dict.fromkeys(path[0] for paths in self.paths for path in paths)
        # Spark stops after a line's first value. In brackets, whatever follows it shows as an error.
        rows = literal(f"array<{_struct(keys)}>")
        return LineSql(
            parts=f"from_json(concat('[', line, ',{{}}]'), {rows}, {STRICT_JSON})",
            cells=[f"coalesce({', '.join(map(_extract, paths))})" for paths in self.paths],
            blank=f"line RLIKE {full_match(_BLANK.pattern)}",
            malformed=f"if(size(parts) = 2 AND get(parts, 0) IS NOT NULL, null, {literal(NOT_AN_OBJECT)})",
        )


def _struct(keys: Iterable[str]) -> str:
    return f"struct<{', '.join(f'{identifier(key)}: string' for key in keys)}>"


def _extract(path: Path) -> str:
    value = f"get(parts, 0).{identifier(path[0])}"
    for key in path[1:]:
        value = f"from_json({value}, {literal(_struct([key]))}).{identifier(key)}"
    return value


class JsonReader(TextReader):
    def layout_of(self, file: TextFile) -> JsonLayout | None:
        rows = sample_rows(file)
        if not rows:
            return None
        known = _field_paths(rows)
        paths: dict[Column, tuple[Path, ...]] = {}
        for column in self.columns:
            exact = ((column.name,), tuple(column.name.split(".")))
            if (name := match_name(column.name, known, file.uri)) is not None:
                paths[column] = tuple(dict.fromkeys([*exact, known[name]]))
            elif match_name(column.name, file.partition.values, file.uri) is None:
                paths[column] = tuple(dict.fromkeys(exact))
        return JsonLayout(provided=tuple(paths), paths=tuple(paths.values()))

    def check_files(self, files: Sequence[TextFile]) -> None:
        """Writers leave out nulls, so a field need only be in one of the files."""
        unseen, known = [column.name for column in self.columns], dict[str, object]()
        for file in files:
            if unseen:
                known |= _field_paths(sample_rows(file)) | file.partition.values
                unseen = [name for name in unseen if normalised(name) not in set(map(normalised, known))]
        for name in unseen:
            # A name that is close to a known one is taken for a typo, which saves reading all the data.
            is_typo = nearest(name, known) and not any(c.nullable for c in self.columns if c.name == name)
            if is_typo or not any(_occurs_anywhere(file, name) for file in files):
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
            raise malformed_row(f"line {number} of {file.uri}", NOT_AN_OBJECT, first)
        message = f"{file.uri} is not JSON Lines: it starts with {quoted(first)}."
        raise InputError("wrong-format", message, "If it is a table, read it with csv().")
    check_column_count(max(map(len, rows), default=0), file.uri)
    return rows


def _field_paths(rows: Iterable[dict[str, object]]) -> dict[str, Path]:
    """Every field by its dotted name, outer ones first."""
    known: dict[str, Path] = {}
    level: list[tuple[Path, dict[str, object]]] = [((), row) for row in rows]
    while level:
        fields = [((*path, key), value) for path, row in level for key, value in row.items()]
        for path in dict.fromkeys(path for path, _ in fields):
            known.setdefault(".".join(path), path)
        level = [(path, value) for path, value in fields if isinstance(value, dict)]
    return known


def _occurs_anywhere(file: TextFile, name: str) -> bool:
    """A rare field may be absent from the sample."""
    key = name.rpartition(".")[2]
    encoded = {json.dumps(key)[1:], json.dumps(key, ensure_ascii=False)[1:]}
    rows = (parse_object(line) for line in file.lines() if any(text in line for text in encoded))
    return any(row and name in _field_paths([row]) for row in rows)
