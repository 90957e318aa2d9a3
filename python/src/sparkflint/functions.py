"""Python functions over the rows of a cycle, an interval or a window."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Union, overload

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import DataType, DoubleType, StructField, StructType

from ._frames import is_frame
from .error import InvalidArgumentError

__all__ = ["FlintUserDefinedFunction", "udf"]

ReturnType = Union[DataType, str, tuple[DataType, ...]]
ArgType = Literal["pandas", "numpy"]

_DOUBLE = DoubleType()
_CALL = "_flint_call"


class FlintUserDefinedFunction:
    """What `udf` makes of a function. Call it with columns, or with DataFrames such as `df[["v", "w"]]`."""

    def __init__(self, func: Callable[..., Any], returnType: ReturnType, arg_type: ArgType = "pandas") -> None:
        if arg_type not in ("pandas", "numpy"):
            raise InvalidArgumentError(f'arg_type is {arg_type!r}. Give "pandas" or "numpy".')
        functools.update_wrapper(self, func, updated=())
        if isinstance(returnType, tuple):
            returnType = StructType([StructField(f"_{place}", kind) for place, kind in enumerate(returnType)])
        self.func = func
        self.returnType = returnType
        self.arg_type = arg_type

    def __call__(self, *cols: Column | DataFrame | str) -> Column:
        given: tuple[Any, ...] = cols
        spread = [one for col in given for one in (_columns_of(col) if is_frame(col) else [col])]
        result = F.udf(self.func, self.returnType)(*spread)
        vars(result)[_CALL] = Call(self, [col.columns if is_frame(col) else _name_of(col) for col in given])
        return result


@dataclass(frozen=True)
class Call:
    """A function with its arguments: each the name of a column, or the names of a DataFrame's columns."""

    function: FlintUserDefinedFunction
    arguments: list[str | list[str]]

    @staticmethod
    def behind(column: object) -> Call | None:
        call: Call | None = getattr(column, "__dict__", {}).get(_CALL)
        return call


@overload
def udf(
    f: ReturnType | None = None, returnType: ReturnType = ..., arg_type: ArgType = ...
) -> Callable[[Callable[..., Any]], FlintUserDefinedFunction]: ...
@overload
def udf(f: Callable[..., Any], returnType: ReturnType = ..., arg_type: ArgType = ...) -> FlintUserDefinedFunction: ...
def udf(f: Any = None, returnType: ReturnType = _DOUBLE, arg_type: ArgType = "pandas") -> Any:
    """Makes a function for `summarizeCycles`, `summarizeIntervals`, `summarizeWindows` and `addColumnsForCycle`.

    There it gets a group's values: a pandas Series for each column, and a pandas DataFrame for each DataFrame. Anywhere
    else, as in `withColumn`, it is Spark's own `udf` and gets one row's values. It is a decorator too.

    :param returnType: The result's type. With a tuple of types, the function returns a tuple, for as many columns.
    :param arg_type: With `numpy` it gets an array for a column, and a list of arrays for a DataFrame. That is faster.
    """
    if f is None or isinstance(f, (str, tuple, DataType)):
        return functools.partial(udf, returnType=returnType if f is None else f, arg_type=arg_type)
    return FlintUserDefinedFunction(f, returnType, arg_type)


def _columns_of(frame: DataFrame) -> list[Column]:
    return [frame["`" + name.replace("`", "``") + "`"] for name in frame.columns]


def _name_of(column: Column | str) -> str:
    """Only its printed form tells a column's name in every kind of session. An expression's matches no column."""
    if isinstance(column, str):
        return column
    text = repr(column).removeprefix("Column<'").removesuffix("'>")
    return text[1:-1].replace("``", "`") if text.startswith("`") and text.endswith("`") else text
