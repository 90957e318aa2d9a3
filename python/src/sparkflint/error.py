"""Our exceptions, and how they are found within Spark's."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

__all__ = ["FlintError", "InvalidArgumentError", "NotConfiguredError"]


class FlintError(Exception):
    """A failure of sparkflint's. Programs branch on `code`; `message` names the cause and the cure."""

    def __init__(self, message: str, code: str = "SPARK_ERROR") -> None:
        super().__init__(message)
        self.message = message
        self.code = code

    def __str__(self) -> str:
        return f"[{self.code}] {self.message}"


class InvalidArgumentError(FlintError, ValueError):
    """A bad argument. It is a ValueError too, as in Flint."""

    def __init__(self, message: str, code: str = "INVALID_ARGUMENT") -> None:
        super().__init__(message, code)


class NotConfiguredError(FlintError, ImportError):
    """The session lacks sparkflint's jar. It is an ImportError too, as in Flint."""

    def __init__(self, message: str, code: str = "NOT_CONFIGURED") -> None:
        super().__init__(message, code)


# What Spark puts after our message: a SQL state, a place in the query, or a trace.
_END = r" SQLSTATE: |; line \d+ pos |;?\n\tat |;?\s*JVM stacktrace:|\s*Driver stacktrace:|\Z"
_FAILURE = re.compile(rf"\[SPARKFLINT\.([A-Z0-9_]+)\] (.*?)(?:{_END})", re.DOTALL)
# The engine quotes the user's values with double quotes, and those stay as they are.
_SQL_OPTION = re.compile(r'("(?:[^"\\]|\\.)*")|(?<=\w) => ')


@contextmanager
def our_errors() -> Iterator[None]:
    """Raises a FlintError in place of an exception of Spark's that holds one. Spark's own errors pass."""
    try:
        yield
    except Exception as error:
        found = None if isinstance(error, FlintError) else _FAILURE.search(str(error))
        if found is None:
            raise
        code, text = found.groups()
        message = _SQL_OPTION.sub(lambda match: match[1] or "=", text.strip())
        kind = InvalidArgumentError if code in ("INVALID_ARGUMENT", "INVALID_DURATION") else FlintError
        raise kind(message, code) from None
