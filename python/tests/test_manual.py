"""The examples of the manual's page run one after another, and each prints the text that follows it."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import pytest

PAGE = Path(__file__).parents[2] / "docs/python.md"
EXAMPLE = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)


@pytest.mark.usefixtures("classic")
def test_the_examples_print_what_the_page_shows(capsys: pytest.CaptureFixture[str]) -> None:
    examples = EXAMPLE.findall(PAGE.read_text(encoding="utf-8"))
    assert examples
    names: dict[str, Any] = {"__name__": "__main__"}
    for code, shown in examples:
        exec(code, names)
        assert capsys.readouterr().out.strip() == shown.strip()
