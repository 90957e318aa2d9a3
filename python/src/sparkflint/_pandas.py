"""A series to and from pandas, with every nanosecond."""

from __future__ import annotations

from typing import Any

import pandas as pd
from pyspark.sql import DataFrame, Row, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, LongType, StructField, StructType, TimestampType

from ._source import TIME, column, time_field

_ORDER = "__flint_order"


def from_pandas(session: SparkSession, table: pd.DataFrame, schema: Any, time_column: str) -> DataFrame:
    """Spark would cut times to microseconds, so finer ones become a long of nanoseconds."""
    times = table.get(time_column)
    if schema is None and pd.api.types.is_datetime64_any_dtype(times) and (times.dt.nanosecond > 0).any():
        instants = times if times.dt.tz else times.dt.tz_localize(_zone(session))
        nanoseconds = instants.astype("int64").astype(object).where(times.notna(), None)
        table = table.assign(**{time_column: nanoseconds})
    return session.createDataFrame(table, schema)


def to_pandas(frame: DataFrame, fields: list[StructField], sort: bool) -> pd.DataFrame:
    """As in Flint: in time order, with `time` as datetimes, and with the rows of a cycle or a window as Rows."""
    time = time_field(fields)
    is_long = time is not None and time.dataType == LongType()
    table: pd.DataFrame
    if not sort:
        table = frame.toPandas()
    else:
        # The session's wall clock, which pandas gets, shows an hour twice each autumn.
        order = F.unix_micros(column(TIME)) if time and time.dataType == TimestampType() else column(TIME)
        table = frame.select("*", order.alias(_ORDER)).toPandas()
        table = table.sort_values(_ORDER, kind="stable", ignore_index=True).drop(columns=_ORDER)
    if is_long:
        instants = pd.to_datetime(table[TIME], unit="ns", utc=True)
        table[TIME] = instants.dt.tz_convert(_zone(frame.sparkSession)).dt.tz_localize(None)
    for place, field in enumerate(fields):
        if isinstance(field.dataType, ArrayType) and isinstance(field.dataType.elementType, StructType):
            table.isetitem(place, table.iloc[:, place].map(_as_rows, na_action="ignore"))
    return table


def _as_rows(items: Any) -> list[Any]:
    """Through Arrow, Spark gives an array of dicts."""
    return [Row(**item) if isinstance(item, dict) else item for item in items]


def _zone(session: SparkSession) -> str | None:
    return session.conf.get("spark.sql.session.timeZone")
