"""Folders that must stay as the run found them, because keys rest on what they hold."""

from collections.abc import Callable

from recloom_jobs.core.errors import JobError
from recloom_jobs.store.files import FileInfo, Files


class PinnedFolders:
    def __init__(self, files_at: Callable[[str], Files]) -> None:
        self._files_at = files_at
        self._listings: dict[str, list[FileInfo]] = {}

    def pin(self, folder: str) -> None:
        if folder and folder not in self._listings:
            self._listings[folder] = self._files_at(folder).below(folder)

    def confirm(self, uri: str) -> None:
        """Raises before a read if the folder has changed, as one that lost a file would pass for fewer rows."""
        for folder, listing in self._listings.items():
            if f"{uri}/".startswith(f"{folder}/") and self._files_at(folder).below(folder) != listing:
                message = f"Files in {folder} were removed or changed during the run."
                raise JobError("stored-files-changed", message, "Run again: what is damaged is made anew.")
