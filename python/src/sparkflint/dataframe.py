"""TimeSeriesDataFrame. Here are the methods whose arguments are Flint's own; the others come from the catalog."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from . import _grouped, _source
from ._bridge import session_of
from ._frames import Frame, unwrapped
from ._generated.operators import Operators
from ._grouped import CycleColumns, FunctionColumns
from ._pandas import to_pandas
from ._terms import Summarizers, Window
from ._values import Duration, Names, duration
from .error import our_errors

__all__ = ["TimeSeriesDataFrame"]

_FLINTS_OPERATORS = {"addWindows", "futureLeftJoin", "groupByCycle", "groupByInterval", "leftJoin"}
_OUR_OPERATORS = {name for name in vars(Operators) if not name.startswith("_")} - _FLINTS_OPERATORS


class TimeSeriesDataFrame(Operators):
    """A DataFrame with a column `time`, and the operators of a time series. `FlintContext.read` makes one.

    Each of Spark's methods that keeps `time` gives a TimeSeriesDataFrame again.
    """

    DEFAULT_TIME_COLUMN = _source.TIME
    DEFAULT_UNIT = "ns"

    def __new__(
        cls,
        df: DataFrame,
        sql_ctx: Any = None,
        *,
        time_column: str = DEFAULT_TIME_COLUMN,
        is_sorted: bool = True,
        unit: str = DEFAULT_UNIT,
    ) -> TimeSeriesDataFrame:
        session_of(sql_ctx or df.sparkSession)
        options = {"timeColumn": time_column, **({} if unit == cls.DEFAULT_UNIT else {"timeUnit": unit})}
        with our_errors():
            return cls._of(_source.read(unwrapped(df), options, sort=not is_sorted))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        """`__new__` has done the work, since the class depends on the kind of session."""

    if not TYPE_CHECKING:

        def __getattribute__(self, name):
            # In a Flint notebook `df.forecast` is a column, though we have an operator of that name.
            if name in _OUR_OPERATORS and name in self.columns:
                return self[name]
            return object.__getattribute__(self, name)

    def __str__(self) -> str:
        return f"TimeSeriesDataFrame[{', '.join(f'{name}: {kind}' for name, kind in self.dtypes)}]"

    def merge(self, other: DataFrame, *more: DataFrame) -> TimeSeriesDataFrame:
        """The rows of series that have the same columns, in time order. Among equal times, this one's come first."""
        return self._apply("merge", [other, *more], {})

    def shiftTime(self, shift: Duration | Window, *, backwards: bool = False) -> TimeSeriesDataFrame:
        """Moves every time forward by a duration, or back with `backwards`. A window has its own direction."""
        if not isinstance(shift, Window):
            length = str(duration(shift)).strip()
            goes_back = backwards != length.startswith("-")
            length = length.removeprefix("-")
            shift = Window(past=length) if goes_back else Window(future=length)
        return self._apply("shift", [], {"window": shift})

    def summarize(
        self, summarizer: Summarizers, key: Names | None = None, *, resume: DataFrame | None = None
    ) -> TimeSeriesDataFrame:
        """Summarizes all rows, into one for each key, at time 0. `resume` goes on from a `summaryState`."""
        return self._resuming("summarize", summarizer, key, resume)

    def addSummaryColumns(
        self, summarizer: Summarizers, key: Names | None = None, *, resume: DataFrame | None = None
    ) -> TimeSeriesDataFrame:
        """Adds to each row the summary of its key's rows up to it. `resume` goes on from a `summaryState`."""
        return self._resuming("addSummaryColumns", summarizer, key, resume)

    def summaryState(
        self, summarizer: Summarizers, key: Names | None = None, *, resume: DataFrame | None = None
    ) -> TimeSeriesDataFrame:
        """The summarizers' state for each key, as a table that can be stored and given to `resume`."""
        return self._resuming("summaryState", summarizer, key, resume)

    def summarizeState(self, summarizer: Summarizers, key: Names | None = None) -> TimeSeriesDataFrame:
        """Flint's name for `summaryState`. It gives a table, where Flint gives Java objects."""
        return self._resuming("summaryState", summarizer, key, None)

    def summarizeCycles(
        self, summarizer: Summarizers | FunctionColumns, key: Names | None = None
    ) -> TimeSeriesDataFrame:
        """Summarizes the rows of each time and key.

        :param summarizer: Summarizers, or a dict from the names of new columns to calls of a `udf`.
        """
        if isinstance(summarizer, Mapping):
            return self._of(_grouped.summarize_groups(self, summarizer, "groupByCycle", [], {"key": key}))
        return self._apply("summarizeCycles", [], {"summarizers": summarizer, "key": key})

    def summarizeIntervals(
        self,
        clock: DataFrame,
        summarizer: Summarizers | FunctionColumns,
        key: Names | None = None,
        inclusion: Literal["begin", "end"] = "begin",
        rounding: Literal["begin", "end"] = "end",
    ) -> TimeSeriesDataFrame:
        """Summarizes the rows of each key between each two ticks of a clock.

        :param summarizer: Summarizers, or a dict from the names of new columns to calls of a `udf`.
        :param inclusion: Which of its two ticks belongs to an interval.
        :param rounding: Which of them is the time of the result.
        """
        options = {"key": key, "inclusion": inclusion, "rounding": rounding}
        if isinstance(summarizer, Mapping):
            return self._of(_grouped.summarize_groups(self, summarizer, "groupByInterval", [clock], options))
        return self._apply("summarizeIntervals", [clock], {"summarizers": summarizer, **options})

    def summarizeWindows(
        self, window: Window, summarizer: Summarizers | FunctionColumns, key: Names | None = None
    ) -> TimeSeriesDataFrame:
        """Adds to each row the summary of its key's rows in its window.

        :param summarizer: Summarizers, or a dict from the names of new columns to calls of a `udf`.
        """
        if isinstance(summarizer, Mapping):
            return self._of(_grouped.summarize_windows(self, window, summarizer, key))
        return self._apply("summarizeWindows", [], {"window": window, "summarizers": summarizer, "key": key})

    def addColumnsForCycle(self, columns: CycleColumns, *, key: Names | None = None) -> TimeSeriesDataFrame:
        """Adds columns that a function makes of the rows of each time and key.

        :param columns: A dict from the names of new columns to calls of a `udf` that returns a value for each row. In
            place of a call it takes a type and a function, which gets a list of Rows and returns a dict by Row.
        """
        return self._of(_grouped.add_columns_for_cycle(self, columns, key))

    def timestamp_df(self) -> DataFrame:
        """A plain DataFrame whose `time` is a timestamp. Nanoseconds are rounded down."""
        return Frame._around(self._frame.withColumn(_source.TIME, F.expr("flint_timestamp(time)")))

    def toPandas(self) -> pd.DataFrame:
        """The rows in time order, unless `orderBy` has set another. `time` holds datetimes in the session's zone."""
        with our_errors():
            return to_pandas(self._frame, self._fields, sort=not self._has_own_order)

    def preview(self, n: int = 10) -> pd.DataFrame:
        """The first n rows, as `toPandas` gives them."""
        return self.limit(n).toPandas()

    def _resuming(
        self, operator: str, summarizer: Summarizers, key: Names | None, states: DataFrame | None
    ) -> TimeSeriesDataFrame:
        return self._apply(operator, [] if states is None else [states], {"summarizers": summarizer, "key": key})
