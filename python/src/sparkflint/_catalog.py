"""The declarations of the operators, summarizers and models, by which their arguments are converted."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ._values import as_list, duration, instant

CATALOG: dict[str, Any] = json.loads((Path(__file__).parent / "_generated/catalog.json").read_text(encoding="utf-8"))


def snake_case(name: str) -> str:
    return re.sub("(?<=.)[A-Z]", lambda capital: f"_{capital[0].lower()}", name)


def declaration(family: str, name: str) -> dict[str, Any]:
    entry: dict[str, Any] = next(entry for entry in CATALOG[family] if entry["name"] == name)
    return entry


def given_arguments(entry: Mapping[str, Any], arguments: Mapping[str, Any]) -> Iterator[tuple[dict[str, Any], Any]]:
    """Each parameter with its value, in the form that the engine takes. Those left at their defaults are left out."""
    for parameter in entry["parameters"]:
        value = _converted(parameter, arguments.get(parameter["name"]))
        # Without a zone, a call takes the session's.
        is_default = value is None or (parameter["type"] != "timeZone" and _is_default(parameter, value))
        if parameter["required"] or not is_default:
            yield parameter, value


def _converted(parameter: Mapping[str, Any], value: Any) -> Any:
    if value is None:
        return None
    if parameter["shape"] == "list":
        return as_list(value)
    if parameter["type"] in ("duration", "durationOrZero", "frequency"):
        return duration(value)
    if parameter["type"] == "timeZone":
        return str(value)
    return instant(value) if parameter["type"] == "instant" else value


def _is_default(parameter: Mapping[str, Any], value: Any) -> bool:
    default = parameter.get("default")
    return type(value) is type(default) and bool(value == default)
