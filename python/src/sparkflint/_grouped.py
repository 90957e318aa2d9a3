"""Runs a user's Python functions over the rows that the engine has grouped into arrays."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Union

from pyspark import cloudpickle
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.pandas.types import to_arrow_type
from pyspark.sql.types import ArrayType, DataType, StructField, StructType

from . import _in_worker
from ._in_worker import Job
from ._series import Series
from ._source import TIME, column
from ._terms import Summarizer, Window
from ._values import Names, as_list
from .error import FlintError, InvalidArgumentError
from .functions import Call

#: From a name, or a tuple of names, to the call of a `udf`.
FunctionColumns = Mapping[Any, Column]
CycleColumns = Mapping[Any, Union[Column, tuple[DataType, Callable[..., Any]]]]

_ROWS = "__flint_rows"
_PLACE = "__flint_place"
_QUALIFIED = re.compile(r"(?P<first>\w+)(?:\.\w+)*\.(?:(?P<plain>\w+)|`(?P<quoted>(?:[^`]|``)+)`)")

# The executors need not have this package.
cloudpickle.register_pickle_by_value(_in_worker)


def summarize_groups(
    series: Series, functions: FunctionColumns, operator: str, others: Sequence[DataFrame], options: Mapping[str, Any]
) -> DataFrame:
    key = _key_names(options["key"])
    jobs = _jobs(series, functions, taken=[TIME, *key])
    wanted = dict.fromkeys([*key, *_in_worker.columns_read(jobs)])
    narrow = series._apply("keepColumns", [], {"columns": [name for name in wanted if name != TIME]})
    grouped = narrow._apply(operator, others, options)
    return _with_results(grouped._frame, grouped.columns[:-1], grouped.columns[-1], jobs)


def summarize_windows(series: Series, window: Window, functions: FunctionColumns, key: Names | None) -> DataFrame:
    jobs = _jobs(series, functions, taken=series.columns)
    grouped = series._apply("addWindows", [], {"window": window, "key": key})
    return _with_results(grouped._frame, grouped.columns[:-1], grouped.columns[-1], jobs)


def add_columns_for_cycle(series: Series, functions: CycleColumns, key: Names | None) -> DataFrame:
    if not isinstance(functions, Mapping):
        raise InvalidArgumentError(f"addColumnsForCycle takes a dict from names to functions, but got {functions!r}.")
    added = _new_names(functions, taken=series.columns)
    of_rows = {name: given for name, given in functions.items() if isinstance(given, (tuple, list))}
    calls: dict[Any, Any] = {name: given for name, given in functions.items() if name not in of_rows}
    jobs = _jobs(series, calls, taken=series.columns, is_per_row=True) if calls else []
    shown = [TIME, *(name for name in series.columns if name != TIME)]

    # A key parts the rows of a cycle. Their numbers bring them back into their order.
    is_keyed = bool(_key_names(key))
    if is_keyed:
        series = series._apply("addSummaryColumns", [], {"summarizers": Summarizer("count", {}).alias(_PLACE)})
    grouped = series._apply("groupByCycle", [], {"key": key})
    cycles = grouped._frame.select(column(grouped.columns[-1]).alias(_ROWS))
    for name, given in of_rows.items():
        cycles = cycles.withColumn(name, _by_row_function(name, given, shown))
    if jobs:
        cycles = _with_results(cycles, [_ROWS, *of_rows], _ROWS, jobs)

    # Arrays with plain names, since arrays_zip takes the names of its fields from theirs.
    parts = [f"part{place}" for place in range(1 + len(added))]
    rows = cycles.select(*map(column, [_ROWS, *added])).toDF(*parts).select(F.inline(F.arrays_zip(*parts)))
    if is_keyed:
        rows = rows.sortWithinPartitions(column(parts[0]).getField(_PLACE))
    own = [column(parts[0]).getField(name).alias(name) for name in shown]
    return rows.select(*own, *(column(part).alias(name) for part, name in zip(parts[1:], added)))


def _with_results(groups: DataFrame, kept: list[str], rows: str, jobs: list[Job]) -> DataFrame:
    """The columns `kept`, and then what the jobs make of each array in the column `rows`."""
    read = _in_worker.columns_read(jobs)
    inputs = [column(rows).getField(name).alias(f"__flint_input{place}") for place, name in enumerate(read)]
    # mapInArrow takes a dot in a name for the path to a field.
    carried = [column(name).alias(f"__flint_kept{place}") for place, name in enumerate(kept)]
    table = groups.select(*carried, *inputs)
    results = [
        StructField(name, ArrayType(kind) if job.is_per_row else kind)
        for job in jobs
        for name, kind in zip(job.names, job.types)
    ]
    schema = StructType([*table.schema.fields[: len(kept)], *results])
    arrow_types = [[to_arrow_type(kind) for kind in job.types] for job in jobs]
    mapped = table.mapInArrow(functools.partial(_in_worker.add_results, jobs, arrow_types), schema)
    return mapped.toDF(*kept, *(result.name for result in results))


def _by_row_function(name: str, given: Any, shown: list[str]) -> Column:
    if not (isinstance(name, str) and len(given) == 2 and isinstance(given[0], DataType) and callable(given[1])):
        raise InvalidArgumentError(f"The column {name!r} needs the call of a udf, or a pair of a type and a function.")
    function = functools.partial(_in_worker.values_by_row, name, given[1], shown)
    return F.udf(function, ArrayType(given[0]), useArrow=False)(column(_ROWS))


def _jobs(series: Series, functions: FunctionColumns, taken: list[str], is_per_row: bool = False) -> list[Job]:
    _new_names(functions, taken)
    jobs = []
    for name, given in functions.items():
        call = Call.behind(given)
        if call is None or not call.arguments:
            raise InvalidArgumentError(f'The column {name!r} needs a call of a sparkflint.udf, such as mean(df["v"]).')
        arguments = [_unqualified(one, series.columns) if isinstance(one, str) else one for one in call.arguments]
        for read in (read for argument in arguments for read in as_list(argument)):
            if read not in series.columns:
                raise InvalidArgumentError(
                    f"The function for {name!r} takes {read!r}, which is none of the columns {series.columns}. "
                    'Give it df["v"] or df[["v", "w"]], and add an expression with withColumn first.',
                    "UNKNOWN_COLUMN",
                )
        function = call.function
        types = _result_types(series, name, function.returnType)
        is_tuple, as_numpy = not isinstance(name, str), function.arg_type == "numpy"
        jobs.append(Job(function.func, arguments, as_list(name), types, is_tuple, as_numpy, is_per_row))
    return jobs


def _unqualified(name: str, columns: list[str]) -> str:
    """Spark prints a column with its table's alias, as in `t.v`. A field of a struct looks the same, and is none."""
    found = _QUALIFIED.fullmatch(name)
    if name in columns or found is None or found["first"].lower() in map(str.lower, columns):
        return name
    return found["plain"] or found["quoted"].replace("``", "`")


def _result_types(series: Series, names: Any, returned: DataType | str) -> list[DataType]:
    if isinstance(returned, str):
        returned = series._frame.select(F.lit(None).cast(returned)).schema[0].dataType
    if isinstance(names, str):
        return [returned]
    if not isinstance(returned, StructType) or len(returned) != len(names):
        raise InvalidArgumentError(f"The function for {names!r} needs a tuple of {len(names)} types as its returnType.")
    return [field.dataType for field in returned]


def _new_names(functions: Mapping[Any, Any], taken: list[str]) -> list[str]:
    names = [name for given in functions for name in as_list(given)]
    if not names or not all(isinstance(name, str) for name in names):
        raise InvalidArgumentError("Give a dict with one or more entries, whose keys are names or tuples of names.")
    for place, name in enumerate(names):
        if name in taken or name in names[:place]:
            raise FlintError(f'The result would have two columns named "{name}". Choose another name.', "NAME_CLASH")
    return names


def _key_names(key: Names | None) -> list[str]:
    return [] if key is None else as_list(key)
