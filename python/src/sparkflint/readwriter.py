"""The reader that `FlintContext.read` gives."""

from __future__ import annotations

import numbers
import warnings
from typing import Any

import pandas as pd
from pyspark.sql import DataFrame, SparkSession

from . import _source
from ._catalog import CATALOG
from ._frames import is_frame, unwrapped
from ._pandas import from_pandas
from ._values import Duration, Instant, as_list, duration
from .dataframe import TimeSeriesDataFrame
from .error import InvalidArgumentError, our_errors

__all__ = ["TSDataFrameReader"]

_SOURCE_OPTIONS = [entry["name"] for entry in CATALOG["sourceParameters"] if entry["name"] != "expand"]
#: Flint takes these, and does nothing with them.
_IDLE_OPTIONS = ["numPartitions", "partitionGranularity"]
_STREAM_OPTIONS = ["lateness", "maxAhead", "maxLag", "buckets"]
_OPTIONS = {name.lower(): name for name in [*_SOURCE_OPTIONS, *_IDLE_OPTIONS, *_STREAM_OPTIONS]}


class TSDataFrameReader:
    """Makes a TimeSeriesDataFrame. `option`, `range` and `expand` change the reader, and give it back."""

    def __init__(self, session: SparkSession) -> None:
        self._session = session
        self._options: dict[str, Any] = {}
        self._range: tuple[int | None, int | None] = (None, None)
        self._expansion = (0, 0)

    def option(self, key: str, value: Any) -> TSDataFrameReader:
        """Sets `timeColumn`, `timeUnit`, `isSorted`, `columns`, or another option of a source, also in snake case."""
        name = _OPTIONS.get(key.replace("_", "").lower())
        if name is None:
            warnings.warn(f"The reader ignores the option {key!r}. It takes {_SOURCE_OPTIONS}.", stacklevel=2)
        elif value is None:
            self._options.pop(name, None)
        elif name not in _IDLE_OPTIONS:
            self._options[name] = value
        return self

    def options(self, **options: Any) -> TSDataFrameReader:
        """Sets those of the options that are not None."""
        for key, value in options.items():
            if value is not None:
                self.option(key, value)
        return self

    def range(
        self, begin: Instant | float | None = None, end: Instant | float | None = None, timezone: str = "UTC"
    ) -> TSDataFrameReader:
        """Keeps the times from `begin` up to, but without, `end`.

        Each is whatever `pandas.Timestamp` takes, but a whole number is a date such as 20240131.

        :param timezone: The zone of a bound that has none.
        """
        self._range = (_nanoseconds(begin, timezone), _nanoseconds(end, timezone))
        return self

    def expand(self, begin: Duration | None = None, end: Duration | None = None) -> TSDataFrameReader:
        """Moves the range's begin earlier and its end later, as for the right side of a join with a tolerance."""
        self._expansion = (_length(begin), _length(end))
        return self

    def clock(
        self, name: str, frequency: Duration, offset: Duration | None = None, end_inclusive: bool = True
    ) -> TimeSeriesDataFrame:
        """A series with only `time`, which ticks over the range.

        :param name: Only `uniform`.
        :param offset: How long after the range's begin the first tick is.
        :param end_inclusive: Whether a tick at the range's end is kept.
        """
        if name != "uniform":
            raise InvalidArgumentError(f'There is no clock {name!r}. Give "uniform".')
        begin, end = (None if bound is None else pd.Timestamp(bound, tz="UTC") for bound in self._bounds())
        if begin is None or end is None:
            raise InvalidArgumentError("A clock needs a begin and an end. Call range(begin, end) first.")
        ticks = {"frequency": frequency, "begin": begin, "end": end, "offset": offset, "endInclusive": end_inclusive}
        return TimeSeriesDataFrame._generated_by(self._session, "clock", ticks)

    def dataframe(
        self,
        df: DataFrame,
        begin: Instant | None = None,
        end: Instant | None = None,
        *,
        timezone: str = "UTC",
        is_sorted: bool | None = None,
        time_column: str | None = None,
        unit: str | None = None,
        **options: Any,
    ) -> TimeSeriesDataFrame:
        """A series of a Spark DataFrame. `begin`, `end` and `timezone` are as in `range`.

        :param is_sorted: With False the rows are sorted at once. Operators check the order in any case.
        :param time_column: The column that becomes `time`.
        :param unit: That of a numeric time, such as `s` or `ms`. A long is nanoseconds by default.
        :param options: As for `options`. A stream also takes `lateness`, `max_ahead`, `max_lag` and `buckets`.
        """
        if not is_frame(df):
            raise InvalidArgumentError(f"dataframe takes one of Spark's, but got {type(df)}. For pandas, use pandas().")
        given = dict(self.options(isSorted=is_sorted, timeColumn=time_column, timeUnit=unit, **options)._options)
        begin, end = given.pop("begin", begin), given.pop("end", end)
        if begin or end:
            self.range(begin, end, timezone)
        sort = not _as_flag("isSorted", given.pop("isSorted", True))
        table = unwrapped(df)
        stream = {name: given.pop(name) for name in _STREAM_OPTIONS if name in given}
        with our_errors():
            if stream and table.isStreaming:
                table = _source.with_stream_options(table, given.get("timeColumn", _source.TIME), stream)
            if "columns" in given:
                table = _with_columns(table, given.pop("columns"), given)
            return TimeSeriesDataFrame._of(_source.read(table, given, *self._bounds(), sort=sort))

    def pandas(
        self,
        df: pd.DataFrame,
        schema: Any = None,
        *,
        is_sorted: bool | None = None,
        time_column: str | None = None,
        unit: str | None = None,
        **options: Any,
    ) -> TimeSeriesDataFrame:
        """A series of a pandas DataFrame. `schema` is as for `createDataFrame`, and the rest as for `dataframe`."""
        self.options(isSorted=is_sorted, timeColumn=time_column, timeUnit=unit, **options)
        return self.dataframe(from_pandas(self._session, df, schema, self._options.get("timeColumn", _source.TIME)))

    def parquet(self, *paths: str, **options: Any) -> TimeSeriesDataFrame:
        """A series of Parquet files or folders."""
        return self.dataframe(self._session.read.parquet(*map(str, paths)), **options)

    def _bounds(self) -> tuple[int | None, int | None]:
        (begin, end), (earlier, later) = self._range, self._expansion
        return None if begin is None else begin - earlier, None if end is None else end + later


