"""Calls a table function on DataFrames. Each kind of session has its own way to hand it a table."""

from __future__ import annotations

import uuid
import weakref
from collections.abc import Mapping, Sequence
from typing import Any

import pyspark
from pyspark.sql import DataFrame, SparkSession

from ._bridge import ask, is_connect

#: For each Connect session of Spark 3.5, the views that no DataFrame needs any more.
_unused_views: weakref.WeakKeyDictionary[SparkSession, list[str]] = weakref.WeakKeyDictionary()


def call(session: SparkSession, function: str, tables: Sequence[DataFrame], arguments: Mapping[str, str]) -> DataFrame:
    """`arguments` are constants of SQL, by name."""
    if not is_connect(session):
        return _call_classic(session, function, tables, arguments)
    if pyspark.__version__.startswith("3."):
        return _call_over_views(session, function, tables, arguments)
    return _call_as_relation(session, function, tables, arguments)


def _query(function: str, views: Sequence[str], arguments: Mapping[str, str]) -> str:
    named = [f"`{name}` => {value}" for name, value in arguments.items()]
    return f"SELECT * FROM {function}({', '.join([*(f'TABLE({view})' for view in views), *named])})"


def _view_names(tables: Sequence[DataFrame]) -> list[str]:
    return [f"flint_{uuid.uuid4().hex}" for _ in tables]


def _call_classic(
    session: SparkSession, function: str, tables: Sequence[DataFrame], arguments: Mapping[str, str]
) -> DataFrame:
    views = _view_names(tables)
    try:
        for table, view in zip(tables, views):
            table.createTempView(view)
        return session.sql(_query(function, views, arguments))
    finally:
        # Spark's public dropTempView would also take a cached table out of the cache.
        for view in views:
            session._jsparkSession.sessionState().catalog().dropTempView(view)


def _call_as_relation(
    session: SparkSession, function: str, tables: Sequence[DataFrame], arguments: Mapping[str, str]
) -> DataFrame:
    """This needs no view. `session.sql` would make some on the server, and uncache the tables as it drops them."""
    from pyspark.sql.connect.column import Column
    from pyspark.sql.connect.expressions import NamedArgumentExpression, SQLExpression, SubqueryExpression

    connected: Sequence[Any] = tables
    expressions = [
        *(SubqueryExpression(table._plan, subquery_type="table_arg") for table in connected),
        *(NamedArgumentExpression(name, SQLExpression(value)) for name, value in arguments.items()),
    ]
    return session.tvf._fn(function, *map(Column, expressions))


def _call_over_views(
    session: SparkSession, function: str, tables: Sequence[DataFrame], arguments: Mapping[str, str]
) -> DataFrame:
    """Spark 3.5's server analyses the query anew for each action, so its views must last as long as its plan."""
    unused = _unused_views.setdefault(session, [])
    while unused:
        ask(session, "dropView", {"view": unused.pop()})
    views = _view_names(tables)
    try:
        for table, view in zip(tables, views):
            table.createTempView(view)
        result: Any = session.sql(_query(function, views, arguments))
    except Exception:
        for view in views:
            ask(session, "dropView", {"view": view})
        raise
    # A finalizer may run in the middle of another request, so it leaves the dropping to the next call.
    weakref.finalize(result._plan, unused.extend, views)
    frame: DataFrame = result
    return frame
