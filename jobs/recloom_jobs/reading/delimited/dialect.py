"""How a record divides into fields: the same patterns, for Python and for Spark.

A field is quoted only if it is validly quoted from end to end. Any other quote is text.
"""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from recloom_jobs.core.sql import literal
from recloom_jobs.reading.options import Quotes
from recloom_jobs.reading.text.file import MAX_LINE
from recloom_jobs.reading.values.grammar import PADDING
from recloom_jobs.reading.values.sql import full_match


def _repeated(pattern: str) -> str:
    """The loop is possessive, or Java's stack would overflow. The failing branch avoids a bug before Python 3.11.5."""
    return f"(?:{pattern}|(?!))*+"


_INSIDE = {
    "doubled": '[^"]*+' + _repeated('""[^"]*+'),
    "backslash": r'[^"\\]*+' + _repeated(r'\\[\s\S][^"\\]*+'),
}
_ESCAPE = {"doubled": '"(")', "backslash": r'\\(["\\])'}


@dataclass(frozen=True)
class Dialect:
    separator: str
    quotes: Quotes = "doubled"

    def split(self, record: str) -> list[str]:
        """The fields, still in their quotes."""
        if self.separator == " ":
            record = record.strip(" ")
        if self.quotes != "none" and '"' in record:
            return self._field.findall(self.separator + record)
        return re.split(" +", record) if self.separator == " " and "  " in record else record.split(self.separator)

    def text(self, field: str, trim: bool = True) -> str:
        if '"' in field and (match := self.quoted(field)):
            field = re.sub(_ESCAPE[self.quotes], r"\1", match[1])
        return field.strip(PADDING) if trim else field

    def texts(self, record: str) -> list[str]:
        return [self.text(field) for field in self.split(record)]

    def quoted(self, field: str) -> re.Match[str] | None:
        return None if self.quotes == "none" else self._quoted.fullmatch(field)

    def is_misquoted(self, field: str) -> bool:
        return self.quotes != "none" and field.lstrip(" ").startswith('"') and not self.quoted(field)

    @cached_property
    def blank(self) -> re.Pattern[str]:
        """Spreadsheets save an empty row as bare separators, and some programs end a file with Ctrl-Z."""
        empty = "" if self.quotes == "none" else '|""(?!")'
        return re.compile(_repeated(f"[{PADDING}\x1a]|{self._separator}{empty}"))

    def join(self, lines: Iterable[str], width: int | None, first: int = 1) -> Iterator[tuple[int, str]]:
        """Records with their line numbers. Lines are joined where a quoted field spans them."""
        numbered = enumerate(lines, first)
        ahead: deque[tuple[int, str]] = deque()
        while entry := ahead.popleft() if ahead else next(numbered, None):
            number, record = entry
            if '"' in record and self.quotes != "none" and self._open.fullmatch(record):
                taken = self._continuation(record, ahead, numbered)
                spanned = [record, *(line for _, line in taken)]
                if self._belong_together(spanned, width):
                    record = "\n".join(spanned)
                else:
                    ahead.extendleft(reversed(taken))
            yield number, record

    def _continuation(
        self, line: str, ahead: deque[tuple[int, str]], numbered: Iterator[tuple[int, str]]
    ) -> list[tuple[int, str]]:
        taken, size = [], len(line)
        while size < MAX_LINE and (entry := ahead.popleft() if ahead else next(numbered, None)):
            taken.append(entry)
            size += len(entry[1]) + 1
            if '"' in entry[1] and not (self._continues.match(entry[1]) and self._open.fullmatch('"\n' + entry[1])):
                break
        return taken

    def _belong_together(self, lines: list[str], width: int | None) -> bool:
        fields = self.split("\n".join(lines))
        if any("\n" in field and not self.quoted(field) for field in fields) or width not in (None, len(fields)):
            return False
        # Tab-separated dumps are seldom quoted, so two stray quotes there must not join the complete rows between them.
        unquoted = Dialect(self.separator, "none")
        return self.separator in (",", ";") or any(len(unquoted.split(line)) != len(fields) for line in lines)

    def blank_sql(self, line: str) -> str:
        """The first character rules out most lines, at a fraction of the pattern's cost."""
        starts = ", ".join(str(ord(start)) for start in f'\0{PADDING}\x1a"{self.separator[0]}')
        return f"ascii({line}) IN ({starts}) AND {line} RLIKE {full_match(self.blank.pattern)}"

    def split_sql(self, line: str) -> str:
        line = self._trimmed_sql(line)
        plain = f"split({line}, {literal(self._separator)})"
        if self.quotes == "none":
            return plain
        fields = f"regexp_extract_all(concat({literal(self.separator)}, {line}), {literal(self._field.pattern)}, 1)"
        return f"""if(contains({line}, '"'), {fields}, {plain})"""

    def text_sql(self, field: str, trim: bool) -> str:
        if self.quotes != "none":
            pattern = full_match(self._quoted.pattern)
            inside = f"regexp_replace(regexp_extract({field}, {pattern}, 1), {literal(_ESCAPE[self.quotes])}, '$1')"
            field = f"""if(contains({field}, '"') AND {field} RLIKE {pattern}, {inside}, {field})"""
        return f"btrim({field}, {literal(PADDING)})" if trim else field

    def misquoted_sql(self, line: str) -> str:
        if self.quotes == "none":
            return "false"
        valid = f'(?:{self._in_quotes}|(?! *"){self._unquoted})'
        return f"{self._trimmed_sql(line)} NOT RLIKE {full_match(valid + _repeated(self._separator + valid))}"

    def _trimmed_sql(self, line: str) -> str:
        return f"trim({line})" if self.separator == " " else line

    @cached_property
    def _separator(self) -> str:
        # Java splits at one escaped character without starting its regular expression engine.
        return " +" if self.separator == " " else re.sub(r"[.$|()\[\]{}^?*+\\]", r"\\\g<0>", self.separator)

    @cached_property
    def _unquoted(self) -> str:
        if len(self.separator) == 1:
            return f"[^\\{self.separator}]*+" if not self.separator.isalnum() else f"[^{self.separator}]*+"
        return _repeated(rf"(?!{self._separator})[\s\S]")

    @cached_property
    def _spaces(self) -> str:
        return "" if " " in self.separator else " *+"

    @cached_property
    def _in_quotes(self) -> str:
        return rf'{self._spaces}"{_INSIDE[self.quotes]}"{self._spaces}(?={self._separator}|(?![\s\S]))'

    @cached_property
    def _quoted(self) -> re.Pattern[str]:
        return re.compile(f'{self._spaces}"({_INSIDE[self.quotes]})"{self._spaces}')

    @cached_property
    def _field(self) -> re.Pattern[str]:
        return re.compile(f"{self._separator}({self._in_quotes}|{self._unquoted})")

    @cached_property
    def _continues(self) -> re.Pattern[str]:
        """Matches a line that stays inside an open field, or closes it properly before another field."""
        return re.compile(rf'{_INSIDE[self.quotes]}(?:\\?\Z|"{self._spaces}{self._separator})')

    @cached_property
    def _open(self) -> re.Pattern[str]:
        unclosed = rf'{self._spaces}"{_INSIDE[self.quotes]}\\?'
        closed = rf"(?!{unclosed}\Z)(?>{self._in_quotes}|{self._unquoted}){self._separator}"
        return re.compile(_repeated(closed) + unclosed)
