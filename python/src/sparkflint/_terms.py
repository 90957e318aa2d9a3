"""Summarizers, models and windows: values that describe a computation, and belong to no session."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar, Union

from ._catalog import declaration, given_arguments
from ._values import as_list, text_constant
from .error import InvalidArgumentError

_Self = TypeVar("_Self", bound="Term")


class Term:
    """A call in the text that SQL has for summarizers and models. `str` gives that text."""

    _family: ClassVar[str]

    def __init__(self, name: str, arguments: Mapping[str, Any]) -> None:
        self._name = name
        self._options: dict[str, str] = {}
        self._members: list[str] = []
        for parameter, value in given_arguments(declaration(self._family, name), arguments):
            if parameter["type"] in ("summarizer", "model"):
                self._members.append(self._text_of([member for item in value for member in as_list(item)], name))
            else:
                self._options[parameter["name"]] = text_constant(value)

    def alias(self: _Self, name: str) -> _Self:
        """The same under another name: that of a summarizer's one column, or a model's label."""
        return self._with_option("as", name)

    def __repr__(self) -> str:
        options = [f"{name} => {value}" for name, value in self._options.items()]
        return f"{self._name}({', '.join([*self._members, *options])})"

    def _with_option(self: _Self, name: str, value: object) -> _Self:
        changed = copy.copy(self)
        changed._options = {**self._options, name: text_constant(value)}
        return changed

    @classmethod
    def _text_of(cls, terms: Any, owner: str) -> str:
        listed = as_list(terms)
        if not listed or not all(isinstance(term, cls) for term in listed):
            raise InvalidArgumentError(f"{owner} takes one or more of sparkflint.{cls._family}, but got {terms!r}.")
        return ", ".join(map(repr, listed))


class Summarizer(Term):
    """What to compute over a group of rows. The functions of `sparkflint.summarizers` make these."""

    _family = "summarizers"

    def prefix(self, prefix: str) -> Summarizer:
        """The same, with its columns named `<prefix>_<column>`."""
        return self._with_option("prefix", prefix)

    def min_count(self, n: int) -> Summarizer:
        """The same, but null where it has fewer than n rows."""
        return self._with_option("minCount", n)


class Model(Term):
    """How to forecast. The functions of `sparkflint.models` make these."""

    _family = "models"


@dataclass(frozen=True)
class Window:
    """The rows around a row. The functions of `sparkflint.windows` make these."""

    past: str | None = None
    future: str | None = None
    past_rows: int | None = None
    future_rows: int | None = None
    closed: str | None = None


Summarizers = Union[Summarizer, Sequence[Summarizer]]
Models = Union[Model, Sequence[Model]]
