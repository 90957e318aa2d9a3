"""Python's values as the engine takes them: as constants of SQL, and in the text of summarizers and models."""

from __future__ import annotations

import datetime
import decimal
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Union

import numpy as np
import pandas as pd
from pyspark.sql import Column

from .error import InvalidArgumentError

#: Text such as `5s`, or a timedelta.
Duration = Union[str, datetime.timedelta]
#: Text such as `2024-01-31 09:30`, a date, a datetime, or a number such as 20240131.
Instant = Union[str, datetime.date, int]
Names = Union[str, Sequence[str]]

_PANDAS_UNITS = {"S": "s", "T": "min", "L": "ms", "U": "us", "N": "ns"}
_PANDAS_UNIT = re.compile(r"(?<=[\d ])[STLUN]$")
# What no setting of Spark's parser gives a meaning. Quotes, backslashes and ${variables} have one.
_PLAIN_TEXT = re.compile(r"[\w `.,:/()\[\]<=>+-]*")
_LARGEST_EXACT_DOUBLE = 2**53


def duration(value: Any) -> Any:
    """Also takes the spellings of pandas, as Flint does. The engine judges the rest."""
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return f"{pd.Timedelta(value).value}ns"
    if not isinstance(value, str) or value.startswith("P"):
        return value
    if ":" not in value:
        return _PANDAS_UNIT.sub(lambda unit: _PANDAS_UNITS[unit[0]], value)
    try:
        return f"{pd.Timedelta(value).value}ns"
    except ValueError:
        return value


def instant(value: Any) -> Any:
    value = _plain(value)
    return str(value) if type(value) is int else value


def as_list(value: Any) -> list[Any]:
    is_one = isinstance(value, (str, Column)) or not isinstance(value, Iterable)
    return [value] if is_one else list(value)


def sql_constant(value: Any) -> str:
    value = _plain(value)
    if value is None or isinstance(value, bool):
        return {None: "NULL", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f"'{value}'" if _PLAIN_TEXT.fullmatch(value) else f"CAST(X'{value.encode().hex()}' AS STRING)"
    if isinstance(value, float):
        return f"{value!r}D" if math.isfinite(value) else f"CAST('{value!r}' AS DOUBLE)"
    if isinstance(value, int):
        # The bridge passes on every digit of a decimal.
        return f"{value}BD" if abs(value) > _LARGEST_EXACT_DOUBLE else str(value)
    if isinstance(value, decimal.Decimal) and value.is_finite():
        return f"{value:f}BD"
    if isinstance(value, Mapping):
        return f"map({', '.join(sql_constant(part) for entry in value.items() for part in entry)})"
    if isinstance(value, list):
        return f"array({', '.join(map(sql_constant, value))})"
    raise _refusal(value)


def text_constant(value: Any) -> str:
    """An argument of a summarizer or a model."""
    value = _plain(value)
    if isinstance(value, str):
        return "`" + value.replace("`", "``") + "`"
    if isinstance(value, (bool, int, float)):
        return repr(value).lower()
    if isinstance(value, Mapping):
        return f"map({', '.join(text_constant(part) for entry in value.items() for part in entry)})"
    if isinstance(value, list):
        return f"[{', '.join(map(text_constant, value))}]"
    raise _refusal(value)


def _plain(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    return value.item() if isinstance(value, np.generic) else value


def _refusal(value: Any) -> InvalidArgumentError:
    cure = "Give the column's name, as text." if isinstance(value, Column) else "Give text, a number or a list."
    return InvalidArgumentError(f"{value!r} cannot be an argument here. {cure}")
