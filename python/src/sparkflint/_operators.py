"""Turns the call of an operator into that of its table function."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pyspark.sql import DataFrame, SparkSession

from ._bridge import session_of
from ._calls import call
from ._catalog import declaration, given_arguments, snake_case
from ._terms import Model, Summarizer, Window
from ._values import sql_constant
from .error import InvalidArgumentError, our_errors


def apply(
    session: SparkSession,
    operator: str,
    tables: Sequence[DataFrame],
    arguments: Mapping[str, Any],
    source_options: Mapping[str, Any] | None = None,
) -> DataFrame:
    """`arguments` have their names in the catalog. `source_options` say how the tables become series."""
    entry = declaration("operators", operator)
    values = {snake_case(name): value for name, value in (source_options or {}).items()}
    for parameter, value in given_arguments(entry, arguments):
        values.update(_sql_arguments(operator, parameter, value))
    constants = {name: sql_constant(value) for name, value in values.items()}
    with our_errors():
        return call(session_of(session), entry["sql"]["name"], tables, constants)


def _sql_arguments(operator: str, parameter: Mapping[str, Any], value: Any) -> dict[str, Any]:
    name, kind = snake_case(parameter["name"]), parameter["type"]
    if kind == "summarizer":
        return {name: Summarizer._text_of(value, operator)}
    if kind == "model":
        return {name: Model._text_of(value, operator)}
    if kind != "window":
        return {name: value}
    if not isinstance(value, Window):
        raise InvalidArgumentError(f"{operator} takes one of sparkflint.windows, but got {value!r}.")
    return {part: length for part, length in vars(value).items() if length is not None}
