"""Which encoding a file has. Only a legacy code page is a guess."""

import codecs
import re
from collections.abc import Iterable

from recloom_jobs.core.errors import InputError

MIXED = "utf-8 and windows-1252"
"""UTF-8 with stray bytes from an editor on Windows."""

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_MULTI_BYTE = ["cp932", "euc_jp", "gb18030", "big5", "cp949"]
_SINGLE_BYTE = [*(f"cp{number}" for number in range(1250, 1258)), "cp874", "koi8_r", "cp866", "cp850", "mac_roman"]
_SAMPLE_BYTES = 1 << 16
_ODD_FOR_WESTERN_TEXT = re.compile(r"[^\x00-\x7f]{3}|[\x80-\x9f]|[A-Za-z][¡-³µ-¿×÷†‡‰ƒ][a-z]|[a-z][À-ÞŠŒŽŸ]")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    # Five bytes have no meaning in Windows-1252. As in browsers, they are taken from Latin-1.
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("recloom-windows-1252", _as_windows_1252)


def codec_of(encoding: str) -> tuple[str, str]:
    """Python's codec and error handler. A byte that does not decode becomes a surrogate, and marks a bad row."""
    codec = "utf-8-sig" if encoding in ("utf-8", MIXED) else encoding
    if encoding in (MIXED, "windows-1252"):
        return codec, "recloom-windows-1252"
    return codec, "strict" if is_wide(encoding) else "surrogateescape"


def is_wide(encoding: str) -> bool:
    return encoding.startswith(("utf-16", "utf-32"))


def canonical_name(encoding: str) -> str:
    try:
        b"\n\n\n\n".decode(encoding, "ignore")
    except (LookupError, ValueError):
        fix = "Give a name such as 'utf-8', 'utf-16', 'windows-1252' or 'shift_jis'."
        raise InputError("unknown-encoding", f"There is no encoding named '{encoding}'.", fix) from None
    return re.sub(r"^cp(?=125)", "windows-", codecs.lookup(encoding).name).removesuffix("-sig")


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 and UTF-32 show by a byte-order mark, or by every other byte being zero."""
    for bom, encoding in _BOMS.items():
        if head.startswith(bom):
            return encoding
    start = head[:2048]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def guess(blocks: Iterable[bytes]) -> str:
    """The encoding of blocks of whole lines."""
    sample = bytearray()
    valid = invalid = 0
    for block in blocks:
        if block.isascii():
            continue
        text = block.decode("utf-8", "ignore")
        lost = len(block) - len(text.encode())
        valid, invalid = valid + len(text) - len(text.encode("ascii", "ignore")), invalid + lost
        if lost:
            sample += b"\n".join(line for line in block.splitlines() if not line.isascii()) + b"\n"
        if len(sample) > _SAMPLE_BYTES:
            break
    if not invalid:
        return "utf-8"
    return MIXED if valid >= invalid else _code_page(bytes(sample[:_SAMPLE_BYTES]).rpartition(b"\n")[0] or sample)


def _code_page(sample: bytes | bytearray) -> str:
    # Statistical detection goes wrong on a few accented names, which is the commonest case by far.
    western = sample.decode(*codec_of("windows-1252"))
    words = [word for word in re.split(r"[\x00-@\[-`{-\x7f]+", western) if not word.isascii()]
    if sum(bool(_ODD_FOR_WESTERN_TEXT.search(word)) for word in words) <= 0.15 * len(words):
        return "windows-1252"

    from charset_normalizer import from_bytes

    # Ids and numbers say nothing about the language, and would outweigh the words that do.
    fields = b" ".join(field for field in re.split(rb'[\t\n,;"]', sample) if not field.isascii())
    # Any bytes fit a single-byte page. If long runs of them fit a multi-byte one cleanly, that is no accident.
    has_runs = re.search(rb"[\x80-\xff]{4}", fields)
    best = from_bytes(fields, cp_isolation=_MULTI_BYTE, threshold=0.05).best() if has_runs else None
    best = best or from_bytes(fields, cp_isolation=_SINGLE_BYTE + _MULTI_BYTE).best()
    return canonical_name(best.encoding) if best else "windows-1252"
