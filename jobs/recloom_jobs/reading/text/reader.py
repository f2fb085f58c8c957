"""Reads line-based files. Each file is detected on its own, and those that turn out alike share a scan."""

import re
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Sequence

from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.interface import ReadContext, ReadWarning
from recloom_jobs.reading.listing import empty, map_in_threads, non_empty_files
from recloom_jobs.reading.options import TextOptions
from recloom_jobs.reading.scan import Reader, Scan, SuspectRow, path_key
from recloom_jobs.reading.text.file import SAMPLE_BYTES, TextFile
from recloom_jobs.reading.text.layout import Layout
from recloom_jobs.reading.text.line_scan import scan_lines
from recloom_jobs.reading.text.plan import FilePlan
from recloom_jobs.store.files import Files

_WARNINGS_PER_CODE = 5


class TextReader(Reader):
    def __init__(self, files: Files, path: str, columns: tuple[Column, ...], options: TextOptions) -> None:
        self.columns, self.label, self._options = columns, path, options
        found = non_empty_files(files, path)
        sample_bytes = max(SAMPLE_BYTES // len(found), 16 << 10)
        plans = map_in_threads(lambda info: self._plan(TextFile(files, info, options.encoding, sample_bytes)), found)
        self._plans = [plan for plan in plans if plan is not None]
        if all(plan.file.is_sampled_whole and not any(plan.layout.records(plan.file.head)) for plan in self._plans):
            raise empty(path)
        self.check_files([plan.file for plan in self._plans])
        for plan in self._plans:
            plan.detect_notations(options, self._plans)

    @abstractmethod
    def layout_of(self, file: TextFile) -> Layout | None:
        """Gives None for a file that is blank."""

    def check_files(self, files: Sequence[TextFile]) -> None:
        """Raises the errors that only all the files together can show."""

    def scans(self, context: ReadContext, scratch: str) -> list[Scan]:
        groups: dict[object, list[FilePlan]] = defaultdict(list)
        for plan in self._plans:
            groups[plan.scan_key].append(plan)
        return [scan_lines(context, plans, f"{scratch}/{number}") for number, plans in enumerate(groups.values())]

    def redetect(self, suspects: Sequence[SuspectRow], ignored: int) -> bool:
        by_file = defaultdict(list)
        for suspect in suspects:
            by_file[suspect.path].append(suspect)
        changed = False
        for index, plan in enumerate(self._plans):
            if found := by_file[path_key(plan.file.uri)]:
                before = plan.scan_key
                self._plans[index] = plan = self._replanned(plan, found)
                plan.detect_notations(self._options, self._plans)
                changed |= plan.scan_key != before
        if not changed and self._repeated_lines(ignored) > 0:
            for plan in self._plans:
                if plan.layout.row_like and not plan.skips_by_position:
                    plan.skips_by_position = changed = True
        return changed

    def locate(self, suspect: SuspectRow) -> str:
        plan = next(plan for plan in self._plans if path_key(plan.file.uri) == suspect.path)
        wanted = _comparable(suspect.record)
        for number, record in plan.layout.records(plan.file.lines()):
            if record == wanted or (not record.isascii() and _comparable(record) == wanted):
                return f"line {number:,} of {plan.file.uri}"
        return f"a line of {plan.file.uri}"

    def warnings(self, ignored: int) -> list[ReadWarning]:
        by_code = defaultdict(list)
        for plan in self._plans:
            for code, message in (*plan.file.warnings, *plan.layout.warnings):
                by_code[code].append(message)
        if (repeats := self._repeated_lines(ignored)) > 0:
            message = f"{self.label} repeats a header, title or totals line, and {repeats:,} such lines were skipped."
            by_code["skipped-repeated-header"].append(message)
        for messages in by_code.values():
            if (more := len(messages) - _WARNINGS_PER_CODE) > 0:
                messages[_WARNINGS_PER_CODE:] = [f"The same goes for {more:,} more files."]
        return [(code, message) for code, messages in by_code.items() for message in messages]

    def _repeated_lines(self, ignored: int) -> int:
        return ignored - sum(len(plan.ignored) for plan in self._plans)

    def _plan(self, file: TextFile) -> FilePlan | None:
        layout = self.layout_of(file)
        return None if layout is None else FilePlan(file, layout, self.columns)

    def _replanned(self, plan: FilePlan, suspects: Sequence[SuspectRow]) -> FilePlan:
        if not plan.file.is_known_whole and any(suspect.atypical for suspect in suspects):
            plan.file.examine_whole()
            plan = self._plan(plan.file) or plan
        for suspect in suspects:
            if suspect.malformed is None:
                plan.sample.add_row(self.columns, suspect.raw)
        return plan


def _comparable(record: str) -> str:
    """Python and Java replace undecodable bytes in different ways."""
    return re.sub("[\ufffd\udc80-\udcff]+", "\ufffd", record)
