"""Series that have only `time`."""

from __future__ import annotations

from typing import Any

from ._values import Duration, Instant
from .context import FlintContext
from .dataframe import TimeSeriesDataFrame

__all__ = ["uniform"]


def uniform(
    sql_ctx: Any,
    frequency: Duration,
    offset: Duration = "0s",
    begin_date_time: Instant = "1970-01-01",
    end_date_time: Instant = "2030-01-01",
    time_zone: str = "UTC",
) -> TimeSeriesDataFrame:
    """A tick every `frequency`, from the begin plus `offset` up to and with the end.

    :param sql_ctx: A SparkSession or a SQLContext.
    :param time_zone: The zone of a bound that has none.
    """
    return FlintContext(sql_ctx).clock(frequency, begin_date_time, end_date_time, offset=offset, time_zone=time_zone)
