"""Tells a table's rows from what stands around them: titles, the header, units and totals."""

import re
from collections.abc import Sequence

from recloom_jobs.reading.columns import folded
from recloom_jobs.reading.values.grammar import NULL_WORDS

Row = Sequence[str]

_TOP = 50
_NUMBER = re.compile(r"[-+\u2212]?[.,]?[0-9][0-9.,' \u00a0\u202f]*(?:e[-+]?[0-9]+)?", re.I).fullmatch
_TIME_OR_FLAG = re.compile(
    r"true|false|[0-9]{1,4}[-/. ]\w{1,9}[-/. ][0-9]{1,4}.*|\w+ [0-9]{1,2}, [0-9]{4}.*", re.I
).fullmatch
_USUAL_NAME = re.compile(
    r"(?:user|item|artist|track|song|movie|book|product|customer|tag)(?:id|name)?"
    r"|[ui]?id|name|title|genres?|country|category|rating|timestamp"
).fullmatch
_UNIT = re.compile(r"|[(\[].*[)\]]|[-=:]+").fullmatch
_TOTAL_WORDS = "(?:grand |sub)?totals?|sum|summe|gesamt|totale|totaal|totalt|suma|summa|итого|всего|合计|总计|合計|합계"
_TOTAL = re.compile(_TOTAL_WORDS, re.I).fullmatch
MAY_BE_TOTALS = rf'(?iu)^[\t ",:;|]*+(?:{_TOTAL_WORDS})\b'


def _is_value(cell: str) -> bool:
    return bool(_NUMBER(cell) or _TIME_OR_FLAG(cell))


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _value_columns(rows: Sequence[Row], width: int) -> list[int]:
    """The columns of numbers, times or flags."""
    full = [row for row in rows if len(row) == width]
    columns = (
        [cell for cell in cells if cell not in NULL_WORDS] for cells in zip(*full[len(full) // 2 :], strict=True)
    )
    return [index for index, cells in enumerate(columns) if cells and sum(map(_is_value, cells)) >= 0.5 * len(cells)]


def find_top(rows: Sequence[Row], width: int, names: Sequence[str], header: bool | None) -> tuple[int, bool]:
    """Where the table starts among the rows, and whether it starts with a header."""
    if header is not False:
        named = _named_row(rows, width, names)
        if named is not None:
            return named, True
    values = _value_columns(rows, width)
    if header is not False:
        candidates = _above_data(rows, width, values)
        if candidates:
            best = max(candidates, key=lambda index: len(set(rows[index]) - {""}))
            if header or _reads_as_header(rows[best], rows[best + 1 :], values):
                return best, True
    # Without a header to mark the start, only a lone text is a title. Anything else is a row, if a bad one.
    titles = (width > 1 and _filled(row) == 1 and bool(row[0]) and not _is_value(row[0]) for row in rows[:_TOP])
    start = next((index for index, is_title in enumerate(titles) if not is_title), 0)
    return (start if len(rows[0]) < width or " " in rows[0][0] else 0), bool(header)


def _named_row(rows: Sequence[Row], width: int, names: Sequence[str]) -> int | None:
    wanted = set(map(folded, names))
    for index, row in enumerate(rows[:_TOP]):
        matches = len(wanted.intersection(map(folded, row)))
        if wanted and matches == len(wanted) and (index == 0 or matches > 1 or not any(map(_is_value, row))):
            return index
        if matches and len(row) == width == _filled(row) and not any(map(_is_value, row)) and index == 0:
            return index
        if len(row) == width == _filled(row) and any(map(_is_value, row)) and width > 2:
            break
    return None


def _above_data(rows: Sequence[Row], width: int, values: Sequence[int]) -> list[int]:
    """The rows that are about as wide as the table, down to the first that is clearly data."""
    found: list[int] = []
    for index, row in enumerate(rows[:_TOP]):
        if len(row) != width and _filled(row) != width and not (len(row) == width - 1 > 1 and index == 0):
            continue
        typed = sum(_is_value(row[column]) for column in values if column < len(row))
        if typed > len(values) / 2 or (typed and _filled(row) < width):
            if _filled(row) > min(2, width - 1) or found:
                break
            continue
        found.append(index)
        if not values and _filled(row) >= width - (width > 2):
            break
    return found


def _reads_as_header(row: Row, below: Sequence[Row], values: Sequence[int]) -> bool:
    if _filled(row) < min(2, len(row)) and not (len(row) == 2 and row[1]):
        return False
    if any(_USUAL_NAME(folded(cell)) for cell in row) and not any(map(_is_value, row)):
        return True
    if values:
        cells = [row[column] for column in values if column < len(row)]
        words = [cell for cell in cells if cell not in NULL_WORDS and not _is_value(cell)]
        # A first row with one spoilt number is still a row.
        return len(words) > len(cells) / 2 and not any(map(_is_value, row[:1])) and not _resembles(row, below, values)
    columns = list(zip(*(other for other in below if len(other) == len(row)), strict=True))
    return not any(map(_has_digit, row)) and any(all(map(_has_digit, cells)) for cells in columns)


def _resembles(row: Row, below: Sequence[Row], values: Sequence[int]) -> bool:
    """Whether a text in the row comes again in its column, or is an id of the same shape as the next row's."""
    others = [other for other in below if len(other) == len(row)]
    return any(
        any(other[index] == cell for other in others if other != row)
        or (_has_digit(cell) and any(_shape(other[index]) == _shape(cell) for other in others[:1]))
        for index, cell in enumerate(row)
        if cell and index not in values
    )


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _shape(cell: str) -> str:
    return re.sub(r"[0-9]+", "0", cell)


def is_units(row: Row, below: Sequence[Row]) -> bool:
    """A row such as `,(kg),(s)` under the header."""
    return all(map(_UNIT, row)) and any(row[column] for column in _value_columns(below, len(row)))


def is_totals(row: Row, above: Sequence[Row]) -> bool:
    """A label and numbers. Someone may be called Total, so the row must also differ in kind, or add up."""
    label, *figures = [cell for cell in row if cell] or [""]
    if not _TOTAL(label.rstrip(": ")) or not all(map(_NUMBER, figures)):
        return False
    others = [other for other in above if len(other) == len(row)]
    place = row.index(label)
    if not others or any(other[place] == label for other in others):
        return not others and bool(above)
    if place in _value_columns(others, len(row)) or label.endswith(":"):
        return True
    columns = list(zip(*others, strict=True))
    return any(
        all(cells) if not cell else index != place and _is_about_a_sum(cell, cells)
        for index, (cell, cells) in enumerate(zip(row, columns, strict=True))
    )


def _is_about_a_sum(cell: str, cells: Sequence[str]) -> bool:
    """Only the last rows are at hand, so their sum is a lower bound."""
    try:
        total, *numbers = (float(text.replace(",", ".")) for text in (cell, *cells) if text)
    except ValueError:
        return False
    return len(numbers) > 1 and total >= 0.999 * sum(numbers) > 0
