"""How a table becomes a series.

A table whose `time` is a timestamp or a long of nanoseconds is left to Spark until an operator reads it. So a `select`
or a `filter` before the first operator still reaches the scan, and costs no exchange of its own.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import LongType, StructField, TimestampType

from . import _operators
from ._values import duration
from .error import InvalidArgumentError

TIME = "time"
_UNIT_KEY = "sparkflint.v1.timeUnit"
_STREAM_KEY = "sparkflint.v1.stream"
_NO_BOUNDS = {"begin": None, "end": None}


def column(name: str) -> Column:
    """The column of this name, whatever dots and backticks it has."""
    return F.col("`" + name.replace("`", "``") + "`")


def time_field(fields: list[StructField], name: str = TIME) -> StructField | None:
    found = [field for field in fields if field.name == name]
    return found[0] if len(found) == 1 else None


def is_bare_long(time: StructField | None) -> bool:
    """Whether it is a long that declares no unit. As in Flint, that counts nanoseconds."""
    return time is not None and time.dataType == LongType() and _UNIT_KEY not in time.metadata


def in_nanoseconds(table: DataFrame) -> DataFrame:
    """Tells the engine the unit of a bare long. This call fuses with the next, as the option there would not."""
    return _operators.apply(table.sparkSession, "between", [table], _NO_BOUNDS, {"timeUnit": "ns"})


def read(
    table: DataFrame, options: Mapping[str, Any], begin: int | None = None, end: int | None = None, sort: bool = False
) -> DataFrame:
    """`options` are those of a source, under their names in the catalog. The bounds are nanoseconds."""
    if begin is not None and end is not None and end < begin:
        raise InvalidArgumentError("The range's end lies before its begin. Swap them.")
    options = {"timeColumn": TIME, **options}
    time = time_field(table.schema.fields, options["timeColumn"])
    if is_bare_long(time) and "dateFormat" not in options:
        options = {"timeUnit": "ns", **options}

    if time is None or sort or not _is_series_time(time, options):
        bounds = {"begin": _as_text(begin), "end": _as_text(end), "timeZone": options.pop("timeZone", None)}
        return with_time_type(_operators.apply(table.sparkSession, "between", [table], bounds, options))
    if begin is not None:
        table = table.filter(column(TIME) >= _as_bound(begin, time))
    if end is not None:
        table = table.filter(column(TIME) < _as_bound(end, time))
    return with_time_type(table)


def with_stream_options(table: DataFrame, time_name: str, options: Mapping[str, Any]) -> DataFrame:
    """Leaves a stream's options on its time column, where the first operator finds them."""
    time = time_field(table.schema.fields, time_name)
    if time is None:
        raise InvalidArgumentError(f"The stream has no column {time_name!r}. It has {table.columns}.", "UNKNOWN_COLUMN")
    stated = {name: int(value) if name == "buckets" else duration(value) for name, value in options.items()}
    return table.withMetadata(time_name, {**time.metadata, _STREAM_KEY: stated})


def with_time_type(table: DataFrame) -> DataFrame:
    """Follows Flint's setting `spark.flint.timetype`, where it is set."""
    wanted = table.sparkSession.conf.get("spark.flint.timetype", None)
    if wanted is None:
        return table
    if wanted not in ("timestamp", "long"):
        raise InvalidArgumentError(f'spark.flint.timetype is "{wanted}". Give "timestamp" or "long".')
    is_long = table.schema[TIME].dataType == LongType()
    if is_long == (wanted == "long"):
        return table
    return table.withColumn(TIME, F.expr("flint_timestamp(time)" if is_long else "unix_micros(time) * 1000"))


def _is_series_time(time: StructField, options: Mapping[str, Any]) -> bool:
    if time.name != TIME or not set(options) <= {"timeColumn", "timeUnit"}:
        return False
    units = {options.get("timeUnit"), time.metadata.get(_UNIT_KEY)} - {None}
    return time.dataType == TimestampType() or (time.dataType == LongType() and units == {"ns"})


def _as_text(nanoseconds: int | None) -> str | None:
    return None if nanoseconds is None else str(pd.Timestamp(nanoseconds, tz="UTC").isoformat())


def _as_bound(nanoseconds: int, time: StructField) -> Column:
    if time.dataType == LongType():
        return F.lit(nanoseconds)
    # Rounded up, it parts the microseconds as the exact bound does.
    return F.timestamp_micros(F.lit(-(-nanoseconds // 1000)))
