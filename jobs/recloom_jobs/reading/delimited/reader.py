"""Finds the declared columns in a CSV-like file."""

import re
from collections.abc import Sequence
from dataclasses import replace

from recloom_jobs.core.errors import InputError
from recloom_jobs.reading.columns import Column, match_name, unknown_column
from recloom_jobs.reading.delimited.detect import detect_layout
from recloom_jobs.reading.delimited.layout import CsvLayout
from recloom_jobs.reading.options import CsvOptions
from recloom_jobs.reading.text.file import TextFile
from recloom_jobs.reading.text.reader import TextReader


class CsvReader(TextReader):
    _options: CsvOptions

    def layout_of(self, file: TextFile) -> CsvLayout | None:
        own = [column for column in self.columns if match_name(column.name, file.partition.values, file.uri) is None]
        layout = detect_layout(file, self._options, [column.name for column in own])
        if layout is None:
            return None
        if layout.header is None:
            positions = _by_position(own, layout, file.uri)
        else:
            names = layout.names
            positions = {c: names.index(name) for c in self.columns if (name := match_name(c.name, names, file.uri))}
            positions |= {c: at for c, at in _numbered(own).items() if c not in positions and at < layout.width}
            if missing := [column for column in own if column not in positions]:
                error = unknown_column(missing[0].name, [*names, *file.partition.values], file.uri)
                by_position = f" To match by position, set header: false and skipLines: {layout.lines_above_rows}."
                raise error if positions else InputError(error.code, error.message, f"{error.fix}{by_position}")
        return replace(layout, provided=tuple(positions), positions=tuple(positions.values()))


def _numbered(columns: Sequence[Column]) -> dict[Column, int]:
    return {c: int(match[1]) - 1 for c in columns if (match := re.fullmatch(r"column([1-9][0-9]*)", c.name))}


def _by_position(columns: Sequence[Column], layout: CsvLayout, uri: str) -> dict[Column, int]:
    numbered = _numbered(columns)
    positions = numbered if len(numbered) == len(columns) else {column: at for at, column in enumerate(columns)}
    for column, position in positions.items():
        if position >= layout.width:
            cause = f"it has no header, and {layout.separator!r} divides its rows into {layout.width}"
            message = f"{uri} has no column {position + 1} for '{column.name}': {cause}."
            raise InputError("unknown-column", message, "Declare fewer columns, or set separator.")
    return positions