def _nanoseconds(bound: Any, timezone: str) -> int | None:
    if not bound:
        return None
    try:
        time = pd.Timestamp(str(bound) if isinstance(bound, numbers.Integral) else bound)
        # A float counts nanoseconds since 1970, in no zone.
        zone = "UTC" if isinstance(bound, float) else timezone
        if time is not pd.NaT:
            return int((time if time.tzinfo else time.tz_localize(zone)).value)
        problem = "it is missing"
    except Exception as error:  # Each library of zones has exceptions of its own.
        problem = str(error)
    raise InvalidArgumentError(f'{bound!r} is no time in {timezone}: {problem}. Give one such as "2024-01-31 09:30".')


def _length(value: Duration | None) -> int:
    try:
        return int(pd.Timedelta(duration(value)).value) if value else 0
    except ValueError:
        raise InvalidArgumentError(f'{value!r} is no duration. Give one such as "5s".', "INVALID_DURATION") from None


def _as_flag(name: str, value: object) -> bool:
    if str(value).lower() not in ("true", "false"):
        raise InvalidArgumentError(f"The option {name} is {value!r}. Give True or False.")
    return str(value).lower() == "true"


def _with_columns(table: DataFrame, columns: Any, options: dict[str, Any]) -> DataFrame:
    listed = [name.strip() for name in columns.split(",")] if isinstance(columns, str) else as_list(columns)
    names = [options.get("timeColumn", _source.TIME), *listed, *as_list(options.get("sequence", []))]
    if unknown := [name for name in names if name not in table.columns]:
        raise InvalidArgumentError(f"The table has no column {unknown[0]!r}. It has {table.columns}.", "UNKNOWN_COLUMN")
    return table.select(*map(_source.column, dict.fromkeys(names)))
