"""DataFrames that are Spark's own in every way, but raise our errors as FlintErrors.

Spark has one class for a classic session's DataFrames and another for Spark Connect's, and code checks for these. So
each of our classes is joined with the class of the DataFrame that it stands for, as the need arises.
"""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from pyspark.sql import DataFrame, GroupedData
from pyspark.sql.types import StructField, StructType

from .error import our_errors

_Self = TypeVar("_Self", bound="Frame")


class Frame(DataFrame):
    """It hands each of Spark's methods to `_frame`, and passes the result through `_derived`."""

    _frame: DataFrame

    @classmethod
    def _around(cls: type[_Self], frame: DataFrame) -> _Self:
        kinds: tuple[type, type] = (cls, type(frame))
        made: _Self = object.__new__(_joined_class(*kinds))
        vars(made).update(vars(frame), _frame=frame)
        return made

    def _derived(self, result: DataFrame, method: str, arguments: list[Any]) -> DataFrame:
        """What one of Spark's methods gives in place of `result`."""
        return Frame._around(result)

    @functools.cached_property
    def _fields(self) -> list[StructField]:
        # With Spark Connect, each look at a schema may be a request.
        with our_errors():
            return list(self._frame.schema.fields)

    @property
    def schema(self) -> StructType:
        return StructType(list(self._fields))

    @property
    def columns(self) -> list[str]:
        return [field.name for field in self._fields]

    @property
    def write(self) -> Any:
        return _guarded(self._frame.write)

    def transform(self, func: Callable[..., DataFrame], *args: Any, **kwargs: Any) -> DataFrame:
        return func(self, *args, **kwargs)


class TimeSeriesGroupedData(GroupedData):
    """What `groupBy` gives: Spark's GroupedData, whose results raise our errors as FlintErrors."""

    def __init__(self, gd: Any) -> None:
        vars(self).update(vars(gd), _grouped=gd)

    def __getattribute__(self, name: str) -> Any:
        if name.startswith("_"):
            return super().__getattribute__(name)
        member = getattr(self._grouped, name)
        return _guarding(member) if callable(member) else member

    def __repr__(self) -> str:
        return repr(self._grouped)


def is_frame(value: object) -> bool:
    # In Spark 3.5 the two classes have nothing in common but the name.
    kinds = type(value).__mro__
    return any(kind.__name__ == "DataFrame" and kind.__module__.startswith("pyspark.sql") for kind in kinds)


def unwrapped(frame: DataFrame) -> DataFrame:
    return frame._frame if isinstance(frame, Frame) else frame


@functools.cache
def _joined_class(ours: type, sparks: type) -> Any:
    own = {name for owner in ours.__mro__ if issubclass(owner, Frame) for name in vars(owner)}
    members = {
        name: _handed_on(name, member) if _is_public_method(name, member) else member
        for name, member in _members(sparks).items()
        if name not in own and name not in ("__new__", "__init__", "__dict__", "__weakref__")
    }
    name = "DataFrame" if ours is Frame else ours.__name__
    return type(name, (ours, sparks), {**members, "__module__": ours.__module__, "__doc__": ours.__doc__})


def _handed_on(name: str, original: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(original)
    def method(self: Frame, *args: Any, **kwargs: Any) -> Any:
        with our_errors():
            result = original(self._frame, *args, **kwargs)
            if result is self._frame:
                # As from `cache`, which also sets `is_cached`.
                vars(self).update(vars(result))
                return self
            if is_frame(result):
                return self._derived(result, name, [*args, *kwargs.values()])
            if name == "randomSplit":
                return [self._derived(part, name, []) for part in result]
            return _guarded(result)

    return method


def _guarded(value: Any) -> Any:
    """Whatever may yet run a query, made to raise our errors."""
    kind: type = type(value)
    if is_frame(value):
        return Frame._around(value)
    if kind.__name__ == "GroupedData":
        return TimeSeriesGroupedData(value)
    if kind.__name__ in ("DataFrameWriter", "DataFrameWriterV2") and kind.__module__.startswith("pyspark"):
        value.__class__ = _guarded_class(kind)
    return _guarded_rows(value) if inspect.isgenerator(value) else value


def _guarded_rows(rows: Iterator[Any]) -> Iterator[Any]:
    with our_errors():
        yield from rows


@functools.cache
def _guarded_class(kind: type) -> type:
    methods = {name: _guarding(member) for name, member in _members(kind).items() if _is_public_method(name, member)}
    return type(kind.__name__, (kind,), {**methods, "__module__": __name__})


def _guarding(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def guarded(*args: Any, **kwargs: Any) -> Any:
        with our_errors():
            return _guarded(function(*args, **kwargs))

    return guarded


def _members(kind: type) -> dict[str, Any]:
    return {name: member for owner in reversed(kind.__mro__[:-1]) for name, member in vars(owner).items()}


def _is_public_method(name: str, member: object) -> bool:
    return inspect.isfunction(member) and not name.startswith("_")
