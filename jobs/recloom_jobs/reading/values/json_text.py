"""JSON values as the texts that Spark hands over when it is asked for strings."""

import json


class Number(str):
    """A JSON number as it was written, so that no digit is lost."""


_DECODER = json.JSONDecoder(parse_int=Number, parse_float=Number, parse_constant=Number)


def parse_object(text: str) -> dict[str, object] | None:
    try:
        value = _DECODER.decode(text)
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def as_text(value: object) -> str | None:
    return value if value is None or isinstance(value, str) else _as_json(value)


def map_texts(text: str) -> list[str]:
    """The values in a map's JSON text."""
    return [entry for entry in map(as_text, (parse_object(text) or {}).values()) if entry is not None]


def _as_json(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"{_as_json(key)}:{_as_json(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_as_json, value)) + "]"
    return value if isinstance(value, Number) else json.dumps(value, ensure_ascii=False)
