"""What makes a DataFrame a series, and keeps it one through Spark's own methods."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StructField

from . import _operators
from ._frames import Frame, is_frame, unwrapped
from ._source import TIME, in_nanoseconds, is_bare_long, time_field, with_time_type
from .error import InvalidArgumentError, our_errors

if TYPE_CHECKING:
    from .dataframe import TimeSeriesDataFrame


class Series(Frame):
    """The base of TimeSeriesDataFrame, and of its methods that are made from the catalog."""

    #: Whether `orderBy` has set an order, which `toPandas` then keeps.
    _has_own_order = False

    @classmethod
    def _of(cls, frame: DataFrame) -> TimeSeriesDataFrame:
        # `cls` may have been joined with one of Spark's classes already.
        public = next(kind for kind in reversed(cls.__mro__) if kind.__name__ == "TimeSeriesDataFrame")
        return cast("type[TimeSeriesDataFrame]", public)._around(unwrapped(frame))

    @classmethod
    def _result_of(
        cls, session: SparkSession, operator: str, tables: Sequence[DataFrame], arguments: Mapping[str, Any]
    ) -> TimeSeriesDataFrame:
        result = _operators.apply(session, operator, [_as_input(operator, table) for table in tables], arguments)
        # With Spark Connect, only this finds a mistake at the call that made it.
        with our_errors():
            fields = result.schema.fields
        # A few operators, such as toChunks, give a table without time.
        series = cls._of(result) if time_field(fields) else cast("TimeSeriesDataFrame", Frame._around(result))
        # As in Flint, so that the schema also serves for tables with missing values.
        series._fields = [StructField(field.name, field.dataType, True, field.metadata) for field in fields]
        return series

    @classmethod
    def _generated_by(cls, session: SparkSession, operator: str, arguments: Mapping[str, Any]) -> TimeSeriesDataFrame:
        """The result of an operator that takes no series, such as a clock."""
        return cls._of(with_time_type(cls._result_of(session, operator, [], arguments)._frame))

    def _apply(self, operator: str, others: Sequence[DataFrame], arguments: Mapping[str, Any]) -> TimeSeriesDataFrame:
        return self._result_of(self.sparkSession, operator, [self, *others], arguments)

    def _derived(self, result: DataFrame, method: str, arguments: list[Any]) -> DataFrame:
        series = self._of(result)
        before, after = time_field(self._fields), time_field(series._fields)
        if before is None or after is None or before.dataType != after.dataType or _sets_time(method, arguments):
            return Frame._around(result)
        series._has_own_order = self._has_own_order or method in ("orderBy", "sort", "sortWithinPartitions")
        return series


def _sets_time(method: str, arguments: list[Any]) -> bool:
    """As in Flint, such a result is no series until it is read again, with the unit of its new times."""
    if method not in ("withColumn", "withColumns"):
        return False
    names = [name for given in arguments if isinstance(given, (str, dict)) for name in _names_in(given)]
    return TIME in names


def _names_in(argument: str | dict[str, Any]) -> list[str]:
    return [argument] if isinstance(argument, str) else list(argument)


def _as_input(operator: str, table: DataFrame) -> DataFrame:
    if not is_frame(table):
        raise InvalidArgumentError(
            f"{operator} takes a TimeSeriesDataFrame, but got {type(table).__name__}. Make one with FlintContext.read."
        )
    if isinstance(table, Series) and is_bare_long(time_field(table._fields)):
        return in_nanoseconds(table._frame)
    return unwrapped(table)
