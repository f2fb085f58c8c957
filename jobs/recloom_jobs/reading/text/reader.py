"""Reads files of lines. Each file is detected on its own, and those that turn out alike share a scan."""

from collections import defaultdict
from collections.abc import Sequence

from recloom_jobs.reading.columns import Column
from recloom_jobs.reading.contract import Context, Notice
from recloom_jobs.reading.listing import empty, for_each, with_content
from recloom_jobs.reading.options import TextOptions
from recloom_jobs.reading.scan import Scan, Suspect, path_key
from recloom_jobs.reading.text.file import SAMPLE_BYTES, TextFile
from recloom_jobs.reading.text.layout import Format
from recloom_jobs.reading.text.plan import Plan
from recloom_jobs.reading.text.spark_lines import readable, scan_lines
from recloom_jobs.store.files import Files

_WARNINGS_PER_KIND = 5


class TextReader:
    def __init__(
        self, form: Format, files: Files, path: str, columns: tuple[Column, ...], options: TextOptions
    ) -> None:
        self.columns, self.place = columns, path
        self._format, self._options = form, options
        found = with_content(files, path)
        sample_bytes = max(SAMPLE_BYTES // len(found), 16 << 10)
        plans = for_each(lambda info: self._plan(TextFile(files, info, options.encoding, sample_bytes)), found)
        self._plans = [plan for plan in plans if plan is not None]
        if not any(_may_have_rows(plan) for plan in self._plans):
            raise empty(path)
        form.confirm([plan.file for plan in self._plans], columns)
        for plan in self._plans:
            plan.spell(options, self._plans)

    def scans(self, context: Context, scratch: str) -> list[Scan]:
        groups: dict[object, list[Plan]] = defaultdict(list)
        for plan in self._plans:
            groups[_way_of_reading(plan)].append(plan)
        return [scan_lines(context, plans, f"{scratch}/{number}") for number, plans in enumerate(groups.values())]

    def reconsider(self, suspects: Sequence[Suspect], ignored: int) -> bool:
        by_file = defaultdict(list)
        for suspect in suspects:
            by_file[path_key(suspect.file, encoded=True)].append(suspect)
        changed = False
        for index, plan in enumerate(self._plans):
            if found := by_file[path_key(plan.file.uri)]:
                before = _way_of_reading(plan)
                self._plans[index] = plan = self._replanned(plan, found)
                plan.spell(self._options, self._plans)
                changed |= _way_of_reading(plan) != before
        if not changed and self._repeats(ignored) > 0:
            for plan in self._plans:
                if plan.layout.row_like and not plan.skips_by_place:
                    plan.skips_by_place = changed = True
        return changed

    def locate(self, suspect: Suspect) -> str:
        plan = next(plan for plan in self._plans if path_key(plan.file.uri) == path_key(suspect.file, encoded=True))
        wanted = readable(suspect.record)
        for number, record in plan.layout.records(plan.file.lines()):
            if record == wanted or (not record.isascii() and readable(record) == wanted):
                return f"line {number:,} of {plan.file.uri}"
        return f"a line of {plan.file.uri}"

    def warnings(self, ignored: int) -> list[Notice]:
        by_code = defaultdict(list)
        for plan in self._plans:
            for code, message in (*plan.file.warnings, *plan.layout.warnings):
                by_code[code].append(message)
        repeats = self._repeats(ignored)
        if repeats > 0:
            message = f"{self.place} repeats a header, title or totals line, and {repeats:,} such lines were skipped."
            by_code["skipped-repeated-header"].append(message)
        for messages in by_code.values():
            if len(messages) > _WARNINGS_PER_KIND:
                messages[_WARNINGS_PER_KIND:] = [
                    f"The same goes for {len(messages) - _WARNINGS_PER_KIND:,} more files."
                ]
        return [(code, message) for code, messages in by_code.items() for message in messages]

    def _repeats(self, ignored: int) -> int:
        return ignored - sum(len(plan.ignored) for plan in self._plans)

    def _plan(self, file: TextFile) -> Plan | None:
        layout = self._format.detect(file, self.columns)
        return None if layout is None else Plan(file, layout, self.columns)

    def _replanned(self, plan: Plan, suspects: Sequence[Suspect]) -> Plan:
        if not plan.file.is_known_whole and any(suspect.doubt for suspect in suspects):
            plan.file.survey()
            plan = self._plan(plan.file) or plan
        for suspect in suspects:
            if suspect.flaw is None:
                plan.evidence.note_row(self.columns, suspect.values)
        return plan


def _may_have_rows(plan: Plan) -> bool:
    return not plan.file.is_sampled_whole or any(plan.layout.records(plan.file.head))


def _way_of_reading(plan: Plan) -> tuple[object, ...]:
    folders = (plan.partition.base, *plan.partition.values) if plan.folder_keys else None
    return plan.layout, plan.spellings, folders, plan.file.encoding, plan.needs_staging
