"""What runs in Spark's Python workers. It travels with the query, so it must import nothing from this package."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyspark.sql import Row


class Job:
    """One call of a user's function, for each group of rows."""

    def __init__(
        self,
        function: Callable[..., Any],
        arguments: list[str | list[str]],
        names: list[str],
        types: list[Any],
        is_tuple: bool,
        as_numpy: bool,
        is_per_row: bool,
    ) -> None:
        self.function = function
        #: Each is the name of a column, or the names of a DataFrame's columns.
        self.arguments = arguments
        #: The new columns, with Spark's types.
        self.names, self.types = names, types
        self.is_tuple = is_tuple
        self.as_numpy = as_numpy
        #: Whether it gives a value for each of a group's rows, and not one for the group.
        self.is_per_row = is_per_row


def columns_read(jobs: list[Job]) -> list[str]:
    arguments = [argument for job in jobs for argument in job.arguments]
    return list(dict.fromkeys(name for given in arguments for name in ([given] if isinstance(given, str) else given)))


def add_results(jobs: list[Job], types: list[list[Any]], batches: Iterable[Any]) -> Iterator[Any]:
    """Each batch ends with a column of lists for each of `columns_read`. The jobs' results take their place."""
    read = columns_read(jobs)
    for batch in batches:
        kept = batch.num_columns - len(read)
        fields, arrays = list(batch.schema)[:kept], batch.columns[:kept]
        values = {name: lists.flatten() for name, lists in zip(read, batch.columns[kept:])}
        offsets = np.concatenate([[0], np.cumsum(batch.column(kept).value_lengths().to_numpy())])
        for job, arrow_types in zip(jobs, types):
            with _failing_as_ours(job.names):
                results = _run(job, values, offsets)
                for name, kind, result in zip(job.names, arrow_types, results):
                    array = _as_array(result, kind)
                    if job.is_per_row:
                        array = pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), array)
                    fields.append(pa.field(name, array.type))
                    arrays.append(array)
        yield pa.RecordBatch.from_arrays(arrays, schema=pa.schema(fields))


def values_by_row(name: str, function: Callable[..., Any], shown: list[str], cycle: list[Row]) -> list[Any]:
    """Flint's older form, in which the function gets a list of Rows and returns a dict by Row."""
    rows = [Row(**{column: row[column] for column in shown}) for row in cycle]
    with _failing_as_ours([name]):
        values = function(rows)
        return [values[row] for row in rows]


def _run(job: Job, values: dict[str, Any], offsets: Any) -> list[list[Any]]:
    """The values of each new column."""
    readers = [_reader(argument, values, job.as_numpy) for argument in job.arguments]
    results: list[list[Any]] = [[] for _ in job.names]
    for start, stop in zip(offsets[:-1].tolist(), offsets[1:].tolist()):
        returned = job.function(*(read(start, stop) for read in readers))
        if job.is_tuple and not (isinstance(returned, (tuple, list)) and len(returned) == len(job.names)):
            raise ValueError(f"It must return a tuple of {len(job.names)}, but returned {returned!r}.")
        for result, part in zip(results, returned if job.is_tuple else [returned]):
            result.extend(_row_values(part, stop - start) if job.is_per_row else [part])
    return results


def _reader(argument: str | list[str], values: dict[str, Any], as_numpy: bool) -> Callable[[int, int], Any]:
    """Gives a group's values. They are a copy, since the function may change them and windows overlap."""
    if isinstance(argument, list):
        readers = {name: _reader(name, values, as_numpy) for name in argument}
        if as_numpy:
            return lambda start, stop: [read(start, stop) for read in readers.values()]
        return lambda start, stop: pd.DataFrame({name: read(start, stop) for name, read in readers.items()})

    array = values[argument]
    # A null makes floats of integers, which must not depend on the other groups of the batch.
    if array.null_count and (pa.types.is_integer(array.type) or pa.types.is_boolean(array.type)):
        if as_numpy:
            return lambda start, stop: array[start:stop].to_pandas().to_numpy(copy=True)
        return lambda start, stop: array[start:stop].to_pandas().rename(argument).copy()
    whole = array.to_pandas().values if as_numpy else array.to_pandas().array
    if as_numpy:
        return lambda start, stop: whole[start:stop].copy()
    return lambda start, stop: pd.Series(whole[start:stop], name=argument, copy=True)


def _row_values(returned: Any, count: int) -> list[Any]:
    if not isinstance(returned, (pd.Series, np.ndarray, list)) or len(returned) != count:
        raise ValueError(f"It must return a Series with a value for each of {count} rows, but returned {returned!r}.")
    # A Series that has been sorted still says, in its index, which row each value belongs to.
    if isinstance(returned, pd.Series) and not returned.index.is_monotonic_increasing:
        in_order = returned.sort_index()
        returned = in_order if in_order.index.equals(pd.RangeIndex(count)) else returned
    return list(returned)


def _as_array(values: list[Any], kind: Any) -> Any:
    """NaN becomes null. A number that the type cannot hold is an error, and is never cut."""
    if not (pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_boolean(kind)):
        return pa.array(values, kind, from_pandas=True)
    plain = [value.item() if hasattr(value, "item") else value for value in values]
    return pa.array(plain, from_pandas=True).cast(kind)


@contextmanager
def _failing_as_ours(names: list[str]) -> Iterator[None]:
    """Gives an exception the form in which the client finds it, with the Python trace."""
    try:
        yield
    except Exception:
        code, trace = "FUNCTION_FAILED", traceback.format_exc()
        raise RuntimeError(f"[SPARKFLINT.{code}] The function for {', '.join(names)} failed.\n{trace}") from None
