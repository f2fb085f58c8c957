"""Tells a table's rows from the lines around them: titles, the header, units and totals."""

import re
from collections.abc import Sequence

from recloom_jobs.reading.columns import normalised
from recloom_jobs.reading.values.grammar import NULL_WORDS

Row = Sequence[str]

_MAX_TOP_ROWS = 50
_NUMBER = re.compile(r"[-+\u2212]?[.,]?[0-9][0-9.,' \u00a0\u202f]*(?:e[-+]?[0-9]+)?", re.I).fullmatch
_TIME_OR_FLAG = re.compile(
    r"true|false|[0-9]{1,4}[-/. ]\w{1,9}[-/. ][0-9]{1,4}.*|\w+ [0-9]{1,2}, [0-9]{4}.*", re.I
).fullmatch
_USUAL_NAME = re.compile(
    r"(?:user|item|artist|track|song|movie|book|product|customer|tag)(?:id|name)?"
    r"|[ui]?id|name|title|genres?|country|category|rating|timestamp"
).fullmatch
_YEAR = re.compile(r"(?:19|20)[0-9]{2}").fullmatch
_UNIT = re.compile(r"|[(\[].*[)\]]|[-=:]+").fullmatch
_TOTAL_WORDS = "(?:grand |sub)?totals?|sum|summe|gesamt|totale|totaal|totalt|suma|summa|итого|всего|合计|总计|合計|합계"
_TOTAL = re.compile(_TOTAL_WORDS, re.I).fullmatch
MAY_BE_TOTALS = rf'(?iu)^[\t ",:;|]*+(?:{_TOTAL_WORDS})\b'


def _is_typed(cell: str) -> bool:
    return bool(_NUMBER(cell) or _TIME_OR_FLAG(cell))


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _typed_columns(rows: Sequence[Row], width: int) -> list[int]:
    """The columns of numbers, times or flags."""
    full = [row for row in rows if len(row) == width]
    columns = (
        [cell for cell in cells if cell not in NULL_WORDS] for cells in zip(*full[len(full) // 2 :], strict=True)
    )
    return [index for index, cells in enumerate(columns) if cells and sum(map(_is_typed, cells)) >= 0.5 * len(cells)]


def find_start(rows: Sequence[Row], width: int, names: Sequence[str], header: bool | None) -> tuple[int, bool]:
    """Where the table starts among the rows, and whether it starts with a header."""
    if header is not False:
        found = _row_with_names(rows, width, names)
        found = _likely_header(rows, width) if found is None else found
        if found is not None:
            return found, True
    # With no header to mark the start, only a lone text is a title. Anything else is a row, even if a bad one.
    titles = (len(row) == 1 < width and not _looks_like_row(row[0]) for row in rows[:_MAX_TOP_ROWS])
    return next((index for index, is_title in enumerate(titles) if not is_title), 0), bool(header)


def _looks_like_row(line: str) -> bool:
    """Whether a lone cell is a row that was cut short, or has another separator."""
    return (
        _is_typed(line) or (_has_digit(line) and " " not in line) or line.count(" ") < len(re.findall("[\t;|]", line))
    )


def _row_with_names(rows: Sequence[Row], width: int, names: Sequence[str]) -> int | None:
    wanted = set(map(normalised, names))
    for index, row in enumerate(rows[:_MAX_TOP_ROWS] if wanted else ()):
        matches = len(wanted.intersection(map(normalised, row)))
        is_text = not any(map(_is_typed, row))
        if matches == len(wanted) > 1 or (matches and is_text and index == 0 and len(row) == width):
            return index
        if len(row) == width == _filled(row) and not is_text and width > 2:
            break
    return None


def _likely_header(rows: Sequence[Row], width: int) -> int | None:
    """The fullest row of names above the first row of data."""
    typed = _typed_columns(rows, width)
    found = []
    for index, row in enumerate(rows[:_MAX_TOP_ROWS]):
        # pandas leaves the name of its index empty.
        if 2 * (_filled(row) + (not row[0])) <= width:
            continue
        is_header = _looks_like_header(row, rows[index + 1 :], typed)
        found += [index] if is_header else []
        if len(row) == width and not (is_header and typed):
            break
    return max(found, key=lambda index: len(set(rows[index]) - {""}), default=None)


def _looks_like_header(row: Row, below: Sequence[Row], typed: Sequence[int]) -> bool:
    usual = [bool(_USUAL_NAME(normalised(cell))) for cell in row]
    numbers = [cell for cell in row if _is_typed(cell)]
    if (any(usual) and not numbers) or (usual[0] and all(map(_YEAR, numbers))):
        return True
    if typed:
        cells = [row[column] for column in typed if column < len(row) and row[column] not in NULL_WORDS]
        # A first row with one invalid number is still a row.
        are_words = 2 * sum(map(_is_typed, cells)) < len(cells)
        return are_words and not _is_typed(row[0]) and not _resembles_rows_below(row, below, typed)
    columns = zip(*(other for other in below if len(other) == len(row)), strict=True)
    return not any(map(_has_digit, row)) and any(all(map(_has_digit, cells)) for cells in columns)


def _resembles_rows_below(row: Row, below: Sequence[Row], typed: Sequence[int]) -> bool:
    """Whether a text in the row comes again in its column, or is an id of the same shape as the next row's."""
    others = [other for other in below if len(other) == len(row)]
    return any(
        any(other[index] == cell for other in others if other != row)
        or (_has_digit(cell) and any(_shape(other[index]) == _shape(cell) for other in others[:1]))
        for index, cell in enumerate(row)
        if cell and index not in typed
    )


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _shape(cell: str) -> str:
    return re.sub(r"[0-9]+", "0", cell)


def is_units(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row under the header holds units, such as `,(kg),(s)`."""
    return all(map(_UNIT, row)) and any(row[column] for column in _typed_columns(below, len(row)))


def is_totals(row: Row, above: Sequence[Row]) -> bool:
    """Totals are a label and numbers. Someone may be called Total, so the row must also differ in kind, or add up."""
    label, *figures = [cell for cell in row if cell] or [""]
    if not _TOTAL(label.rstrip(": ")) or not all(map(_NUMBER, figures)):
        return False
    others = [other for other in above if len(other) == len(row)]
    position = row.index(label)
    if not others or any(other[position] == label for other in others):
        return not others and bool(above)
    if position in _typed_columns(others, len(row)) or label.endswith(":"):
        return True
    columns = list(zip(*others, strict=True))
    return any(
        all(cells) if not cell else index != position and _could_be_sum(cell, cells)
        for index, (cell, cells) in enumerate(zip(row, columns, strict=True))
    )


def _could_be_sum(cell: str, cells: Sequence[str]) -> bool:
    """Only the last rows are at hand, so their sum is a lower bound."""
    try:
        total, *numbers = (float(text.replace(",", ".")) for text in (cell, *cells) if text)
    except ValueError:
        return False
    return len(numbers) > 1 and total >= 0.999 * sum(numbers) > 0
