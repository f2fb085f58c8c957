"""The small file that makes an attempt real, and the checks that show damage to it or to its files."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from recloom_jobs.store.files import FileInfo, Files, changed_ns, digest_of, is_local

FORMAT = 2
Manifest = dict[str, Any]

# Larger files are hashed again only if the file system has seen a change, so that a rerun need not read all the data.
_ALWAYS_HASHED_BYTES = 4 << 20


def encode(files: Files, folder: str, fields: Mapping[str, Any]) -> bytes:
    """The manifest of the attempt in `folder`."""
    listing = _listing(files, folder)
    if is_local(folder):
        checks: Manifest = {"changed": [changed_ns(file.uri) for file in listing.values()]}
        checks["digests"] = [digest_of(file.uri) for file in listing.values()]
    else:
        # Hashing would pull all rows through the driver. These stores checksum their own bytes and date every write.
        checks = {"folder": folder, "modified": [file.modified_ns for file in listing.values()]}
    sizes = [[name, file.size] for name, file in listing.items()]
    # Through JSON and back, so that the checksum is that of what a reader will see.
    manifest = json.loads(json.dumps({"format": FORMAT, **fields, "files": sizes, **checks}, allow_nan=False))
    return json.dumps({**manifest, "checksum": _checksum(manifest)}).encode()


def decode(content: bytes) -> Manifest:
    """Raises ValueError unless it is whole and of a known format. Format 1 has no checksum."""
    manifest = json.loads(content)
    if not isinstance(manifest, dict):
        raise ValueError("The manifest is damaged.")
    checksum = manifest.pop("checksum", None)
    if (manifest.get("format"), checksum) not in ((1, None), (FORMAT, _checksum(manifest))):
        raise ValueError("The manifest is damaged, or of a later format.")
    return manifest


def has_its_files(manifest: Manifest, files: Files, folder: str) -> bool:
    """Of format 1, and of a remote folder that was copied, only the names and sizes are known."""
    listing = _listing(files, folder)
    if manifest["files"] != [[name, file.size] for name, file in listing.items()]:
        return False
    if manifest.get("folder") == folder:
        return bool(manifest["modified"] == [file.modified_ns for file in listing.values()])
    if "digests" not in manifest or not is_local(folder):
        return True
    return all(
        (file.size > _ALWAYS_HASHED_BYTES and changed_ns(file.uri) == changed) or digest_of(file.uri) == digest
        for file, changed, digest in zip(listing.values(), manifest["changed"], manifest["digests"], strict=True)
    )


def _checksum(manifest: Manifest) -> str:
    return hashlib.sha256(json.dumps(manifest).encode()).hexdigest()[:32]


def _listing(files: Files, folder: str) -> dict[str, FileInfo]:
    attempt = folder.rpartition("/")[2]
    return {file.uri.partition(f"/{attempt}/")[2]: file for file in files.below(folder)}
